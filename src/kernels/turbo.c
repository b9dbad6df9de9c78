#include "kernels/turbo.h"

#include "kernels/vector.h"

/* Stopping on unchanged decisions alone costs a short code a tenth more frame errors. */
#define SURE_ODDS 8.0F

DT_INLINE vfloat limited(vfloat ratio) { return clamp(ratio, 1 / DT_RATIO_LIMIT, DT_RATIO_LIMIT); }

static void multiply(float *to, const float *a, const float *b, size_t n) {
    for (size_t i = 0; i < n; i++) vectors(to)[i] = limited(const_vectors(a)[i] * const_vectors(b)[i]);
}

static void divide(float *to, const float *a, const float *b, size_t n) {
    for (size_t i = 0; i < n; i++) vectors(to)[i] = limited(const_vectors(a)[i] / const_vectors(b)[i]);
}

static dt_slice redecide(dt_slice *decisions, const float *ratios, size_t n) {
    dt_slice changed = 0;
    for (size_t i = 0; i < n; i++) {
        const vfloat ratio = const_vectors(ratios)[i];
        const dt_slice ones = slice_of(ratio < 1.0F);
        changed |= (ones ^ decisions[i]) | slice_of((ratio < SURE_ODDS) & (ratio > 1 / SURE_ODDS));
        decisions[i] = ones;
    }
    return changed;
}

DT_KERNELS(dt_turbo_kernels) = {.multiply = multiply, .divide = divide, .redecide = redecide};
