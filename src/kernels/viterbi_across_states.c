/* Viterbi's algorithm for one long shift register, with 16-bit metrics across the vector.
 *
 * A state's newest bits pick an element, and the older ones a vector. Each older input keeps one bit of the
 * vector's address for as long as it stays, and hands it to the input that arrives as it leaves. So a
 * butterfly writes where it read, which halves the cache needed, and each known input among the older ones
 * halves the vectors that are visited. */
#include "kernels/viterbi_register.h"

enum { NORMALIZE_EVERY = 4 };

typedef struct {
    unsigned address_bits;
    vshort *metrics;
    vshort *cost;    /* [label]: of each element's branch, given the label of element 0's */
    vshort *flips;   /* [output]: set where an element's label differs from element 0's */
    uint8_t *labels; /* [turn << address_bits | address]: of element 0, with input 0 */
} layout;

/* The vectors of one step. In step t, the oldest input has address bit `turn` = t mod address_bits. */
typedef struct {
    uint32_t oldest;      /* that bit */
    uint32_t free, fixed; /* the other bits that are unknown, and those known to be 1 */
    const uint8_t *labels;
    short_mask *row; /* [address, with the input in the oldest bit's place]: set where the oldest was 1 */
} butterflies;

/* Every state is within `memory` steps of the best, and metrics drift between normalizations. */
static int32_t top_level(const dt_viterbi_code *code) {
    return INT16_MAX / (int32_t)(code->outputs * (code->memory + NORMALIZE_EVERY));
}

static size_t state_bytes(const dt_viterbi_code *code) {
    size_t address_bits = code->memory - LOG_SHORTS, vectors = (size_t)1 << address_bits;
    return (vectors + ((size_t)1 << code->outputs) + code->outputs) * sizeof(vshort) + address_bits * vectors;
}

static size_t row_bytes(const dt_viterbi_code *code) { return ((size_t)1 << code->memory) / 8; }

DT_INLINE layout layout_of(const dt_viterbi_run *run) {
    layout memory = {.address_bits = run->code->memory - LOG_SHORTS, .metrics = run->state};
    memory.cost = memory.metrics + ((size_t)1 << memory.address_bits);
    memory.flips = memory.cost + ((size_t)1 << run->code->outputs);
    memory.labels = (uint8_t *)(memory.flips + run->code->outputs);
    return memory;
}

DT_INLINE short_mask *row_at(const dt_viterbi_run *run, size_t t, unsigned address_bits) {
    return (short_mask *)run->decisions + ((t & (run->window - 1)) << address_bits);
}

DT_INLINE unsigned lane_of(const dt_viterbi_run *run) { return (unsigned)__builtin_ctz(run->lanes); }

/* From the oldest input's address bit upwards, and round again, the inputs get newer. */
static uint32_t address_of(uint32_t state, unsigned turn, unsigned address_bits) {
    uint32_t address = 0;
    for (unsigned age = LOG_SHORTS + address_bits; age-- > LOG_SHORTS;) {
        address |= (state >> age & 1) << turn;
        if (++turn == address_bits) turn = 0;
    }
    return address;
}

static void start(const dt_viterbi_run *run) {
    const dt_viterbi_code *code = run->code;
    const layout memory = layout_of(run);
    memset(memory.metrics, 0, sizeof(vshort) << memory.address_bits);
    for (uint32_t i = 0; i < SHORTS; i++)
        for (unsigned j = 0; j < code->outputs; j++)
            memory.flips[j][i] = taps_of(code, i) >> j & 1 ? UINT16_MAX : 0;
    for (unsigned turn = 0; turn < memory.address_bits; turn++)
        for (uint32_t state = 0; state < 1U << code->memory; state += SHORTS)
            memory.labels[turn << memory.address_bits | address_of(state, turn, memory.address_bits)] =
                (uint8_t)(code->zero_label ^ taps_of(code, state));
}

DT_INLINE void price_labels(const layout *memory, const uint32_t *levels, unsigned outputs, vshort base) {
    vshort change[DT_VITERBI_REGISTER_OUTPUTS];
    for (size_t j = 0; j < outputs; j++) {
        vshort level = splat_pair(levels[j * DT_MAX_LANES]), flipped = level & memory->flips[j];
        base += flipped;
        change[j] = level - flipped - flipped;
    }
    vshort *cost = memory->cost;
    cost[0] = base;
    for (size_t j = 0, priced = 1; j < outputs; j++, priced *= 2)
        for (size_t label = 0; label < priced; label++) cost[priced + label] = cost[label] + change[j];
}

/* `newest` and `oldest` are what those inputs add to a label. If they are equal, two costs serve for four. */
DT_INLINE void add_compare_select(const layout *memory, butterflies step, size_t newest, size_t oldest) {
    const vshort *cost = memory->cost;
    vshort *with_zero = memory->metrics + step.fixed, *with_one = with_zero + step.oldest;
    short_mask *for_zero = step.row + step.fixed, *for_one = for_zero + step.oldest;
    const uint8_t *labels = step.labels + step.fixed;
    uint32_t at = 0;
    do {
        size_t label = labels[at];
        vshort zero = with_zero[at], one = with_one[at];
        vshort from_zero[2] = {zero + cost[label], zero + cost[label ^ newest]};
        vshort from_one[2] = {one + cost[label ^ oldest], one + cost[label ^ oldest ^ newest]};
        zip_shorts(min_short(from_zero[0], from_one[0]), min_short(from_zero[1], from_one[1]), &with_zero[at],
                   &with_one[at]);
        mark_greater(from_zero, from_one, (short_mask *[]){&for_zero[at], &for_one[at]});
    } while ((at = next_within(at, step.free)));
}

/* The oldest input is known, so there is nothing to compare. */
DT_INLINE void extend(const layout *memory, butterflies step, size_t newest, bool oldest_is_one) {
    const vshort *cost = memory->cost;
    vshort *metrics = memory->metrics;
    uint32_t offset = 0, source = oldest_is_one ? step.oldest : 0;
    do {
        uint32_t at = offset | step.fixed;
        size_t label = step.labels[at | source];
        vshort metric = metrics[at | source];
        zip_shorts(metric + cost[label], metric + cost[label ^ newest], &metrics[at],
                   &metrics[at | step.oldest]);
        step.row[at] = step.row[at | step.oldest] = (short_mask)(oldest_is_one ? UINT32_MAX : 0);
    } while ((offset = next_within(offset, step.free)));
}

static void advance(const dt_viterbi_run *run, const dt_viterbi_chunk *chunk) {
    const dt_viterbi_code *code = run->code;
    const layout memory = layout_of(run);
    const unsigned lane = lane_of(run), bits = memory.address_bits;
    const size_t newest = code->taps[0], oldest = code->taps[code->memory];
    const dt_slice *arriving_known = chunk->known - LOG_SHORTS, *arriving_value = chunk->value - LOG_SHORTS;
    unsigned turn = (unsigned)(chunk->first % bits);
    state_set allowed = allowed_states(chunk, 0, code->memory, lane);
    uint32_t known = address_of(allowed.known, turn, bits), value = address_of(allowed.value, turn, bits);

    for (size_t t = 0; t < chunk->steps; t++) {
        butterflies step = {.oldest = 1U << turn,
                            .labels = memory.labels + (turn << bits),
                            .row = row_at(run, chunk->first + t, bits)};
        step.free = ((1U << bits) - 1) & ~known & ~step.oldest;
        step.fixed = value & ~step.oldest;
        vshort base = {0};
        if (t % NORMALIZE_EVERY == 0) base -= splat_short(memory.metrics[value][0]);
        price_labels(&memory, chunk->levels + t * code->outputs * DT_MAX_LANES + lane, code->outputs, base);
        if (known & step.oldest)
            extend(&memory, step, newest, value & step.oldest);
        else if (newest == oldest)
            add_compare_select(&memory, step, newest, newest);
        else
            add_compare_select(&memory, step, newest, oldest);
        known = (known & ~step.oldest) | (arriving_known[t] >> lane & 1U) << turn;
        value = (value & ~step.oldest) | (arriving_value[t] >> lane & 1U) << turn;
        if (++turn == bits) turn = 0;
    }
}

static uint32_t best_state(const layout *memory, state_set allowed, unsigned turn) {
    uint32_t unknown = ((uint32_t)(SHORTS << memory->address_bits) - 1) & ~allowed.known, others = 0,
             found = 0;
    int best = INT16_MAX + 1;
    do {
        uint32_t state = others | allowed.value;
        int metric = (int16_t)memory->metrics[address_of(state, turn, memory->address_bits)][state % SHORTS];
        if (!is_better(metric, state, best, found)) continue;
        best = metric;
        found = state;
    } while ((others = next_within(others, unknown)));
    return found;
}

static void trace_back(const dt_viterbi_run *run, const dt_viterbi_chunk *latest, size_t oldest) {
    const layout memory = layout_of(run);
    const unsigned lane = lane_of(run), bits = memory.address_bits;
    const size_t end = latest->first + latest->steps;
    unsigned turn = (unsigned)(end % bits);
    uint32_t state =
        best_state(&memory, allowed_states(latest, latest->steps, run->code->memory, lane), turn);
    uint32_t address = address_of(state, turn, bits), element = state % SHORTS;
    for (size_t t = end; t-- > oldest;) {
        turn = (turn ? turn : bits) - 1;
        uint32_t input = element & 1;
        element = ((address >> turn & 1) << LOG_SHORTS | element) >> 1;
        address &= ~(1U << turn);
        address |= (row_at(run, t, bits)[address | input << turn] >> element & 1U) << turn;
        if (t < run->data_steps)
            run->decoded[t] = (dt_slice)((run->decoded[t] & ~(1U << lane)) | input << lane);
    }
}

DT_KERNELS(dt_viterbi_across_states) = {
    {true, top_level, state_bytes, row_bytes, start, advance, trace_back}};
