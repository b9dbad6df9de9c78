/* MAP and maximum-likelihood decoding of any machine that reads one bit a step, such as a prefix code. */
#ifndef DT_KERNELS_BIT_TRELLIS_H
#define DT_KERNELS_BIT_TRELLIS_H

#include "base/bits.h"
#include "kernels/variants.h"

#include <stdatomic.h>
#include <stdbool.h>

/* An edge is 2 * state + bit, and the machine starts in state 0. At step t it costs row t's entry
 * `column[edge]`. A cost is minus a log likelihood; keep the best of each row near 0, and none below. */
typedef struct {
    uint32_t states, columns;
    const uint32_t *next, *column; /* [edge] */
    size_t steps;
    float *table;  /* vectors: `steps` rows of `columns`, then the cost of ending in each state */
    void *scratch; /* dt_bit_trellis_scratch bytes */
    const atomic_bool *cancel;
} dt_bit_trellis;

static inline size_t dt_bit_trellis_table(const dt_bit_trellis *trellis) {
    return trellis->steps * trellis->columns + trellis->states;
}

static inline size_t dt_bit_trellis_scratch(const dt_bit_trellis *trellis, dt_form form, unsigned lanes) {
    size_t row = (size_t)trellis->states * lanes * sizeof(float), stored = trellis->steps * trellis->states;
    if (form == DT_HARD) return 2 * row + stored * sizeof(dt_slice);
    return (trellis->steps + 3) * row + 17 * sizeof(uint32_t) * trellis->states; /* metrics, edge lists */
}

/* The cost of what cannot happen. It stays impossible, where any other cost leaves odds of 2^-80. */
#define DT_COST_BARRED 1e30F

typedef struct {
    /* The likeliest sequence, from a table of costs. `prior` is DT_LOG, or NULL. A tie goes to bit 0. */
    void (*viterbi)(const dt_bit_trellis *trellis, const float *prior, dt_slice *bits);
    /* Turns the table's costs into likelihoods, in place, once before `map`. */
    void (*likelihoods)(const dt_bit_trellis *trellis);
    /* `prior` (or NULL) and `extrinsic` are DT_RATIO. With `posterior`, each state's weight at time t is left
     * in the scratch vector t * states + state. */
    void (*map)(const dt_bit_trellis *trellis, const float *prior, float *extrinsic, bool posterior);
} dt_bit_trellis_kernels;

DT_DECLARE_KERNELS(dt_bit_trellis_kernels);

#endif
