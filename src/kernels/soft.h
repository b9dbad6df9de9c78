/* Moving soft values, and converting them between forms. stages/message.h is the way in. */
#ifndef DT_KERNELS_SOFT_H
#define DT_KERNELS_SOFT_H

#include "base/bits.h"
#include "kernels/variants.h"

typedef struct {
    void (*fill)(float *to, size_t n, float value);
    /* NULL `bits` are zeros; NULL `known` is all. */
    void (*from_hard)(const dt_message *to, const dt_slice *bits, const dt_slice *known);
    void (*to_hard)(const dt_message *to, const dt_message *from);
    void (*to_log)(float *to, const float *ratios, size_t n);
    void (*to_ratio)(float *to, const float *log_ratios, size_t n);
    void (*copy_lanes)(float *to, const float *from, size_t n, dt_slice chosen);
    void (*gather)(float *to, const float *from, const uint32_t *index, size_t n);
    void (*scatter)(float *to, const float *from, const uint32_t *index, size_t n);
} dt_soft_kernels;

DT_DECLARE_KERNELS(dt_soft_kernels);

#endif
