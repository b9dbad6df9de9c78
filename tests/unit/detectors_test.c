#include "suites.h"
#include "theory/detector.h"
#include "theory/slot_law.h"
#include "theory/webb.h"

#include <math.h>
#include <stdlib.h>

static dt_slot_law poisson_law(double ns, double nb) {
    dt_slot_law law;
    dt_error error;
    ck_assert(dt_poisson_law(ns, nb, &law, &error));
    return law;
}

/* Every pattern of counts in 3-PPM, with the pulse in the first slot. */
START_TEST(poisson_law_matches_brute_force) {
    const double ns = 1.5, nb = 0.4, gain = 1 + ns / nb;
    double wrong = 0, bits = log2(3);
    for (int pattern = 1; pattern < 32 * 32 * 32; pattern++) {
        int a = pattern % 32, b = pattern / 32 % 32, c = pattern / 1024;
        double chance = exp(-ns - 3 * nb) * pow(ns + nb, a) * pow(nb, b + c) /
                        (tgamma(a + 1) * tgamma(b + 1) * tgamma(c + 1));
        wrong += chance * (b > a || c > a ? 1 : 1 - 1.0 / (1 + (b == a) + (c == a)));
        bits -= chance * log2(1 + pow(gain, b - a) + pow(gain, c - a));
    }
    double dark = exp(-ns - 3 * nb), got_wrong = 0, got_erased = 0;
    dt_slot_law law = poisson_law(ns, nb);
    dt_slot_law_odds(&law, 3, &got_wrong, &got_erased);
    ck_assert_double_eq_tol(got_wrong, wrong, 1e-12);
    ck_assert_double_eq_tol(got_erased, dark, 1e-12);
    ck_assert_double_eq_tol(dt_slot_law_capacity(&law, 3, false), bits - dark * log2(3), 1e-9);
    free(law.outcomes);
}
END_TEST

START_TEST(no_background_is_an_erasure_channel) {
    double wrong = 1, erased = 0;
    dt_slot_law law = poisson_law(2, 0);
    dt_slot_law_odds(&law, 16, &wrong, &erased);
    ck_assert_double_eq_tol(wrong, 0, 1e-15);
    ck_assert_double_eq_tol(erased, exp(-2), 1e-15);
    for (int hard = 0; hard < 2; hard++)
        ck_assert_double_eq_tol(dt_slot_law_capacity(&law, 16, hard), 4 * (1 - exp(-2)), 1e-9);
    free(law.outcomes);
}
END_TEST

/* ns, nb, and the capacity of 65536-PPM in bits. */
static const double extremes[][3] = {{0, 0, 0},      {0, 5, 0},       {1e-9, 1, 0},     {1e6, 0, 16},
                                     {1e6, 1e6, 16}, {1000, 0.2, 16}, {50, 1e-300, 16}, {1e-3, 1e6, 0}};

START_TEST(capacity_holds_at_the_extremes) {
    dt_slot_law law = poisson_law(extremes[_i][0], extremes[_i][1]);
    for (int hard = 0; hard < 2; hard++)
        ck_assert_double_eq_tol(dt_slot_law_capacity(&law, 65536, hard), extremes[_i][2], 1e-6);
    free(law.outcomes);
}
END_TEST

/* Primary electrons, gain and thermal noise. */
static const double diodes[][3] = {{38, 100, 0},  {38, 100, 238}, {0.01, 100, 238}, {0.5, 30, 0},
                                   {2, 200, 0.5}, {1000, 1, 0},   {0, 100, 50},     {5, 50, 5000}};

START_TEST(webb_density_has_its_moments) {
    double n = diodes[_i][0], gain = diodes[_i][1], thermal = diodes[_i][2], centre = 0, width = 0;
    double excess = 0.007 * gain + (2 - 1 / gain) * 0.993, moments[4] = {0};
    dt_webb webb = dt_webb_of(n, gain, 0.007, thermal);
    dt_webb_peak(&webb, &centre, &width);
    for (int i = -2000; i <= 2000; i++) {
        double y = centre + width * sinh(i / 200.0);
        double mass = dt_webb_density(&webb, y) * width * cosh(i / 200.0) / 200;
        for (int k = 0; k < 4; k++) moments[k] += mass * pow(y - gain * n, k);
    }
    double deviation = sqrt(gain * gain * excess * n + thermal * thermal);
    ck_assert_double_eq_tol(moments[0], 1, 1e-5);
    ck_assert_double_eq_tol(moments[1] / deviation, 0, 1e-5);
    ck_assert_double_eq_tol(sqrt(moments[2]) / deviation, 1, 1e-5);
    ck_assert_double_eq_tol(moments[3] / pow(deviation, 3),
                            3 * excess * (excess - 1) * n * pow(gain / deviation, 3), 1e-4);
}
END_TEST

/* Jitter and the photon's place in its slot add their variances, and rounding to a slot adds 1/12 again. */
START_TEST(jitter_shares_have_their_moments) {
    double total = 0, variance = 0;
    for (int offset = -20; offset <= 20; offset++) {
        total += dt_jitter_share(1.5, offset);
        variance += offset * offset * dt_jitter_share(1.5, offset);
    }
    ck_assert_double_eq_tol(total, 1, 1e-12);
    ck_assert_double_eq_tol(variance, 1.5 * 1.5 + 1.0 / 6, 1e-9);
    ck_assert_double_eq_tol(dt_jitter_share(0.1, 1), 0.1 / sqrt(2 * M_PI), 1e-12);
}
END_TEST

START_TEST(a_ready_pixel_counts_between_its_limits) {
    for (int paralyzable = 0; paralyzable < 2; paralyzable++) {
        ck_assert_double_eq_tol(dt_blocking_first_slot((dt_blocking){3, paralyzable}, 2), 1 - exp(-2), 1e-12);
        dt_blocking brief = {1e-3, paralyzable};
        ck_assert_double_eq_tol(dt_blocking_first_slot(brief, 500), 500 * dt_blocking_live_share(brief, 500),
                                0.1);
    }
}
END_TEST

void dt_detectors_test(TCase *tests) {
    tcase_add_test(tests, poisson_law_matches_brute_force);
    tcase_add_test(tests, no_background_is_an_erasure_channel);
    tcase_add_loop_test(tests, capacity_holds_at_the_extremes, 0, DT_COUNT(extremes));
    tcase_add_loop_test(tests, webb_density_has_its_moments, 0, DT_COUNT(diodes));
    tcase_add_test(tests, jitter_shares_have_their_moments);
    tcase_add_test(tests, a_ready_pixel_counts_between_its_limits);
}
