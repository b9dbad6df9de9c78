/* The arithmetic between the two decoders of a turbo code. Every value is a DT_RATIO. */
#ifndef DT_KERNELS_TURBO_H
#define DT_KERNELS_TURBO_H

#include "base/bits.h"
#include "kernels/variants.h"

typedef struct {
    /* to = a b, and to = a / b, within the limits of a ratio. `to` may be `a`. */
    void (*multiply)(float *to, const float *a, const float *b, size_t n);
    void (*divide)(float *to, const float *a, const float *b, size_t n);
    /* Replaces `decisions` by those of the ratios, and returns the lanes where any changed or is in doubt. */
    dt_slice (*redecide)(dt_slice *decisions, const float *ratios, size_t n);
} dt_turbo_kernels;

DT_DECLARE_KERNELS(dt_turbo_kernels);

#endif
