#include "kernels/ppm.h"

#include "base/limits.h"
#include "kernels/marginals.h"
#include "kernels/vector_random.h"

static void encode(const dt_ppm_frame *frame, const dt_slice *bits, dt_slice *slots) {
    size_t order = (size_t)1 << frame->bits;
    dt_slice carried = 0, carry = frame->accumulate ? UINT16_MAX : 0;
    memset(slots, 0, frame->symbols * order * sizeof *slots);
    for (size_t symbol = 0; symbol < frame->symbols; symbol++, slots += order) {
        vint value = {0};
        for (unsigned j = 0; j < frame->bits; j++) {
            carried = (carried & carry) ^ *bits++;
            value = value + value - mask_of(carried);
        }
        if (order <= 2 * (size_t)DT_LANES) {
            for (int32_t slot = 0; slot < (int32_t)order; slot++) slots[slot] = slice_of(value == slot);
            continue;
        }
        DT_UNROLL
        for (unsigned lane = 0; lane < DT_LANES; lane++) slots[value[lane]] |= dt_lane_bit(lane);
    }
}

DT_INLINE vfloat least_of(const vfloat *slot, size_t order) {
    vfloat even = slot[0], odd = slot[1];
    for (size_t i = 2; i < order; i += 2) {
        even = vmin(even, slot[i]);
        odd = vmin(odd, slot[i + 1]);
    }
    return vmin(even, odd);
}

static vint likeliest_slot(const vfloat *slot, size_t order, vfloat least, const vstreams *streams,
                           size_t symbol) {
    vint ties = {0}, chosen = {0};
    for (size_t i = 0; i < order; i++) {
        vint equal = slot[i] == least;
        ties -= equal;
        chosen = pick_int(equal, splat_int((int32_t)i), chosen);
    }
    if (!slice_of(ties > 1)) return chosen;
    vuint words[4];
    random_block(streams, symbol, words);
    vint skip = to_int(to_float((vint)(words[0] >> 9)) * 0x1p-23F * to_float(ties));
    for (size_t i = 0; i < order; i++) {
        vint equal = slot[i] == least;
        chosen = pick_int(equal & (skip == 0), splat_int((int32_t)i), chosen);
        skip += equal;
    }
    return chosen;
}

static void decide(const dt_ppm_frame *frame, const float *log_ratios, float blank, const dt_streams *from,
                   const dt_message *decided) {
    size_t order = (size_t)1 << frame->bits, place = 0;
    vstreams streams = streams_load(from);
    dt_slice before = 0, before_known = UINT16_MAX;
    for (size_t symbol = 0; symbol < frame->symbols; symbol++) {
        const vfloat *slot = const_vectors(log_ratios) + symbol * order;
        vfloat least = least_of(slot, order);
        vuint chosen = (vuint)likeliest_slot(slot, order, least, &streams, symbol) << (32 - frame->bits);
        dt_slice seen = slice_of(least < blank);
        for (unsigned j = 0; j < frame->bits; j++, place++, chosen <<= 1) {
            dt_slice bit = slice_of((vint)chosen);
            decided->known[place] = seen & before_known;
            decided->bits[place] = (bit ^ before) & seen & before_known;
            if (frame->accumulate) {
                before = bit;
                before_known = seen;
            }
        }
    }
}

static void keep_strongest(const dt_ppm_frame *frame, float *log_ratios, size_t keep) {
    size_t order = (size_t)1 << frame->bits;
    const vfloat taken = splat(2 * DT_LOG_CERTAIN);
    vfloat *left = vectors(frame->scratch);
    for (size_t symbol = 0; symbol < frame->symbols; symbol++) {
        vfloat *slot = vectors(log_ratios) + symbol * order, sum = {0};
        memcpy(left, slot, order * sizeof *slot);
        for (size_t round = 0; round < keep; round++) {
            vfloat least = least_of(left, order);
            vint looking = splat_int(-1);
            for (size_t i = 0; i < order; i++) {
                vint found = looking & (left[i] == least);
                left[i] = pick(found, taken, left[i]);
                looking &= ~found;
            }
        }
        for (size_t i = 0; i < order; i++) sum += pick(left[i] == taken, splat(0), left[i]);
        vfloat mean = sum / (float)(order - keep);
        for (size_t i = 0; i < order; i++) slot[i] = pick(left[i] == taken, slot[i], mean);
    }
}

static void likelihoods(const dt_ppm_frame *frame, float *log_ratios) {
    size_t order = (size_t)1 << frame->bits;
    for (size_t symbol = 0, symbols = frame->symbols; symbol < symbols; symbol++) {
        vfloat *slot = vectors(log_ratios) + symbol * order, least = least_of(slot, order);
        for (size_t i = 0; i < order; i++) slot[i] = likelihood_of(slot[i] - least);
    }
}

DT_INLINE void load_priors(const float *prior, size_t symbol, unsigned m, bool scaled, bit_weights *bit) {
    DT_UNROLL
    for (unsigned j = 0; j < m; j++)
        bit[j] = weigh(prior ? const_vectors(prior)[symbol * m + j] : splat(1), scaled);
}

/* The slots form a table whose row is the first half of the bits. Summing out the columns, and the rows,
 * takes two products a slot, and leaves two problems of size sqrt(M). */
DT_INLINE void symbol_marginals(const vfloat *slot, const bit_weights *bit, unsigned m, vfloat *ratios) {
    unsigned high = m / 2, low = m - high;
    vfloat row_prior[MAX_TABLE], column_prior[MAX_TABLE], rows[MAX_TABLE], columns[MAX_TABLE];
    joint_weights(bit, high, row_prior);
    joint_weights(bit + high, low, column_prior);
    DT_UNROLL
    for (size_t column = 0; column < 1U << low; column++) columns[column] = EMPTY_SUM;
#pragma GCC unroll 4
    for (size_t row = 0; row < 1U << high; row++) {
        vfloat sum = EMPTY_SUM;
        DT_UNROLL
        for (size_t column = 0; column < 1U << low; column++) {
            vfloat weight = slot[(row << low) + column];
            sum += weight * column_prior[column];
            columns[column] += weight * row_prior[row];
        }
        rows[row] = sum;
    }
    marginals(rows, bit, high, ratios);
    marginals(columns, bit + high, low, ratios + high);
}

DT_INLINE void soft_plain(const dt_ppm_frame *frame, unsigned m, const vfloat *slots, const float *prior,
                          vfloat *extrinsic) {
    bit_weights bit[DT_MAX_PPM_BITS] = {0};
    for (size_t symbol = 0, symbols = frame->symbols; symbol < symbols; symbol++) {
        load_priors(prior, symbol, m, m > 4, bit);
        symbol_marginals(slots + (symbol << m), bit, m, extrinsic + symbol * m);
    }
}

/* With the accumulator, slot a stands for the bits gray(a), the first of them flipped if the state was 1, and
 * leaves the state a & 1. So the state before touches only the first bit, and the sums over slots omit it. */
DT_INLINE size_t gray(size_t a) { return a ^ a >> 1; }

/* The weights of u ^ v, from those of u and of v. */
DT_INLINE bit_weights xor_weights(const vfloat u[2], const vfloat v[2]) {
    return (bit_weights){{u[0] * v[0] + u[1] * v[1], u[0] * v[1] + u[1] * v[0]}};
}

/* edge[2f + e] sums the slots whose first bit is f and last bit e, with the priors of all bits but the first.
 */
DT_INLINE void accumulator_edges(const vfloat *slot, const bit_weights *bit, unsigned m, vfloat edge[4]) {
    unsigned low = m / 2, high = m - low;
    size_t width = (size_t)1 << low, half = (size_t)1 << (high - 1);
    vfloat row_prior[MAX_TABLE / 2], column_prior[MAX_TABLE];
    vfloat total[4] = {EMPTY_SUM, EMPTY_SUM, EMPTY_SUM, EMPTY_SUM};
    joint_weights(bit + 1, high - 1, row_prior);
    joint_weights(bit + high, low, column_prior);
    DT_UNROLL
    for (size_t row = 0; row < 2 * half; row++) {
        vfloat sum[2] = {EMPTY_SUM, EMPTY_SUM};
        DT_UNROLL
        for (size_t column = 0; column < width; column++) {
            size_t a = row * width + column;
            sum[a & 1] += slot[a] * column_prior[gray(a) & (width - 1)];
        }
        DT_UNROLL
        for (size_t end = 0; end < 2; end++)
            total[2 * (row / half) + end] += sum[end] * row_prior[gray(row) & (half - 1)];
    }
    DT_UNROLL
    for (size_t i = 0; i < 4; i++) edge[i] = total[i];
}

/* As symbol_marginals, for all bits but the first. `entry` weighs the slot's first bit, and `beta` its last.
 */
DT_INLINE void accumulator_marginals(const vfloat *slot, const bit_weights *bit, unsigned m,
                                     bit_weights entry, const vfloat beta[2], vfloat *ratios) {
    unsigned low = m / 2, high = m - low;
    size_t width = (size_t)1 << low, half = (size_t)1 << (high - 1);
    vfloat row_prior[MAX_TABLE / 2], column_prior[MAX_TABLE], rows[MAX_TABLE / 2], columns[MAX_TABLE];
    vfloat ends[4] = {entry.of[0] * beta[0], entry.of[0] * beta[1], entry.of[1] * beta[0],
                      entry.of[1] * beta[1]};
    joint_weights(bit + 1, high - 1, row_prior);
    joint_weights(bit + high, low, column_prior);
    DT_UNROLL
    for (size_t column = 0; column < width; column++) columns[column] = EMPTY_SUM;
    DT_UNROLL
    for (size_t row = 0; row < half; row++) {
        vfloat sum = EMPTY_SUM;
        DT_UNROLL
        for (size_t column = 0; column < width; column++) {
            /* A slot and its mirror image differ only in the first bit that they stand for. */
            size_t a = row * width + column, last_bits = gray(a) & (width - 1);
            vfloat weight = slot[a] * ends[a & 1] + slot[2 * half * width - 1 - a] * ends[3 - (a & 1)];
            sum += weight * column_prior[last_bits];
            columns[last_bits] += weight * row_prior[gray(row)];
        }
        rows[gray(row)] = sum;
    }
    marginals(rows, bit + 1, high - 1, ratios + 1);
    marginals(columns, bit + high, low, ratios + high);
}

DT_INLINE void normalize_pair(vfloat zero, vfloat one, vfloat pair[2]) {
    const float least = 0x1p-120F; /* neither state may be lost for good */
    vfloat scale = rescaler(zero + one + least);
    pair[0] = (zero + least) * scale;
    pair[1] = (one + least) * scale;
}

/* A long frame's slots lie in the outer cache, and the processor does not foresee a backward pass's order. */
DT_INLINE void fetch_symbol(const vfloat *slots, unsigned m) {
    DT_UNROLL
    for (size_t at = 0; at < sizeof *slots << m; at += 64) __builtin_prefetch((const char *)slots + at);
}

DT_INLINE void soft_accumulated(const dt_ppm_frame *frame, unsigned m, const vfloat *slots,
                                const float *prior, vfloat *extrinsic) {
    size_t symbols = frame->symbols;
    vfloat *steps = vectors(frame->scratch), alpha[2] = {splat(1), splat(0)}, beta[2] = {splat(1), splat(1)};
    bit_weights bit[DT_MAX_PPM_BITS] = {0};
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        vfloat *edge = steps + 6 * symbol;
        load_priors(prior, symbol, m, m > 4, bit);
        accumulator_edges(slots + (symbol << m), bit, m, edge);
        edge[4] = alpha[0];
        edge[5] = alpha[1];
        const bit_weights entry = xor_weights(alpha, bit[0].of);
        normalize_pair(entry.of[0] * edge[0] + entry.of[1] * edge[2],
                       entry.of[0] * edge[1] + entry.of[1] * edge[3], alpha);
    }
    for (size_t symbol = symbols; symbol-- > 0;) {
        const vfloat *edge = steps + 6 * symbol;
        if (m > 4 && symbol >= 2) fetch_symbol(slots + ((symbol - 2) << m), m);
        load_priors(prior, symbol, m, m > 4, bit);
        accumulator_marginals(slots + (symbol << m), bit, m, xor_weights(edge + 4, bit[0].of), beta,
                              extrinsic + symbol * m);
        vfloat first[2] = {edge[0] * beta[0] + edge[1] * beta[1], edge[2] * beta[0] + edge[3] * beta[1]};
        const bit_weights own = xor_weights(edge + 4, first), before = xor_weights(bit[0].of, first);
        extrinsic[symbol * m] = ratio_of(own.of[0], own.of[1]);
        normalize_pair(before.of[0], before.of[1], beta);
    }
}

DT_INLINE void soft_of_size(const dt_ppm_frame *frame, unsigned m, const float *slots, const float *prior,
                            float *extrinsic) {
    if (frame->accumulate)
        soft_accumulated(frame, m, const_vectors(slots), prior, vectors(extrinsic));
    else
        soft_plain(frame, m, const_vectors(slots), prior, vectors(extrinsic));
}

static void soft(const dt_ppm_frame *frame, const float *slots, const float *prior, float *extrinsic) {
    if (frame->bits < 1 || frame->bits > DT_MAX_PPM_BITS) __builtin_unreachable();
    switch (DT_SPECIALIZE ? frame->bits : 0) {
    case 2: soft_of_size(frame, 2, slots, prior, extrinsic); break;
    case 3: soft_of_size(frame, 3, slots, prior, extrinsic); break;
    case 4: soft_of_size(frame, 4, slots, prior, extrinsic); break;
    case 5: soft_of_size(frame, 5, slots, prior, extrinsic); break;
    case 6: soft_of_size(frame, 6, slots, prior, extrinsic); break;
    case 7: soft_of_size(frame, 7, slots, prior, extrinsic); break;
    case 8: soft_of_size(frame, 8, slots, prior, extrinsic); break;
    default: soft_of_size(frame, frame->bits, slots, prior, extrinsic);
    }
}

DT_KERNELS(dt_ppm_kernels) = {encode, decide, keep_strongest, likelihoods, soft};
