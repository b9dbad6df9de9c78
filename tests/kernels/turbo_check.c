#include "harness.h"
#include "kernels/turbo.h"

#include <math.h>

enum { N = 1003, REACH = 20 };

static void run_ratios(trial *t) {
    const dt_turbo_kernels *kernels = dt_turbo_kernels_for(t->lanes);
    const float *a = trial_ratios(t, 0, N, REACH);
    const float *b = trial_ratios(t, 1, N, REACH);
    float *result = trial_floats(t, 0, N, 0);
    dt_slice *decisions = trial_memory(N * sizeof *decisions);
    while (timed(t)) kernels->multiply(result, a, b, N);
    report_logs(t, 0, result, N);
    kernels->divide(result, a, b, N);
    report_logs(t, N, result, N);
    for (size_t i = 0; i < N; i++) decisions[i] = kernels->redecide(&decisions[i], a + i * t->lanes, 1);
    report_slices(t, 2 * (size_t)N, decisions, N);
}

static void plain_ratios(const void *parameters, unsigned frame, double *results) {
    (void)parameters;
    const double limit = log((double)DT_RATIO_LIMIT);
    for (size_t i = 0; i < N; i++) {
        const double a = trial_value(frame, 0, i, REACH);
        const double b = trial_value(frame, 1, i, REACH);
        results[i] = fmax(-limit, fmin(a + b, limit));
        results[N + i] = fmax(-limit, fmin(a - b, limit));
        results[2 * (size_t)N + i] = a < log(8); /* it changed from 0 to 1, or is in doubt */
    }
}

void dt_turbo_check(void) {
    check_kernel(
        (kernel_case){"1003 products of ratios", NULL, 3 * (size_t)N, 1e-6, run_ratios, plain_ratios});
}
