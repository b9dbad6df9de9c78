#include "harness.h"
#include "kernels/binary_channel.h"

enum { N = 1003, TIED_SLOT = 6 };

static uint32_t word_at(unsigned frame, uint32_t block, unsigned place) {
    dt_stream stream = trial_stream(frame);
    stream.counter[0] = block;
    for (unsigned i = 0; i < place; i++) dt_stream_word(&stream);
    return dt_stream_word(&stream);
}

static uint64_t draw_for(unsigned frame, uint32_t slot) {
    return (uint64_t)word_at(frame, slot / 4, slot % 4) << 31 | word_at(frame, (1U << 31) + slot, 0) >> 1;
}

static void run_channel(trial *t) {
    const dt_binary_channel_kernels *kernels = dt_binary_channel_kernels_for(t->lanes);
    dt_slice *bits = trial_memory(N * sizeof *bits);
    for (size_t i = 0; i < N; i += 3) bits[i] = UINT16_MAX;
    float *samples = trial_floats(t, 0, N, 0);
    while (timed(t)) kernels->transmit(t->parameters, &t->streams, bits, N, samples);
    kernels->observe(t->parameters, samples, N, samples);
    report_floats(t, 0, samples, N);
}

static void plain_channel(const void *parameters, unsigned frame, double *results) {
    const dt_binary_channel *channel = parameters;
    for (uint32_t i = 0; i < N; i++) {
        const float *levels = draw_for(frame, i) < channel->threshold ? channel->struck : channel->clean;
        const float sample = levels[i % 3 == 0];
        results[i] =
            (double)channel->confidence * ((sample == channel->clean[0]) - (sample == channel->clean[1]));
    }
}

/* The thresholds lie on either side of one slot's draw, which only its lowest bit can tell apart. */
void dt_binary_channel_check(void) {
    const dt_binary_channel symmetric = {draw_for(3, TIED_SLOT), {1, -1}, {-1, 1}, 2};
    const dt_binary_channel erasing = {draw_for(3, TIED_SLOT) + 1, {0, 1}, {0.5F, 0.5F}, DT_LOG_CERTAIN};
    check_kernel(
        (kernel_case){"1003 slots of a symmetric channel", &symmetric, N, 0, run_channel, plain_channel});
    check_kernel(
        (kernel_case){"1003 slots of an erasure channel", &erasing, N, 0, run_channel, plain_channel});
}
