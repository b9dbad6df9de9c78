/* What the Viterbi methods for one shift register share. For kernel sources only.
 *
 * Bit a of a state is the input of a + 1 steps ago. A known input needs no infinite metric: when it leaves
 * the register, every state is made to choose it (Collins and Hizlan, section III). */
#ifndef DT_KERNELS_VITERBI_REGISTER_H
#define DT_KERNELS_VITERBI_REGISTER_H

#include "kernels/vector_short.h"
#include "kernels/viterbi.h"

/* The states that have `value` in the bits of `known`. */
typedef struct {
    uint32_t known, value;
} state_set;

/* Counts through the numbers whose bits lie within `mask`, and then returns to 0. */
DT_INLINE size_t next_within(size_t number, size_t mask) { return (number - mask) & mask; }

/* What the bits of a state add to the labels of its branches. */
static inline unsigned taps_of(const dt_viterbi_code *code, uint32_t state) {
    unsigned label = 0;
    for (; state; state &= state - 1) label ^= code->taps[__builtin_ctz(state) + 1];
    return label;
}

/* The states that the known inputs allow after the chunk's step t - 1. */
static inline state_set allowed_states(const dt_viterbi_chunk *chunk, size_t t, unsigned memory,
                                       unsigned lane) {
    const dt_slice *known = chunk->known + t - memory, *value = chunk->value + t - memory;
    state_set set = {0};
    for (unsigned i = 0; i < memory; i++) {
        set.known = set.known << 1 | (known[i] >> lane & 1U);
        set.value = set.value << 1 | (value[i] >> lane & 1U);
    }
    return set;
}

/* Whether (metric, state) comes before (best, best_state). A trellis numbers states with the newest bit on
 * top, so of two equals the lower has 0 in the lowest bit in which they differ here. */
static inline bool is_better(int metric, uint32_t state, int best, uint32_t best_state) {
    uint32_t differs = state ^ best_state;
    return metric < best || (metric == best && (best_state & differs & -differs));
}

#endif
