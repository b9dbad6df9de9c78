/* Channels that strike each slot alone, with one chance. */
#ifndef DT_KERNELS_BINARY_CHANNEL_H
#define DT_KERNELS_BINARY_CHANNEL_H

#include "base/bits.h"
#include "base/random.h"
#include "kernels/variants.h"

typedef struct {
    uint64_t threshold; /* the chance of a strike, in units of 2^-63 */
    float clean[2];     /* the samples of bits 0 and 1 */
    float struck[2];
    float confidence; /* the log ratio of a sample on bit 0's side of the middle */
} dt_binary_channel;

typedef struct {
    void (*transmit)(const dt_binary_channel *channel, const dt_streams *random, const dt_slice *bits,
                     size_t n, float *samples);
    /* `log_ratios` may be `samples`. A sample midway between the clean ones gives 0. */
    void (*observe)(const dt_binary_channel *channel, const float *samples, size_t n, float *log_ratios);
} dt_binary_channel_kernels;

DT_DECLARE_KERNELS(dt_binary_channel_kernels);

#endif
