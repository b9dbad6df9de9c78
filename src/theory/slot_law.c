#include "theory/slot_law.h"

#include "theory/orthogonal.h"

#include <gsl/gsl_randist.h>
#include <math.h>

dt_count_range dt_poisson_range(double mean) {
    if (mean == 0) return (dt_count_range){0, 0};
    double reach = 12 * sqrt(mean);
    return (dt_count_range){(size_t)fmax(mean - reach, 0), (size_t)(mean + reach + 25)};
}

double dt_poisson_chance(size_t count, double mean) {
    return mean == 0 ? count == 0 : gsl_ran_poisson_pdf((unsigned)count, mean);
}

bool dt_poisson_law(double ns, double nb, dt_slot_law *law, dt_error *error) {
    dt_count_range empty = dt_poisson_range(nb), pulsed = dt_poisson_range(ns + nb);
    size_t most = (empty.last - empty.first + 1) + (pulsed.last - pulsed.first + 1);
    *law = (dt_slot_law){dt_allocate(most, sizeof *law->outcomes, error), 0, ns == 0 || empty.first == 0};
    if (!law->outcomes) return false;
    if (ns == 0) {
        law->outcomes[law->n++] = (dt_slot_outcome){1, 1};
        return true;
    }
    for (size_t count = empty.first; count <= pulsed.last; count++) {
        if (count > empty.last && count < pulsed.first) count = pulsed.first;
        law->outcomes[law->n++] =
            (dt_slot_outcome){dt_poisson_chance(count, nb), dt_poisson_chance(count, ns + nb)};
    }
    return true;
}

/* The logarithm of the chance that the pulse wins the draw, when each rival ties with chance `tie`:
 * (1 - (1 - tie)^M) / (M tie), by its series where that would cancel. */
static double log_wins_draw(double tie, double order) {
    if (order * tie < 1e-6) return -(order - 1) * tie / 2;
    return log(-expm1(order * log1p(-tie)) / (order * tie));
}

void dt_slot_law_odds(const dt_slot_law *law, size_t order, double *wrong, double *erased) {
    double rivals = (double)order - 1, above = 0;
    *wrong = *erased = 0;
    for (size_t i = law->n; i-- > 0;) {
        dt_slot_outcome outcome = law->outcomes[i];
        double log_wins = above < 1 ? rivals * log1p(-above) : -INFINITY;
        if (i == 0 && law->first_is_blank)
            *erased = outcome.pulsed * exp(log_wins);
        else if (above < 1)
            log_wins += log_wins_draw(fmin(outcome.empty / (1 - above), 1), (double)order);
        *wrong -= outcome.pulsed * expm1(log_wins);
        above += outcome.empty;
    }
    *wrong = fmin(*wrong, 1 - *erased);
}

static double hard_capacity(const dt_slot_law *law, size_t order) {
    double wrong = 0, erased = 0;
    dt_slot_law_odds(law, order, &wrong, &erased);
    return dt_symmetric_capacity(order, wrong, erased);
}

/* With L the likelihood ratio of a slot, the equivocation E ln(sum of L / the pulse's L) is the integral over
 * ln t of f1 (1 - f0^(M - 1)), where f0 and f1 are E exp(-t L) in an empty and a pulsed slot. */
static double equivocation_density(const dt_slot_law *law, size_t order, double t) {
    double f1 = 0, one_less_f0 = 0;
    for (size_t i = 0; i < law->n; i++) {
        dt_slot_outcome outcome = law->outcomes[i];
        if (outcome.empty == 0) continue;
        double fall = expm1(-t * (outcome.pulsed / outcome.empty));
        f1 += outcome.pulsed * (1 + fall);
        one_less_f0 -= outcome.empty * fall;
    }
    return -f1 * expm1((double)(order - 1) * log1p(-fmin(one_less_f0, 1)));
}

/* The integrand is below M t and 1 / t, and so smooth that the trapezoid rule is exact to 1e-10. */
static double soft_capacity(const dt_slot_law *law, size_t order) {
    const double step = 0.125;
    double nats = 0;
    for (int i = -320; i <= 240; i++) nats += step * equivocation_density(law, order, exp(i * step));
    return log2((double)order) - nats / M_LN2;
}

double dt_slot_law_capacity(const dt_slot_law *law, size_t order, bool hard) {
    return fmax(hard ? hard_capacity(law, order) : soft_capacity(law, order), 0);
}
