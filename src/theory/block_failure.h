/* The chance that a block code fails when its symbols are struck independently. */
#ifndef DT_THEORY_BLOCK_FAILURE_H
#define DT_THEORY_BLOCK_FAILURE_H

/* The chance that twice the errors plus the erasures among n symbols exceed `budget`, which may be negative.
 * With a budget of n - k, this is where a Reed-Solomon decoder gives up or goes wrong. */
double dt_damage_exceeds(unsigned n, double wrong, double erased, int budget);

/* The chance that the erased columns of a uniformly random `checks` by n binary matrix are dependent. */
double dt_random_code_failure(unsigned n, unsigned checks, double erased);

#endif
