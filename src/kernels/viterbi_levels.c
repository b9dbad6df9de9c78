/* Scaling a frame changes no Viterbi decision, so each frame is scaled to make the best use of the levels. */
#include "kernels/vector.h"
#include "kernels/viterbi.h"

/* A larger log ratio is as good as certain, and must not coarsen the scale for the rest. */
#define DOUBTFUL 32.0F
#define FINITE (DT_LOG_CERTAIN / 2)
/* Anything smaller is an erasure but for rounding. */
#define NEGLIGIBLE 1e-12F

enum { BLOCK = 4096, RARE = 16 };

typedef struct {
    vfloat sum;
    vint count;
} sizes;

/* Of the log ratios below the limit. Summing by blocks keeps the precision on long frames. */
static sizes survey(const vfloat *soft, size_t n, float limit) {
    sizes all = {0};
    for (size_t first = 0; first < n; first += BLOCK) {
        vfloat sum = {0};
        for (size_t i = first; i < n && i < first + BLOCK; i++) {
            vfloat size = (vfloat)((vint)soft[i] & INT32_MAX);
            vint counts = (size > NEGLIGIBLE) & (size < limit);
            sum += (vfloat)((vint)size & counts);
            all.count -= counts;
        }
        all.sum += sum;
    }
    return all;
}

/* The typical size is the mean of the doubtful ones or, where those are rare, of all finite ones. */
static void choose_scale(const float *soft, size_t n, float typical_level, float *scale) {
    sizes typical = survey(const_vectors(soft), n, DOUBTFUL);
    if (slice_of(typical.count < (int32_t)(n / RARE))) {
        sizes finite = survey(const_vectors(soft), n, FINITE);
        vint rare = typical.count < finite.count / RARE;
        typical = (sizes){pick(rare, finite.sum, typical.sum), pick_int(rare, finite.count, typical.count)};
    }
    vint none = typical.count == 0;
    vfloat mean = pick(none, splat(1), typical.sum) / pick(none, splat(1), to_float(typical.count));
    vfloat chosen = typical_level / mean;
    memcpy(scale, &chosen, sizeof chosen);
}

static void quantize(const float *soft, const int32_t *source, size_t n, const float *scale, int32_t top,
                     uint32_t *levels) {
    const float round_into_low_bits = 0x1.8p23F;
    vfloat factor;
    memcpy(&factor, scale, sizeof factor);
    for (size_t i = 0; i < n; i++) {
        vfloat scaled = {0};
        int32_t at = source ? source[i] : (int32_t)i;
        if (at >= 0) scaled = const_vectors(soft)[at] * factor;
        vuint level = (vuint)(clamp(scaled, (float)-top, (float)top) + round_into_low_bits);
        *(vuint *)(levels + i * DT_MAX_LANES) = level << 16 | (level & 0xFFFF);
    }
}

DT_KERNELS(dt_viterbi_levels) = {choose_scale, quantize};
