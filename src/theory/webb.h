/* The output of an avalanche photodiode in one slot, in electrons, by the approximation of Webb, McIntyre and
 * Conradi: mean + spread W + thermal N, where N is standard normal, and W has the density
 * (2 pi)^(-1/2) (1 + skew w)^(-3/2) exp(-w^2 / (2 (1 + skew w))). */
#ifndef DT_THEORY_WEBB_H
#define DT_THEORY_WEBB_H

typedef struct {
    double mean, spread;
    double skew; /* a third of W's skewness; 1 / delta in the literature */
    double thermal;
} dt_webb;

/* For a mean number of primary electrons, which may be zero if there is thermal noise. */
dt_webb dt_webb_of(double electrons, double gain, double ionization, double thermal);

/* The output at which the normal deviate behind W is z, and so a bound on the output's range. */
double dt_webb_output(const dt_webb *webb, double z);

/* Where the density peaks, and the width of that peak, which in weak light is far below `spread`. */
void dt_webb_peak(const dt_webb *webb, double *place, double *width);

/* Per electron. Zero some 14 standard deviations out. */
double dt_webb_density(const dt_webb *webb, double output);

#endif
