#include "theory/block_failure.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>

double dt_damage_exceeds(unsigned n, double wrong, double erased, int budget) {
    if (budget < 0) return 1;
    const double wrong_if_heard = erased < 1 ? fmin(1, wrong / (1 - erased)) : 0;
    double sum = gsl_cdf_binomial_Q((unsigned)budget, erased, n);
    for (unsigned erasures = 0; erasures <= (unsigned)budget && erasures <= n; erasures++) {
        const double chance = gsl_ran_binomial_pdf(erasures, erased, n);
        if (chance > 0)
            sum +=
                chance * gsl_cdf_binomial_Q(((unsigned)budget - erasures) / 2, wrong_if_heard, n - erasures);
    }
    return fmin(sum, 1);
}

/* Column e + 1 lies in the span of e independent ones with chance 2^(e - checks). */
double dt_random_code_failure(unsigned n, unsigned checks, double erased) {
    double dependent = 0;
    double sum = 0;
    for (unsigned e = 0; e <= n; e++) {
        sum += gsl_ran_binomial_pdf(e, erased, n) * dependent;
        dependent += (1 - dependent) * fmin(1, exp2((double)e - checks));
    }
    return fmin(sum, 1);
}
