/* Every integrand here is analytic and dies away at both ends, so the trapezoid rule converges exponentially:
 * a fixed step gives full precision, with no workspace and no way to fail. */
#include "theory/orthogonal.h"

#include <math.h>

/* Standard deviations beyond which a Gaussian weighs less than a double's last digit. */
static const double reach = 9;
/* Above this, the error rate of any order is below the smallest double. */
static const double errorless_snr = 60;

static double gaussian_density(double x) { return exp(-x * x / 2) / sqrt(2 * M_PI); }

static double gaussian_tail(double x) { return erfc(x / M_SQRT2) / 2; }

/* 1 - (1 - chance)^tries, without losing a small result. */
static double at_least_once(double chance, double tries) { return -expm1(tries * log1p(-fmin(chance, 1))); }

double dt_orthogonal_error(size_t order, double snr) {
    if (order < 2 || snr > errorless_snr) return 0;
    /* x is the pulsed slot's value. Rare errors happen near snr/2, and common ones near snr. */
    const double step = 1.0 / 32;
    const double first = snr / 2 - reach;
    const int steps = (int)((snr / 2 + 2 * reach) / step);
    double sum = 0;
    for (int i = 0; i <= steps; i++) {
        const double x = first + i * step;
        sum += gaussian_density(x - snr) * at_least_once(gaussian_tail(x), (double)(order - 1));
    }
    return fmin(sum * step, 1 - 1 / (double)order);
}

/* E[1 - exp(-e^X)] for a Gaussian X. The range reaches up to where the weight e^X moves the mass. */
static double mean_saturation(double mean, double deviation) {
    const double step = fmin(0.5, 0.3 / deviation);
    const int steps = (int)((2 * reach + deviation) / step);
    double sum = 0;
    for (int i = 0; i <= steps; i++) {
        const double z = i * step - reach;
        sum -= gaussian_density(z) * expm1(-exp(mean + deviation * z));
    }
    return sum * step;
}

/* E[ln(sum of L / pulsed slot's L)] in nats, where a slot's likelihood ratio L has a Gaussian logarithm of
 * mean
 * +-snr^2/2. By Frullani's integral this is the integral over ln t of f1(t) (1 - f0(t)^(order - 1)), with f1
 * and f0 the means of exp(-tL) in the pulsed slot and in an empty one. */
static double equivocation(size_t order, double snr) {
    const double shift = snr * snr / 2;
    const double step = 0.25;
    const double first = -log((double)order) - 36;
    const double last = 4 + reach * snr - shift;
    const int steps = (int)((last - first) / step);
    double sum = 0;
    for (int i = 0; i <= steps; i++) {
        const double log_t = first + i * step;
        const double pulsed = 1 - mean_saturation(log_t + shift, snr);
        sum += pulsed * at_least_once(mean_saturation(log_t - shift, snr), (double)(order - 1));
    }
    return sum * step;
}

double dt_orthogonal_capacity(size_t order, double snr, bool hard) {
    if (snr <= 0) return 0;
    const double wrong = dt_orthogonal_error(order, snr);
    /* Once decisions are all but certain, soft values have nothing to add. */
    if (hard || wrong < 1e-15) return dt_symmetric_capacity(order, wrong, 0);
    return fmax(0, log2((double)order) - equivocation(order, snr) / M_LN2);
}

/* Two orthogonal signals lie sqrt(2) apart, and two antipodal ones 2 apart. */
double dt_antipodal_capacity(double snr, bool hard) { return dt_orthogonal_capacity(2, M_SQRT2 * snr, hard); }

double dt_symmetric_capacity(size_t order, double wrong, double erased) {
    if (order < 2 || erased >= 1) return 0;
    const double heard = 1 - erased;
    const double right = heard - wrong;
    double bits = heard * log2((double)order);
    if (right > 0) bits += right * log2(right / heard);
    if (wrong > 0) bits += wrong * (log2(wrong / heard) - log2((double)(order - 1)));
    return fmax(0, bits);
}
