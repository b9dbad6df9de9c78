/* Viterbi's algorithm for one long shift register, with 16-bit metrics across the vector.
 *
 * A state's newest bits pick an element, and the older ones a vector. Each older input keeps one bit of the
 * vector's address for as long as it stays, and hands it to the input that arrives as it leaves. So a
 * butterfly writes where it read, which halves the cache needed, and each known input among the older ones
 * halves the vectors that are visited. */
#include "kernels/viterbi_register.h"

enum { NORMALIZE_EVERY = 4, CACHE_LINE = 64 };
enum { CACHED_MEMORY = 10 }; /* up to which the decisions stay in the cache */
enum { LOOK_AHEAD = 3 };     /* steps of a traceback whose decisions are fetched together */

/* A butterfly's number is its address without the oldest input's bit. In step t that is bit t mod
 * address_bits, called the turn. Costs are found by their offsets in bytes, which the inner loop need not
 * scale. */
typedef struct {
    unsigned address_bits;
    vshort *metrics;
    vshort *cost;     /* [label]: of each element's branch, given the label of element 0's */
    vshort *flips;    /* [output]: set where an element's label differs from element 0's */
    uint16_t *prices; /* [turn][butterfly]: the offset of the cost with 0 at both ends of the register */
} layout;

/* [input]: set for the elements whose survivor had 1 as its oldest bit. */
typedef short_mask decision[2];

/* One step's butterflies. Each pointer starts at the first that the known inputs allow. */
typedef struct {
    char *with_zero, *with_one; /* metrics, by their oldest bit */
    const char *cost;
    const uint16_t *prices;
    decision *decisions;
    size_t free_offsets, free_numbers; /* the bits that vary */
} butterflies;

/* Every state is within `memory` steps of the best, and metrics drift between normalizations. */
static int32_t top_level(const dt_viterbi_code *code) {
    return INT16_MAX / (int32_t)(code->outputs * (code->memory + NORMALIZE_EVERY));
}

static size_t state_bytes(const dt_viterbi_code *code) {
    size_t address_bits = code->memory - LOG_SHORTS, vectors = (size_t)1 << address_bits;
    return (vectors + ((size_t)1 << code->outputs) + code->outputs) * sizeof(vshort) +
           address_bits * vectors / 2 * sizeof(uint16_t);
}

static size_t row_bytes(const dt_viterbi_code *code) { return ((size_t)1 << code->memory) / 8; }

DT_INLINE layout layout_of(const dt_viterbi_run *run) {
    layout memory = {.address_bits = run->code->memory - LOG_SHORTS, .metrics = run->state};
    memory.cost = memory.metrics + ((size_t)1 << memory.address_bits);
    memory.flips = memory.cost + ((size_t)1 << run->code->outputs);
    memory.prices = (uint16_t *)(memory.flips + run->code->outputs);
    return memory;
}

DT_INLINE decision *row_at(const dt_viterbi_run *run, size_t t, unsigned address_bits) {
    return (decision *)run->decisions + ((t & (run->window - 1)) << (address_bits - 1));
}

DT_INLINE uint32_t butterfly_of(uint32_t address, unsigned turn) {
    return (address & ((1U << turn) - 1)) | (address >> turn >> 1 << turn);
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
    uint16_t *prices = memory.prices;
    for (unsigned turn = 0; turn < memory.address_bits; turn++, prices += 1U << (memory.address_bits - 1)) {
        prices[0] = (uint16_t)(code->zero_label * sizeof(vshort));
        for (unsigned bit = 0; bit + 1 < memory.address_bits; bit++) {
            unsigned newer = bit < turn ? bit + memory.address_bits - turn : bit + 1 - turn;
            for (size_t number = 0, priced = 1U << bit; number < priced; number++)
                prices[priced + number] =
                    (uint16_t)(prices[number] ^ code->taps[code->memory - newer] * sizeof(vshort));
        }
    }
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

DT_INLINE vshort vector_at(const char *base, size_t offset) { return *(const vshort *)(base + offset); }

/* `newest` and `oldest` are what those inputs add to a price. If they are equal, two costs serve for four. */
DT_INLINE void add_compare_select(butterflies step, size_t newest, size_t oldest) {
    size_t at = 0, number = 0;
    do {
        size_t price = step.prices[number];
        vshort zero = vector_at(step.with_zero, at), one = vector_at(step.with_one, at);
        vshort from_zero[2] = {zero + vector_at(step.cost, price),
                               zero + vector_at(step.cost, price ^ newest)};
        vshort from_one[2] = {one + vector_at(step.cost, price ^ oldest),
                              one + vector_at(step.cost, price ^ oldest ^ newest)};
        zip_shorts(min_short(from_zero[0], from_one[0]), min_short(from_zero[1], from_one[1]),
                   (vshort *)(step.with_zero + at), (vshort *)(step.with_one + at));
        mark_greater(from_zero, from_one,
                     (short_mask *[]){&step.decisions[number][0], &step.decisions[number][1]});
        at = next_within(at, step.free_offsets);
    } while ((number = next_within(number, step.free_numbers)));
}

/* The oldest input is known, so there is nothing to compare. `oldest` is what its value adds to a price. */
DT_INLINE void extend(butterflies step, size_t newest, size_t oldest, bool is_one) {
    const char *metrics = is_one ? step.with_one : step.with_zero;
    size_t at = 0, number = 0;
    do {
        size_t price = step.prices[number] ^ oldest;
        vshort metric = vector_at(metrics, at);
        zip_shorts(metric + vector_at(step.cost, price), metric + vector_at(step.cost, price ^ newest),
                   (vshort *)(step.with_zero + at), (vshort *)(step.with_one + at));
        memset(step.decisions[number], is_one ? 0xFF : 0, sizeof(decision));
        at = next_within(at, step.free_offsets);
    } while ((number = next_within(number, step.free_numbers)));
}

/* `allowed` is by address. Out of line, the loops have the registers to themselves. */
__attribute__((noinline)) static void take_step(const dt_viterbi_run *run, size_t t, unsigned turn,
                                                state_set allowed) {
    const layout memory = layout_of(run);
    const size_t newest = run->code->taps[0] * sizeof(vshort);
    const size_t oldest = run->code->taps[run->code->memory] * sizeof(vshort);
    const uint32_t pivot = 1U << turn, unknown = ((1U << memory.address_bits) - 1) & ~allowed.known & ~pivot;
    const uint32_t first = butterfly_of(allowed.value, turn);
    const butterflies step = {.with_zero = (char *)(memory.metrics + (allowed.value & ~pivot)),
                              .with_one = (char *)(memory.metrics + (allowed.value | pivot)),
                              .cost = (const char *)memory.cost,
                              .prices = memory.prices + (turn << (memory.address_bits - 1)) + first,
                              .decisions = row_at(run, t, memory.address_bits) + first,
                              .free_offsets = unknown * sizeof(vshort),
                              .free_numbers = butterfly_of(unknown, turn)};
    if (allowed.known & pivot)
        extend(step, newest, allowed.value & pivot ? oldest : 0, allowed.value & pivot);
    else if (newest == oldest)
        add_compare_select(step, newest, newest);
    else
        add_compare_select(step, newest, oldest);
}

static void advance(const dt_viterbi_run *run, const dt_viterbi_chunk *chunk) {
    const dt_viterbi_code *code = run->code;
    const layout memory = layout_of(run);
    const unsigned lane = lane_of(run), bits = memory.address_bits;
    const dt_slice *arriving_known = chunk->known - LOG_SHORTS, *arriving_value = chunk->value - LOG_SHORTS;
    unsigned turn = (unsigned)(chunk->first % bits);
    state_set allowed = allowed_states(chunk, 0, code->memory, lane);
    allowed = (state_set){address_of(allowed.known, turn, bits), address_of(allowed.value, turn, bits)};

    for (size_t t = 0; t < chunk->steps; t++) {
        vshort base = {0};
        if (t % NORMALIZE_EVERY == 0) base -= splat_short(memory.metrics[allowed.value][0]);
        price_labels(&memory, chunk->levels + t * code->outputs * DT_MAX_LANES + lane, code->outputs, base);
        take_step(run, chunk->first + t, turn, allowed);
        allowed.known = (allowed.known & ~(1U << turn)) | (arriving_known[t] >> lane & 1U) << turn;
        allowed.value = (allowed.value & ~(1U << turn)) | (arriving_value[t] >> lane & 1U) << turn;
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
    } while ((others = (uint32_t)next_within(others, unknown)));
    return found;
}

/* Each step back changes one address bit, so the decision a few steps back is in one of a few cache lines. */
DT_INLINE void look_ahead(const dt_viterbi_run *run, size_t t, uint32_t address, unsigned turn,
                          unsigned bits) {
    uint32_t changing = 0, variant = 0;
    for (int i = 0; i < LOOK_AHEAD; i++, turn = (turn ? turn : bits) - 1) changing |= 1U << turn;
    decision *row = row_at(run, t - LOOK_AHEAD, bits) + butterfly_of(address & ~changing, turn);
    changing = butterfly_of(changing, turn) & ~(uint32_t)(CACHE_LINE / sizeof(decision) - 1);
    do __builtin_prefetch(row + variant);
    while ((variant = (uint32_t)next_within(variant, changing)));
}

static void trace_back(const dt_viterbi_run *run, const dt_viterbi_chunk *latest, size_t oldest) {
    const layout memory = layout_of(run);
    const unsigned lane = lane_of(run), bits = memory.address_bits;
    const size_t end = latest->first + latest->steps;
    if (bits == 0 || bits > DT_VITERBI_MAX_MEMORY) __builtin_unreachable();
    unsigned turn = (unsigned)(end % bits);
    uint32_t state =
        best_state(&memory, allowed_states(latest, latest->steps, run->code->memory, lane), turn);
    uint32_t address = address_of(state, turn, bits), element = state % SHORTS;
    for (size_t t = end; t-- > oldest;) {
        turn = turn > 0 ? turn - 1 : bits - 1;
        if (run->code->memory > CACHED_MEMORY && t >= LOOK_AHEAD) look_ahead(run, t, address, turn, bits);
        uint32_t input = element & 1;
        element = ((address >> turn & 1) << LOG_SHORTS | element) >> 1;
        address &= ~(1U << turn);
        address |= ((uint32_t)row_at(run, t, bits)[butterfly_of(address, turn)][input] >> element & 1U)
                   << turn;
        if (t < run->data_steps)
            run->decoded[t] = (dt_slice)((run->decoded[t] & ~(1U << lane)) | input << lane);
    }
}

DT_KERNELS(dt_viterbi_across_states) = {
    {true, top_level, state_bytes, row_bytes, start, advance, trace_back}};
