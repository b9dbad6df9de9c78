/* Holds every width of every kernel to plain C, and to the other widths bit for bit; and times them.
 *
 * A file NAME_check.c, listed under `kernel_check_sources` in Makefile.am, defines dt_NAME_check, which calls
 * check_kernel for each of its cases. */
#ifndef DT_TESTS_HARNESS_H
#define DT_TESTS_HARNESS_H

#include "base/bits.h"
#include "base/random.h"

#define DT_ENTRY(name) void dt_##name(void);
#include "kernel_check_list.h"
#undef DT_ENTRY

/* One width's run of a case. Its lanes hold frames `first` to `first + lanes - 1` of 16. */
typedef struct {
    unsigned lanes, first;
    const void *parameters;
    dt_streams streams;
    double *results; /* [frame * n_results + i] */
    size_t n_results;
    double seconds, started;
    unsigned calls;
} trial;

typedef struct {
    const char *name;
    const void *parameters;
    size_t n_results;
    double tolerance; /* against plain C, relative to 1 + |expected| */
    void (*run)(trial *t);
    /* One frame's results in plain C, from the same trial_value and trial_stream. */
    void (*plain)(const void *parameters, unsigned frame, double *results);
} kernel_case;

void check_kernel(kernel_case kernel);

/* Input i of a frame, in the named array: a float within +-scale, the same on every call. */
float trial_value(unsigned frame, unsigned array, size_t i, float scale);
dt_stream trial_stream(unsigned frame);

/* Zeroed and aligned memory, freed when the case ends. */
void *trial_memory(size_t bytes);
/* n vectors of trial_value, or of its exponential. */
float *trial_floats(const trial *t, unsigned array, size_t n, float scale);
float *trial_ratios(const trial *t, unsigned array, size_t n, float scale);

/* Reports n values or bits of every lane as results `place` and on. */
void report_floats(trial *t, size_t place, const float *values, size_t n);
void report_logs(trial *t, size_t place, const float *ratios, size_t n);
void report_slices(trial *t, size_t place, const dt_slice *slices, size_t n);

/* `while (timed(t)) kernel(...)` runs it once to check it, and many times with --time. */
bool timed(trial *t);

#endif
