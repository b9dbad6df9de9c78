/* Log ratios from the counts of a detector with blocking or jitter. Each slot's is "no pulse here" against "a
 * pulse here", from every count that bears on it, so that the usual demodulators apply unchanged. */
#include "stages/channels/counter.h"

#include <math.h>

static bool follows_history(const dt_counter *counter) {
    return counter->blocking.time > 0 && counter->jitter == 0;
}

/* Blocking ------------------------------------------------------------------------------------------------
 */

/* Counts at known times t have the log likelihood sum ln rate(t) - integral of rate(t) ready(t), where
 * ready(t) is the number of pixels that earlier counts have not blinded. Here the times are averaged over
 * their slots. */
typedef struct {
    double rate;     /* at one pixel */
    double blind;    /* the share of its own slot for which a count can blind a pixel */
    double evidence; /* ln of the chance of a count, over its time in the slot */
} hypothesis;

static hypothesis suppose(const dt_counter *counter, double photons) {
    double rate = photons / counter->pixels, blind = fmin(dt_blocking_recovery(counter->blocking, rate), 1);
    return (hypothesis){rate, blind, log(rate * (1 - blind) - expm1(-rate * blind))};
}

static double log_likelihood(const hypothesis *light, double ready, double count) {
    return (count > 0 ? count * light->evidence : 0) - light->rate * fmax(ready - count * light->blind, 0);
}

/* The integral of a ramp that rises from 0 to 1 between 0 and 1. */
static double ramp_area(double x) { return x <= 0 ? 0 : x < 1 ? x * x / 2 : x - 0.5; }

/* The mean share of a slot that is blinded by a count `lag` slots before it. */
static double overlap(double recovery, double lag) {
    return ramp_area(recovery - lag + 1) - ramp_area(recovery - lag);
}

/* Slots that are not seen, dead or before the frame, are taken to hold the background's mean count. */
static void weigh_history(const dt_counter *counter, const double *counts, size_t n, double *log_ratios) {
    hypothesis empty = suppose(counter, counter->nb), pulsed = suppose(counter, counter->ns + counter->nb);
    double recovery = fmin(dt_blocking_recovery(counter->blocking, empty.rate), DT_MAX_FRAME_SLOTS);
    double usual = counter->nb * dt_blocking_live_share(counter->blocking, empty.rate);
    double usually_ready = counter->pixels - usual * ramp_area(recovery);
    double recent = 0; /* counts from `oldest` on, which blind all of this slot */
    for (size_t i = 0, oldest = 0; i < n; recent += counts[i++]) {
        double now = dt_counter_time(counter, i);
        while (oldest < i && now - dt_counter_time(counter, oldest) > recovery - 1)
            recent -= counts[oldest++];
        double ready = usually_ready - (recent - usual * (double)(i - oldest));
        for (size_t j = oldest < 2 ? 0 : oldest - 2; j < oldest; j++)
            ready -= (counts[j] - usual) * overlap(recovery, now - dt_counter_time(counter, j));
        log_ratios[i] = log_likelihood(&empty, ready, counts[i]) - log_likelihood(&pulsed, ready, counts[i]);
    }
}

/* Jitter --------------------------------------------------------------------------------------------------
 */

/* Counts stay Poisson under jitter: a pulse adds ns f(offset) to the means around it. Only its own symbol's
 * slots are read, and what other symbols spill into those counts as background. */

/* Where slots do not come in symbols, all are alike and the frame is one symbol. */
static bool has_symbols(const dt_counter *counter) { return counter->live > 1; }

static size_t place_of(const dt_counter *counter, size_t i) {
    size_t reach = (size_t)counter->reach, slot = i % counter->live, after = counter->live - 1 - slot;
    if (counter->live <= 2 * reach + 1 || slot < reach) return slot;
    return after < reach ? 2 * reach - after : reach;
}

static void fill_place(const dt_counter *counter, double ns, double nb, long slot, dt_jitter_place *place) {
    long live = (long)counter->live, period = (long)counter->period;
    double *means = place->weights + counter->reach;
    *place = (dt_jitter_place){0};
    for (int offset = -counter->reach; offset <= counter->reach; offset++) {
        double mean = ns * dt_jitter_share(counter->jitter, offset);
        long other = slot + offset;
        if (!has_symbols(counter) || (other >= 0 && other < live))
            place->exposure += means[offset] = mean;
        else if ((other % period + period) % period < live)
            nb += mean / (double)live;
    }
    /* A floor, so that a photon from a pulse that the model leaves out is never proof. */
    nb = fmax(nb, 1e-9 * ns + 1e-300);
    for (int offset = -counter->reach; offset <= counter->reach; offset++)
        means[offset] = log1p(means[offset] / nb);
}

static void weigh_spread(const dt_counter_likelihood *likelihood, const double *counts, size_t n,
                         double *log_ratios) {
    const dt_counter *counter = &likelihood->assumed;
    size_t reach = (size_t)counter->reach;
    for (size_t i = 0; i < n; i++) log_ratios[i] = likelihood->places[place_of(counter, i)].exposure;
    for (size_t i = 0; i < n; i++) {
        if (counts[i] == 0) continue;
        const double *weights = likelihood->places[place_of(counter, i)].weights;
        for (size_t j = i < reach ? 0 : i - reach; j <= i + reach && j < n; j++)
            log_ratios[j] -= counts[i] * weights[j + reach - i];
    }
}

/* Jitter blurs the history of the pixels, so with it blocking only lowers the mean counts. */
static void fill_places(dt_counter_likelihood *likelihood) {
    const dt_counter *counter = &likelihood->assumed;
    double empty = counter->nb / counter->pixels, pulsed = (counter->ns + counter->nb) / counter->pixels;
    double ready = counter->pixels * dt_blocking_live_share(counter->blocking, empty), nb = ready * empty;
    double ns = ready * fmax(dt_blocking_first_slot(counter->blocking, pulsed) -
                                 dt_blocking_first_slot(counter->blocking, empty),
                             0);
    size_t reach = (size_t)counter->reach;
    for (size_t slot = 0; slot < counter->live; slot++)
        if (slot <= reach || slot + reach >= counter->live)
            fill_place(counter, ns, nb, (long)slot, &likelihood->places[place_of(counter, slot)]);
}

void dt_counter_likelihood_init(dt_counter_likelihood *likelihood, dt_counter assumed) {
    likelihood->assumed = assumed;
    if (!follows_history(&assumed)) fill_places(likelihood);
    /* Blocking and jitter make dark slots differ, but with no background only a photon gives a negative
     * ratio. */
    likelihood->blank = assumed.nb == 0 ? 0 : (float)assumed.ns;
}

void dt_counter_weigh(const dt_counter_likelihood *likelihood, const double *counts, size_t n,
                      double *log_ratios) {
    if (follows_history(&likelihood->assumed))
        weigh_history(&likelihood->assumed, counts, n, log_ratios);
    else
        weigh_spread(likelihood, counts, n, log_ratios);
}
