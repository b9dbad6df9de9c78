#include "theory/detector.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>

double dt_blocking_live_share(dt_blocking blocking, double rate) {
    return blocking.paralyzable ? exp(-rate * blocking.time) : 1 / (1 + rate * blocking.time);
}

double dt_blocking_recovery(dt_blocking blocking, double rate) {
    return blocking.paralyzable && rate > 0 ? expm1(rate * blocking.time) / rate : blocking.time;
}

double dt_blocking_first_slot(dt_blocking blocking, double rate) {
    double blind = fmin(blocking.time, 1), mean = 0;
    if (blind == 0 || rate == 0) return rate;
    if (blocking.paralyzable) return -expm1(-rate * blind) + (1 - blind) * rate * exp(-rate * blind);
    /* Count k comes after k exponential waits and k - 1 blind times. */
    for (int k = 1; (k - 1) * blind < 1; k++) {
        double in_time = gsl_cdf_gamma_P(rate * (1 - (k - 1) * blind), k, 1);
        mean += in_time;
        if (in_time < 1e-12) break;
    }
    return mean;
}

/* E max(jitter - x, 0), whose second difference is the share. */
static double overshoot(double deviation, double x) {
    double z = x / deviation;
    return deviation * gsl_ran_ugaussian_pdf(z) - x * gsl_cdf_ugaussian_Q(z);
}

double dt_jitter_share(double deviation, int offset) {
    if (deviation < 1e-12) return offset == 0;
    double x = abs(offset);
    return overshoot(deviation, x - 1) - 2 * overshoot(deviation, x) + overshoot(deviation, x + 1);
}
