#include "theory/webb.h"

#include <gsl/gsl_randist.h>
#include <math.h>

enum { REACH = 14, QUADRATURE_POINTS = 64 };

dt_webb dt_webb_of(double electrons, double gain, double ionization, double thermal) {
    double excess = ionization * gain + (2 - 1 / gain) * (1 - ionization);
    /* A gain of 1 makes W normal. The least skew stands for that limit, and spares every formula a case. */
    double skew = electrons > 0 ? fmax((excess - 1) / sqrt(electrons * excess), 1e-9) : 1e-9;
    return (dt_webb){gain * electrons, gain * sqrt(excess * electrons), skew, thermal};
}

/* With t = ln(1 + skew W), the density's exponent is -z^2 / 2 for z = 2 sinh(t / 2) / skew. */
static double t_of_deviate(const dt_webb *webb, double z) { return 2 * asinh(z * webb->skew / 2); }

static double t_of_output(const dt_webb *webb, double output) {
    return log1p(fmax(webb->skew * (output - webb->mean) / webb->spread, -1));
}

static double output_of_t(const dt_webb *webb, double t) {
    return webb->mean + webb->spread * expm1(t) / webb->skew;
}

static double density_of_t(const dt_webb *webb, double t) {
    return gsl_ran_ugaussian_pdf(2 * sinh(t / 2) / webb->skew) * exp(-t / 2) / webb->skew;
}

double dt_webb_output(const dt_webb *webb, double z) {
    return output_of_t(webb, t_of_deviate(webb, z)) + z * webb->thermal;
}

void dt_webb_peak(const dt_webb *webb, double *place, double *width) {
    double t = -asinh(1.5 * webb->skew * webb->skew);
    *place = output_of_t(webb, t);
    *width = hypot(webb->spread * exp(1.5 * t), webb->thermal);
}

/* The midpoint rule in t, over the stretch where neither factor is negligible: both are smooth there. */
static double density_with_noise(const dt_webb *webb, double output) {
    double low = fmax(t_of_deviate(webb, -REACH), t_of_output(webb, output - REACH * webb->thermal));
    double high = fmin(t_of_deviate(webb, REACH), t_of_output(webb, output + REACH * webb->thermal));
    double step = (high - low) / QUADRATURE_POINTS, sum = 0;
    if (high <= low) return 0;
    for (int i = 0; i < QUADRATURE_POINTS; i++) {
        double t = low + (i + 0.5) * step;
        sum += density_of_t(webb, t) * gsl_ran_gaussian_pdf(output - output_of_t(webb, t), webb->thermal);
    }
    return sum * step;
}

double dt_webb_density(const dt_webb *webb, double output) {
    if (webb->spread == 0) return gsl_ran_gaussian_pdf(output, webb->thermal);
    if (webb->thermal > 1e-9 * webb->spread) return density_with_noise(webb, output);
    double t = t_of_output(webb, output);
    if (fabs(t) > t_of_deviate(webb, REACH)) return 0;
    return density_of_t(webb, t) * webb->skew / (webb->spread * exp(t));
}
