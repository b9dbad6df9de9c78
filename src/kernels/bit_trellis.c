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

DT_INLINE void rescale(vfloat *metrics, size_t states, vfloat total) {
    vfloat scale = rescaler(total);
    for (size_t state = 0; state < states; state++) metrics[state] *= scale;
}

DT_INLINE bit_weights prior_at(const float *prior, size_t t) {
    return weigh(prior ? const_vectors(prior)[t] : splat(1), false);
}

static void backward(const dt_bit_trellis *given, const float *prior) {
    const dt_bit_trellis trellis = *given;
    size_t states = trellis.states;
    vfloat *beta = vectors(trellis.scratch) + trellis.steps * states, total = EMPTY_SUM;
    const vfloat *weight = vectors(trellis.table) + trellis.steps * trellis.columns;
    for (size_t state = 0; state < states; state++) total += beta[state] = weight[state];
    rescale(beta, states, total);
    for (size_t t = trellis.steps; t-- > 0 && !is_cancelled(&trellis);) {
        const vfloat *after = beta;
        bit_weights bit = prior_at(prior, t);
        beta -= states;
        weight -= trellis.columns;
        total = EMPTY_SUM;
        for (size_t state = 0; state < states; state++) {
            const uint32_t *next = trellis.next + 2 * state, *column = trellis.column + 2 * state;
            total += beta[state] = after[next[0]] * (weight[column[0]] * bit.of[0]) +
                                   after[next[1]] * (weight[column[1]] * bit.of[1]);
        }
        rescale(beta, states, total);
    }
}

/* The edges into state s are edges[first[s]] to edges[first[s + 1] - 1]. */
static void list_incoming(const dt_bit_trellis *trellis, uint32_t *first, uint32_t *edges) {
    memset(first, 0, (trellis->states + 2) * sizeof *first);
    for (uint32_t edge = 0; edge < 2 * trellis->states; edge++) first[trellis->next[edge] + 2]++;
    for (uint32_t state = 0; state < trellis->states; state++) first[state + 2] += first[state + 1];
    for (uint32_t edge = 0; edge < 2 * trellis->states; edge++)
        edges[first[trellis->next[edge] + 1]++] = edge;
}

static void map(const dt_bit_trellis *given, const float *prior, float *extrinsic, bool posterior) {
    const dt_bit_trellis trellis = *given;
    size_t states = trellis.states;
    vfloat *beta = vectors(trellis.scratch), *alpha = beta + (trellis.steps + 1) * states,
           *after = alpha + states;
    uint32_t *first = (uint32_t *)(after + states), *edges = first + states + 2;
    list_incoming(&trellis, first, edges);
    backward(&trellis, prior);
    for (size_t state = 0; state < states; state++) alpha[state] = splat(state == 0);
    for (size_t t = 0; !is_cancelled(&trellis); t++) {
        for (size_t state = 0; posterior && state < states; state++) beta[state] *= alpha[state];
        if (t == trellis.steps) return;
        const vfloat *weight = vectors(trellis.table) + t * trellis.columns;
        bit_weights bit = prior_at(prior, t);
        vfloat zero = EMPTY_SUM, one = EMPTY_SUM, total = EMPTY_SUM;
        beta += states;
        for (size_t state = 0; state < states; state++) {
            vfloat by_zero = {0}, by_one = {0};
            for (uint32_t i = first[state]; i < first[state + 1]; i++) {
                vfloat flow = alpha[edges[i] >> 1] * weight[trellis.column[edges[i]]];
                if (edges[i] & 1)
                    by_one += flow;
                else
                    by_zero += flow;
            }
            zero += by_zero * beta[state];
            one += by_one * beta[state];
            total += after[state] = by_zero * bit.of[0] + by_one * bit.of[1];
        }
        vectors(extrinsic)[t] = ratio_of(zero, one);
        vfloat scale = rescaler(total);
        for (size_t state = 0; state < states; state++) alpha[state] = after[state] * scale;
    }
}

DT_KERNELS(dt_bit_trellis_kernels) = {viterbi, likelihoods, map};
