/* Viterbi's algorithm on any trellis, with a frame in each lane and 32-bit metrics. */
#include "kernels/vector.h"
#include "kernels/viterbi.h"

/* A chunk moves a metric by at most 128 steps * 24 levels * TOP_LEVEL, which is below half of DEAD. */
enum { TOP_LEVEL = 8191, DEAD = DT_VITERBI_DEAD };

typedef struct {
    vint *now, *next; /* metrics */
    vint *label_cost, *input_cost;
    dt_slice *row; /* [state * inputs + b]: bit b of the index of the surviving edge */
} step_memory;

static size_t states_of(const dt_viterbi_code *code) { return (size_t)1 << code->memory; }

static int32_t top_level(const dt_viterbi_code *code) {
    (void)code;
    return TOP_LEVEL;
}

static size_t state_bytes(const dt_viterbi_code *code) {
    return (2 * states_of(code) + ((size_t)1 << code->outputs) + ((size_t)1 << code->inputs)) * sizeof(vint);
}

static size_t row_bytes(const dt_viterbi_code *code) {
    return states_of(code) * code->inputs * sizeof(dt_slice);
}

DT_INLINE step_memory memory_at(const dt_viterbi_run *run, size_t t) {
    size_t states = states_of(run->code);
    vint *state = run->state;
    return (step_memory){.now = state + t % 2 * states,
                         .next = state + (t + 1) % 2 * states,
                         .label_cost = state + 2 * states,
                         .input_cost = state + 2 * states + ((size_t)1 << run->code->outputs),
                         .row = (dt_slice *)run->decisions +
                                (t & (run->window - 1)) * states * run->code->inputs};
}

DT_INLINE vint least(vint a, vint b) { return pick_int(b < a, b, a); }

static void start(const dt_viterbi_run *run) {
    vint *metrics = run->state;
    for (size_t state = 0; state < states_of(run->code); state++)
        metrics[state] = splat_int(state ? DEAD : 0);
}

/* Brings the best metric to zero, so that no length of frame makes them drift. */
static void normalize(vint *metrics, size_t states) {
    vint best = splat_int(DEAD);
    for (size_t state = 0; state < states; state++) best = least(best, metrics[state]);
    for (size_t state = 0; state < states; state++)
        metrics[state] = pick_int(metrics[state] > DEAD / 2, splat_int(DEAD), metrics[state] - best);
}

DT_INLINE vint level_at(const uint32_t *levels, size_t i) {
    return *(const vint *)(levels + i * DT_MAX_LANES) >> 16;
}

DT_INLINE void price_labels(const dt_viterbi_chunk *chunk, size_t t, unsigned outputs, vint *cost) {
    cost[0] = splat_int(0);
    for (size_t j = 0, priced = 1; j < outputs; j++, priced *= 2) {
        vint level = level_at(chunk->levels, t * outputs + j);
        for (size_t label = 0; label < priced; label++) cost[priced + label] = cost[label] + level;
    }
}

static void price_inputs(const dt_viterbi_chunk *chunk, size_t t, unsigned inputs, vint *cost) {
    cost[0] = splat_int(0);
    for (size_t at = t * inputs, priced = 1; at < (t + 1) * inputs; at++, priced *= 2) {
        vint known = mask_of(chunk->known[at]), value = mask_of(chunk->value[at]);
        vint prior = chunk->priors ? level_at(chunk->priors, at) : splat_int(0);
        vint of_one = pick_int(known, ~value & DEAD, prior), of_zero = known & value & DEAD;
        for (size_t input = 0; input < priced; input++) {
            cost[priced + input] = cost[input] + of_one;
            cost[input] += of_zero;
        }
    }
}

/* The common case: one input, of which nothing is known. */
DT_INLINE void step_freely(const dt_viterbi_edge *edge, size_t states, step_memory at) {
    for (size_t state = 0; state < states; state++, edge += 2) {
        vint first = at.now[edge[0].from] + at.label_cost[edge[0].label];
        vint second = at.now[edge[1].from] + at.label_cost[edge[1].label];
        at.next[state] = least(first, second);
        at.row[state] = slice_of(second < first);
    }
}

static void step_in_general(const dt_viterbi_code *code, bool in_tail, step_memory at) {
    const dt_viterbi_edge *edge = code->edges;
    const unsigned inputs = code->inputs;
    for (size_t state = 0; state < states_of(code); state++) {
        vint best = splat_int(DEAD), survivor = {0};
        for (int32_t i = 0; i < 1 << inputs; i++, edge++) {
            if (in_tail && !edge->in_tail) continue;
            vint metric = at.now[edge->from] + at.label_cost[edge->label];
            if (!in_tail) metric += at.input_cost[edge->input];
            survivor = pick_int(metric < best, splat_int(i), survivor);
            best = least(best, metric);
        }
        at.next[state] = best;
        for (unsigned b = 0; b < inputs; b++)
            at.row[state * inputs + b] = slice_of((survivor & splat_int(1 << b)) != 0);
    }
}

static void advance(const dt_viterbi_run *run, const dt_viterbi_chunk *chunk) {
    const dt_viterbi_code *code = run->code;
    normalize(memory_at(run, chunk->first).now, states_of(code));
    for (size_t t = 0; t < chunk->steps; t++) {
        step_memory at = memory_at(run, chunk->first + t);
        bool in_tail = chunk->first + t >= run->data_steps;
        price_labels(chunk, t, code->outputs, at.label_cost);
        if (code->inputs == 1 && !chunk->priors && !chunk->known[t]) {
            step_freely(code->edges, states_of(code), at);
        } else {
            price_inputs(chunk, t, code->inputs, at.input_cost);
            step_in_general(code, in_tail, at);
        }
    }
}

DT_INLINE const dt_viterbi_edge *survivor_of(const dt_viterbi_edge *edges, unsigned inputs,
                                             const dt_slice *row, size_t state, unsigned lane) {
    size_t index = state << inputs;
    for (unsigned b = 0; b < inputs; b++) index |= (size_t)(row[state * inputs + b] >> lane & 1) << b;
    return &edges[index];
}

static vint best_states(const vint *metrics, size_t states) {
    vint best = metrics[0], where = {0};
    for (size_t state = 1; state < states; state++) {
        where = pick_int(metrics[state] < best, splat_int((int32_t)state), where);
        best = least(best, metrics[state]);
    }
    return where;
}

DT_INLINE void follow_survivors(const dt_viterbi_run *run, size_t oldest, size_t end, unsigned inputs) {
    const dt_viterbi_edge *edges = run->code->edges;
    uint32_t states[DT_LANES];
    vint best = best_states(memory_at(run, end).now, states_of(run->code));
    memcpy(states, &best, sizeof states);
    for (size_t t = end; t-- > oldest;) {
        const dt_slice *row = memory_at(run, t).row;
        unsigned bits[DT_VITERBI_MAX_INPUTS] = {0};
        DT_UNROLL
        for (unsigned lane = 0; lane < DT_LANES; lane++) {
            const dt_viterbi_edge *edge = survivor_of(edges, inputs, row, states[lane], lane);
            states[lane] = edge->from;
            for (unsigned i = 0; i < inputs; i++) bits[i] |= (edge->input >> i & 1U) << lane;
        }
        if (t >= run->data_steps) continue;
        for (unsigned i = 0; i < inputs; i++) run->decoded[t * inputs + i] = (dt_slice)bits[i];
    }
}

static void trace_back(const dt_viterbi_run *run, const dt_viterbi_chunk *latest, size_t oldest) {
    if (run->code->inputs == 1)
        follow_survivors(run, oldest, latest->first + latest->steps, 1);
    else
        follow_survivors(run, oldest, latest->first + latest->steps, run->code->inputs);
}

static void inspect(const dt_viterbi_run *run, size_t t, int32_t *metrics, uint32_t *from) {
    step_memory at = memory_at(run, t);
    for (size_t state = 0; state < states_of(run->code); state++) {
        metrics[state] = at.next[state][0];
        from[state] = survivor_of(run->code->edges, run->code->inputs, at.row, state, 0)->from;
    }
}

DT_KERNELS(dt_viterbi_across_frames) = {
    {false, top_level, state_bytes, row_bytes, start, advance, trace_back}, inspect};
