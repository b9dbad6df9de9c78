#include "suites.h"
#include "theory/orthogonal.h"

#include <gsl/gsl_randist.h>
#include <math.h>

START_TEST(two_signals_err_as_the_gaussian_tail_far_out) {
    const double snr = 5.0 * _i;
    ck_assert_double_eq_tol(dt_orthogonal_error(2, snr) / (erfc(snr / 2) / 2), 1, 1e-12);
}
END_TEST

START_TEST(rare_errors_meet_the_union_bound) {
    ck_assert_double_eq_tol(dt_orthogonal_error(256, 30) / (255 * erfc(15) / 2), 1, 1e-12);
}
END_TEST

START_TEST(extremes_give_guessing_and_certainty) {
    const size_t order = (size_t)1 << (1 + 5 * _i);
    ck_assert_double_eq_tol(dt_orthogonal_error(order, 0), 1 - 1 / (double)order, 1e-12);
    ck_assert_double_eq(dt_orthogonal_error(order, INFINITY), 0);
    for (int hard = 0; hard < 2; hard++) {
        ck_assert_double_eq(dt_orthogonal_capacity(order, 0, hard), 0);
        ck_assert_double_eq_tol(dt_orthogonal_capacity(order, 1e-9, hard), 0, 1e-11);
        ck_assert_double_eq(dt_orthogonal_capacity(order, INFINITY, hard), 1 + 5 * _i);
    }
}
END_TEST

/* Rate 1/2 needs an Eb/N0 of 0.187 dB with soft decisions and 1.772 dB with hard ones. */
START_TEST(antipodal_limits_are_the_textbook_ones) {
    ck_assert_double_eq_tol(dt_antipodal_capacity(pow(10, 0.187 / 20), false), 0.5, 1e-4);
    ck_assert_double_eq_tol(dt_antipodal_capacity(pow(10, 1.772 / 20), true), 0.5, 1e-4);
}
END_TEST

START_TEST(sixteen_signals_match_sampling) {
    enum { ORDER = 16, TRIALS = 40000 };
    const double snr = 1 + 1.5 * _i;
    gsl_rng *generator = gsl_rng_alloc(gsl_rng_mt19937);
    double loss = 0;
    double errors = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        const double pulsed = snr + gsl_ran_gaussian_ziggurat(generator, 1);
        double ratios = 1;
        double largest = pulsed;
        for (int slot = 1; slot < ORDER; slot++) {
            const double empty = gsl_ran_gaussian_ziggurat(generator, 1);
            ratios += exp(snr * (empty - pulsed));
            largest = fmax(largest, empty);
        }
        loss += log2(ratios);
        errors += largest > pulsed;
    }
    gsl_rng_free(generator);
    ck_assert_double_eq_tol(dt_orthogonal_capacity(ORDER, snr, false), 4 - loss / TRIALS, 0.03);
    ck_assert_double_eq_tol(dt_orthogonal_error(ORDER, snr), errors / TRIALS, 0.008);
}
END_TEST

START_TEST(symmetric_capacity_covers_erasures_and_errors) {
    ck_assert_double_eq_tol(dt_symmetric_capacity(256, 0, 0.25), 6, 1e-12);
    ck_assert_double_eq_tol(dt_symmetric_capacity(2, 0.110027864, 0), 0.5, 1e-8);
    ck_assert_double_eq_tol(dt_symmetric_capacity(2, 0.110027864 / 2, 0.5), 0.25, 1e-8);
}
END_TEST

void dt_orthogonal_test(TCase *tests) {
    tcase_add_loop_test(tests, two_signals_err_as_the_gaussian_tail_far_out, 0, 10);
    tcase_add_test(tests, rare_errors_meet_the_union_bound);
    tcase_add_loop_test(tests, extremes_give_guessing_and_certainty, 0, 4);
    tcase_add_test(tests, antipodal_limits_are_the_textbook_ones);
    tcase_add_loop_test(tests, sixteen_signals_match_sampling, 0, 3);
    tcase_add_test(tests, symmetric_capacity_covers_erasures_and_errors);
}
