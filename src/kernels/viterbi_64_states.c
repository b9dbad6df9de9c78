/* Viterbi's algorithm for the usual codes of constraint length 7, with the metrics in registers.
 *
 * A step waits for the one before it, so several frames advance together to keep the processor busy. The
 * decisions of all frames lie side by side, and are traced back with a frame in each lane. */
#include "kernels/viterbi_register.h"

enum {
    MEMORY = 6,
    STATES = 1 << MEMORY,
    VECTORS = STATES / SHORTS,
    HALF = VECTORS / 2,
    TOGETHER = 8 / VECTORS, /* frames */
    NORMALIZE_EVERY = 8,
    /* In units of a step's largest cost: the spread of the metrics, their drift, and room for `barred`. */
    RANGE = 2 * MEMORY + NORMALIZE_EVERY + 4,
};

typedef struct {
    vshort metrics[DT_MAX_LANES][VECTORS];
    /* +1 where the output is 1 and -1 where it is 0, with 0 at both ends of the register. A 1 at either end
     * turns every output over, so one cost and its negative serve the butterfly. */
    vshort signs[DT_VITERBI_REGISTER_OUTPUTS][HALF];
} layout;

/* Bit s of [input][lane] is set if the survivor into state 2 s + input had 1 as its oldest bit. */
typedef uint32_t row[2][DT_MAX_LANES];

static int32_t top_level(const dt_viterbi_code *code) { return INT16_MAX / (RANGE * (int32_t)code->outputs); }

static size_t state_bytes(const dt_viterbi_code *code) {
    (void)code;
    return sizeof(layout);
}

static size_t row_bytes(const dt_viterbi_code *code) {
    (void)code;
    return sizeof(row);
}

DT_INLINE row *row_at(const dt_viterbi_run *run, size_t t) {
    return (row *)run->decisions + (t & (run->window - 1));
}

static void start(const dt_viterbi_run *run) {
    layout *memory = run->state;
    memset(memory->metrics, 0, sizeof memory->metrics);
    for (uint32_t state = 0; state < STATES / 2; state++) {
        unsigned label = run->code->zero_label ^ taps_of(run->code, state);
        for (unsigned j = 0; j < run->code->outputs; j++)
            memory->signs[j][state / SHORTS][state % SHORTS] = label >> j & 1 ? 1 : UINT16_MAX;
    }
}

DT_INLINE short_mask *part_of(uint32_t *word, size_t part) {
    return (short_mask *)word + (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? HALF - 1 - part : part);
}

/* One frame's step. `levels` and `decisions` point at its lane. */
DT_INLINE void step(vshort metrics[VECTORS], vshort (*signs)[HALF], const uint32_t *levels, unsigned outputs,
                    uint32_t *decisions) {
    vshort next[VECTORS];
    DT_UNROLL
    for (size_t v = 0; v < HALF; v++) {
        vshort cost = splat_pair(levels[0]) * signs[0][v];
        for (size_t j = 1; j < outputs; j++) cost += splat_pair(levels[j * DT_MAX_LANES]) * signs[j][v];
        vshort from_zero[2] = {metrics[v] + cost, metrics[v] - cost};
        vshort from_one[2] = {metrics[HALF + v] - cost, metrics[HALF + v] + cost};
        zip_shorts(min_short(from_zero[0], from_one[0]), min_short(from_zero[1], from_one[1]), &next[2 * v],
                   &next[2 * v + 1]);
        mark_greater(from_zero, from_one,
                     (short_mask *[]){part_of(decisions, v), part_of(decisions + DT_MAX_LANES, v)});
    }
    DT_UNROLL
    for (size_t v = 0; v < VECTORS; v++) metrics[v] = next[v];
}

DT_INLINE void normalize(vshort metrics[VECTORS]) {
    vshort first = splat_short(metrics[0][0]);
    DT_UNROLL
    for (size_t v = 0; v < VECTORS; v++) metrics[v] -= first;
}

/* Lifts the states that contradict a known oldest bit above every rival. */
DT_INLINE void bar_wrong_half(vshort metrics[VECTORS], unsigned known, unsigned value) {
    const uint32_t open = 0x80008000, barred = (INT16_MAX - INT16_MAX / RANGE) * 0x10001U;
    static const uint32_t floors[3][2] = {{open, open}, {open, barred}, {barred, open}};
    DT_UNROLL
    for (size_t v = 0; v < VECTORS; v++)
        metrics[v] = max_short(metrics[v], splat_pair(floors[known + value][v / HALF]));
}

DT_INLINE void advance_together(const dt_viterbi_run *run, const dt_viterbi_chunk *chunk, unsigned first_lane,
                                unsigned outputs, bool any_known) {
    layout *memory = run->state;
    const dt_slice *known = chunk->known - MEMORY, *value = chunk->value - MEMORY;
    const uint32_t *levels = chunk->levels + first_lane;
    row *rows = row_at(run, chunk->first);
    vshort metrics[TOGETHER][VECTORS], signs[DT_VITERBI_REGISTER_OUTPUTS][HALF];
    DT_UNROLL
    for (size_t v = 0; v < (size_t)TOGETHER * VECTORS; v++)
        metrics[v / VECTORS][v % VECTORS] = memory->metrics[first_lane + v / VECTORS][v % VECTORS];
    memcpy(signs, memory->signs, outputs * sizeof *signs);

    for (size_t t = 0, steps = chunk->steps; t < steps; t++, levels += (size_t)outputs * DT_MAX_LANES) {
        if (t % NORMALIZE_EVERY == 0) {
            DT_UNROLL
            for (unsigned f = 0; f < TOGETHER; f++) normalize(metrics[f]);
        }
        DT_UNROLL
        for (unsigned f = 0; f < TOGETHER; f++) {
            unsigned lane = first_lane + f;
            if (any_known) bar_wrong_half(metrics[f], known[t] >> lane & 1U, value[t] >> lane & 1U);
            step(metrics[f], signs, levels + f, outputs, &rows[t][0][lane]);
        }
    }
    DT_UNROLL
    for (size_t v = 0; v < (size_t)TOGETHER * VECTORS; v++)
        memory->metrics[first_lane + v / VECTORS][v % VECTORS] = metrics[v / VECTORS][v % VECTORS];
}

static void advance(const dt_viterbi_run *run, const dt_viterbi_chunk *chunk) {
    for (unsigned lane = 0; lane < DT_MAX_LANES; lane += TOGETHER) {
        if (!(run->lanes >> lane & dt_all_lanes(TOGETHER))) continue;
        if (run->code->outputs != 2)
            advance_together(run, chunk, lane, run->code->outputs, true);
        else if (chunk->any_known)
            advance_together(run, chunk, lane, 2, true);
        else
            advance_together(run, chunk, lane, 2, false);
    }
}

static uint32_t best_state(const vshort metrics[VECTORS], state_set allowed) {
    uint32_t others = 0, found = 0;
    int best = INT16_MAX + 1;
    do {
        uint32_t state = others | allowed.value;
        int metric = (int16_t)metrics[state / SHORTS][state % SHORTS];
        if (!is_better(metric, state, best, found)) continue;
        best = metric;
        found = state;
    } while ((others = (uint32_t)next_within(others, (STATES - 1) & ~allowed.known)));
    return found;
}

static void trace_back_lanes(const dt_viterbi_run *run, const dt_viterbi_chunk *latest, size_t oldest,
                             unsigned first_lane) {
    const layout *memory = run->state;
    const dt_viterbi_run at = *run;
    const unsigned others = ~((unsigned)dt_all_lanes(DT_LANES) << first_lane);
    vuint state = {0};
    for (unsigned i = 0, lane = first_lane; i < DT_LANES; i++, lane++)
        state[i] = best_state(memory->metrics[lane], allowed_states(latest, latest->steps, MEMORY, lane));
    for (size_t t = latest->first + latest->steps; t-- > oldest;) {
        row *decisions = row_at(&at, t);
        vint input = (vint)(state << 31) >> 31;
        vuint word = (vuint)pick_int(input, *(vint *)&(*decisions)[1][first_lane],
                                     *(vint *)&(*decisions)[0][first_lane]);
        state >>= 1;
        state |= (word >> state << (MEMORY - 1)) & STATES / 2;
        if (t < at.data_steps)
            at.decoded[t] = (dt_slice)((at.decoded[t] & others) | (unsigned)slice_of(input) << first_lane);
    }
}

static void trace_back(const dt_viterbi_run *run, const dt_viterbi_chunk *latest, size_t oldest) {
    for (unsigned lane = 0; lane < DT_MAX_LANES; lane += DT_LANES)
        if (run->lanes >> lane & dt_all_lanes(DT_LANES)) trace_back_lanes(run, latest, oldest, lane);
}

DT_KERNELS(dt_viterbi_64_states) = {{false, top_level, state_bytes, row_bytes, start, advance, trace_back}};
