#include "kernels/bit_trellis.h"

#include "kernels/marginals.h"

static bool is_cancelled(const dt_bit_trellis *trellis) {
    return trellis->cancel && atomic_load_explicit(trellis->cancel, memory_order_relaxed);
}

/* Runs from the end: every state has two edges out, so a choice is one bit, however many edges come in. */
static void viterbi(const dt_bit_trellis *given, const float *prior, dt_slice *bits) {
    const dt_bit_trellis trellis = *given;
    size_t states = trellis.states;
    vfloat *later = vectors(trellis.scratch), *now = later + states, best = {0};
    dt_slice *choices = (dt_slice *)(now + states);
    memcpy(later, vectors(trellis.table) + trellis.steps * trellis.columns, states * sizeof *later);
    for (size_t t = trellis.steps; t-- > 0;) {
        if (is_cancelled(&trellis)) return;
        const vfloat *cost = vectors(trellis.table) + t * trellis.columns;
        vfloat belief = prior ? const_vectors(prior)[t] : splat(0), offset = best;
        vfloat against_zero = vmax(-belief, splat(0)), against_one = vmax(belief, splat(0));
        best = splat(DT_COST_BARRED);
        for (size_t state = 0; state < states; state++) {
            const uint32_t *next = trellis.next + 2 * state, *column = trellis.column + 2 * state;
            vfloat zero = (later[next[0]] - offset) + (cost[column[0]] + against_zero);
            vfloat one = (later[next[1]] - offset) + (cost[column[1]] + against_one);
            choices[t * states + state] = slice_of(one < zero);
            now[state] = vmin(one, zero);
            best = vmin(best, now[state]);
        }
        vfloat *spare = later;
        later = now;
        now = spare;
    }
    uint32_t path[DT_LANES] = {0};
    for (size_t t = 0; t < trellis.steps; t++) {
        unsigned slice = 0;
        for (unsigned lane = 0; lane < DT_LANES; lane++) {
            unsigned bit = choices[t * states + path[lane]] >> lane & 1;
            path[lane] = trellis.next[2 * path[lane] + bit];
            slice |= bit << lane;
        }
        bits[t] = (dt_slice)slice;
    }
}

static void likelihoods(const dt_bit_trellis *trellis) {
    vfloat *table = vectors(trellis->table);
    for (size_t i = 0, n = dt_bit_trellis_table(trellis); i < n; i++)
        table[i] = pick(table[i] < DT_COST_BARRED, likelihood_of(table[i]), splat(0));
}

/* An edge as byte offsets into rows of metrics and of likelihoods. */
typedef struct {
    uint32_t from, to, weight;
} branch;

typedef struct {
    uint32_t to, count[2];
} junction;

/* The edges in the order that each pass wants. Forwards: first those that are the only way into their state,
 * by bit; then the rest, by junction and bit. Short loops that never branch on the edge keep the pipes full.
 */
typedef struct {
    size_t states;
    const branch *by_source, *by_target;
    const junction *junctions;
    size_t alone[2], n_junctions;
} schedule;

/* The schedule of STPPM at d = 16, the papers' own code. As a constant it costs no index loads, which are
 * half the instructions of the same loops on any other machine. */
#define EDGE(from, to, weight)                                                                               \
    { (from) * sizeof(vfloat), (to) * sizeof(vfloat), (weight) * sizeof(vfloat) }
static const branch usual_by_source[] = {EDGE(0, 1, 11), EDGE(0, 4, 11), EDGE(1, 2, 11), EDGE(1, 3, 11),
                                         EDGE(2, 0, 0),  EDGE(2, 0, 1),  EDGE(3, 0, 2),  EDGE(3, 0, 3),
                                         EDGE(4, 5, 11), EDGE(4, 7, 11), EDGE(5, 0, 4),  EDGE(5, 6, 11),
                                         EDGE(6, 0, 5),  EDGE(6, 0, 6),  EDGE(7, 8, 11), EDGE(7, 9, 11),
                                         EDGE(8, 0, 7),  EDGE(8, 0, 8),  EDGE(9, 0, 9),  EDGE(9, 0, 10)};
static const branch usual_by_target[] = {EDGE(0, 1, 11), EDGE(1, 2, 11), EDGE(4, 5, 11), EDGE(7, 8, 11),
                                         EDGE(1, 3, 11), EDGE(0, 4, 11), EDGE(5, 6, 11), EDGE(4, 7, 11),
                                         EDGE(7, 9, 11), EDGE(2, 0, 0),  EDGE(3, 0, 2),  EDGE(5, 0, 4),
                                         EDGE(6, 0, 5),  EDGE(8, 0, 7),  EDGE(9, 0, 9),  EDGE(2, 0, 1),
                                         EDGE(3, 0, 3),  EDGE(6, 0, 6),  EDGE(8, 0, 8),  EDGE(9, 0, 10)};
static const junction usual_root = {0, {6, 5}};
#define USUAL_SCHEDULE ((schedule){10, usual_by_source, usual_by_target, &usual_root, {4, 5}, 1})

DT_INLINE vfloat *at(vfloat *row, uint32_t offset) { return (vfloat *)((char *)row + offset); }

static schedule make_schedule(const dt_bit_trellis *trellis, void *memory) {
    size_t states = trellis->states, edges = 2 * states;
    branch *by_source = memory, *by_target = by_source + edges;
    junction *junctions = (junction *)(by_target + edges);
    schedule plan = {states, by_source, by_target, junctions, {0, 0}, 0};
    uint32_t *place = (uint32_t *)(junctions + states); /* [2 * target + bit]: counts, then positions */
    memset(place, 0, edges * sizeof *place);
    for (size_t edge = 0; edge < edges; edge++) place[2 * (size_t)trellis->next[edge] + edge % 2]++;
    for (size_t i = 0; i < edges; i++) plan.alone[i % 2] += place[i] == 1 && place[i ^ 1] == 0;
    uint32_t next_alone[2] = {0, (uint32_t)plan.alone[0]},
             next_shared = (uint32_t)(plan.alone[0] + plan.alone[1]);
    for (uint32_t state = 0, *count = place; state < states; state++, count += 2) {
        if (count[0] + count[1] == 1) {
            uint32_t bit = count[1];
            count[bit] = next_alone[bit]++;
            continue;
        }
        junction joined = {state * sizeof(vfloat), {count[0], count[1]}};
        junctions[plan.n_junctions++] = joined;
        count[0] = next_shared;
        count[1] = next_shared + joined.count[0];
        next_shared += joined.count[0] + joined.count[1];
    }
    for (uint32_t edge = 0; edge < edges; edge++)
        by_target[place[2 * trellis->next[edge] + edge % 2]++] = by_source[edge] =
            (branch){edge / 2 * sizeof(vfloat), trellis->next[edge] * sizeof(vfloat),
                     trellis->column[edge] * sizeof(vfloat)};
    return plan;
}

/* The last step's rescaling rides on this step's bit weights, which saves a pass over the states. */
DT_INLINE bit_weights scaled_prior(const float *prior, size_t t, vfloat total) {
    vfloat scale = rescaler(vmax(total, splat(0x1p-90F)));
    bit_weights bit = {{scale, scale}};
    if (prior) bit.of[0] *= const_vectors(prior)[t];
    return bit;
}

DT_INLINE void backward(const dt_bit_trellis *given, schedule plan, const float *prior) {
    const dt_bit_trellis trellis = *given;
    size_t states = plan.states;
    vfloat *beta = vectors(trellis.scratch) + trellis.steps * states, total = EMPTY_SUM;
    vfloat *weight = vectors(trellis.table) + trellis.steps * trellis.columns;
    for (size_t state = 0; state < states; state++) total += beta[state] = weight[state];
    for (size_t t = trellis.steps; t-- > 0 && !is_cancelled(&trellis);) {
        vfloat *after = beta;
        bit_weights bit = scaled_prior(prior, t, total);
        beta -= states;
        weight -= trellis.columns;
        total = EMPTY_SUM;
        const branch *edge = plan.by_source;
        DT_UNROLL
        for (size_t state = 0; state < states; state++, edge += 2)
            total += beta[state] = *at(after, edge[0].to) * *at(weight, edge[0].weight) * bit.of[0] +
                                   *at(after, edge[1].to) * *at(weight, edge[1].weight) * bit.of[1];
    }
}

DT_INLINE void forward(const dt_bit_trellis *given, schedule plan, const float *prior, vfloat *extrinsic,
                       bool posterior) {
    const dt_bit_trellis trellis = *given;
    size_t states = plan.states;
    vfloat *beta = vectors(trellis.scratch), *alpha = beta + (trellis.steps + 1) * states,
           *after = alpha + states;
    vfloat *weight = vectors(trellis.table), total = splat(1);
    for (size_t state = 0; state < states; state++) alpha[state] = splat(state == 0);
    for (size_t t = 0; !is_cancelled(&trellis); t++, weight += trellis.columns) {
        for (size_t state = 0; posterior && state < states; state++) beta[state] *= alpha[state];
        if (t == trellis.steps) return;
        bit_weights bit = scaled_prior(prior, t, total);
        vfloat sum[2] = {EMPTY_SUM, EMPTY_SUM};
        const branch *edge = plan.by_target;
        beta += states;
        total = EMPTY_SUM;
        DT_UNROLL
        for (int b = 0; b < 2; b++) {
            DT_UNROLL
            for (size_t i = 0; i < plan.alone[b]; i++, edge++) {
                vfloat flow = *at(alpha, edge->from) * *at(weight, edge->weight);
                sum[b] += flow * *at(beta, edge->to);
                total += *at(after, edge->to) = flow * bit.of[b];
            }
        }
        for (size_t j = 0; j < plan.n_junctions; j++) {
            const junction *joined = &plan.junctions[j];
            vfloat flow[2] = {{0}, {0}};
            DT_UNROLL
            for (int b = 0; b < 2; b++) {
                DT_UNROLL
                for (size_t i = 0; i < joined->count[b]; i++, edge++)
                    flow[b] += *at(alpha, edge->from) * *at(weight, edge->weight);
                sum[b] += flow[b] * *at(beta, joined->to);
            }
            total += *at(after, joined->to) = flow[0] * bit.of[0] + flow[1] * bit.of[1];
        }
        extrinsic[t] = ratio_of(sum[0], sum[1]);
        vfloat *spare = alpha;
        alpha = after;
        after = spare;
    }
}

static void map(const dt_bit_trellis *trellis, const float *prior, float *extrinsic, bool posterior) {
    schedule plan =
        make_schedule(trellis, vectors(trellis->scratch) + (trellis->steps + 3) * trellis->states);
    if (DT_SPECIALIZE && !posterior && plan.states == USUAL_SCHEDULE.states &&
        memcmp(plan.by_source, usual_by_source, sizeof usual_by_source) == 0) {
        backward(trellis, USUAL_SCHEDULE, prior);
        forward(trellis, USUAL_SCHEDULE, prior, vectors(extrinsic), false);
        return;
    }
    backward(trellis, plan, prior);
    forward(trellis, plan, prior, vectors(extrinsic), posterior);
}

DT_KERNELS(dt_bit_trellis_kernels) = {viterbi, likelihoods, map};
