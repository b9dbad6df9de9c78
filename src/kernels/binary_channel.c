#include "kernels/binary_channel.h"

#include "kernels/vector_random.h"

/* Past the blocks that the longest frame reads. */
#define TIE_BREAK_BLOCKS ((size_t)1 << 31)

/* Compares 63 random bits with the threshold. The lower 31 are drawn only where the upper 32 tie. */
DT_INLINE vint strikes(const vstreams *streams, uint64_t threshold, vuint word, size_t slot) {
    const uint64_t upper = threshold >> 31;
    if (upper > UINT32_MAX) return splat_int(-1);
    vint struck = word < (uint32_t)upper;
    const vint tied = word == (uint32_t)upper;
    if (slice_of(tied)) {
        vuint more[4];
        random_block(streams, TIE_BREAK_BLOCKS + slot, more);
        struck |= tied & (more[0] >> 1 < (uint32_t)(threshold & INT32_MAX));
    }
    return struck;
}

static void transmit(const dt_binary_channel *channel, const dt_streams *random, const dt_slice *bits,
                     size_t n, float *samples) {
    const dt_binary_channel law = *channel;
    const vstreams streams = streams_load(random);
    for (size_t first = 0; first < n; first += 4) {
        vuint words[4];
        random_block(&streams, first / 4, words);
        DT_UNROLL
        for (size_t i = 0; i < 4; i++) {
            const size_t slot = first + i;
            if (slot == n) break;
            const vint one = mask_of(bits[slot]);
            vectors(samples)[slot] = pick(strikes(&streams, law.threshold, words[i], slot),
                                          pick(one, splat(law.struck[1]), splat(law.struck[0])),
                                          pick(one, splat(law.clean[1]), splat(law.clean[0])));
        }
    }
}

static void observe(const dt_binary_channel *channel, const float *samples, size_t n, float *log_ratios) {
    const float middle = (channel->clean[0] + channel->clean[1]) / 2;
    const float above = channel->clean[0] > middle ? channel->confidence : -channel->confidence;
    for (size_t i = 0; i < n; i++) {
        const vfloat sample = const_vectors(samples)[i];
        vectors(log_ratios)[i] =
            pick(sample > middle, splat(above), pick(sample < middle, splat(-above), splat(0)));
    }
}

DT_KERNELS(dt_binary_channel_kernels) = {.transmit = transmit, .observe = observe};
