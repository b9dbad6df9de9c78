/* What a memoryless detector reports of one slot, and what follows for PPM: error rates and capacity. */
#ifndef DT_THEORY_SLOT_LAW_H
#define DT_THEORY_SLOT_LAW_H

#include "base/error.h"

/* The chances of one output in an empty slot and in a pulsed one. */
typedef struct {
    double empty, pulsed;
} dt_slot_outcome;

/* Outcomes in rising order of pulsed / empty. Each column sums to 1. */
typedef struct {
    dt_slot_outcome *outcomes; /* for free() */
    size_t n;
    bool first_is_blank; /* a symbol that has only this outcome is an erasure */
} dt_slot_law;

/* The counts that a Poisson variable takes, but for a chance below 1e-30. */
typedef struct {
    size_t first, last;
} dt_count_range;

dt_count_range dt_poisson_range(double mean);
double dt_poisson_chance(size_t count, double mean);
bool dt_poisson_law(double ns, double nb, dt_slot_law *law, dt_error *error);

/* The chances that the likeliest of `order` slots, with ties drawn at random, is wrong; and of an erasure. */
void dt_slot_law_odds(const dt_slot_law *law, size_t order, double *wrong, double *erased);

/* Bits per PPM symbol, from every slot's output or from the decisions above. */
double dt_slot_law_capacity(const dt_slot_law *law, size_t order, bool hard);

#endif
