#include "stages/modulations/multilevel_decoder.h"

#include <math.h>

/* Certainty is cut to this, so that float sums of costs still tell the other slots' values apart. */
static const float strongest = 1e4F;

/* The scratch holds two rows of path costs, a row for the trace, then each state's best edge in for the last
 * lambda steps. */
size_t dt_multilevel_scratch_bytes(const dt_multilevel_code *code, size_t lambda) {
    return code->trellis.states * (2 * sizeof(float) + (lambda + 1) * sizeof(uint32_t));
}

static float *costs_at(const dt_multilevel_job *job, size_t t) {
    return (float *)job->scratch + t % 2 * job->code->trellis.states;
}

static uint32_t *survivor_row(const dt_multilevel_job *job, size_t row) {
    return (uint32_t *)job->scratch + (2 + row) * job->code->trellis.states;
}

static float smaller(float a, float b) { return a < b ? a : b; }

/* ln P(0)/P(1) for one level of step t, from the best word of each value among those that remain possible. */
static float level_ratio(const dt_multilevel_job *job, size_t t, unsigned level) {
    const dt_multilevel_code *code = job->code;
    const size_t time = t + (code->trellis.outputs - 1 - level) * job->lambda;
    unsigned known = 0;
    unsigned open = 0;
    for (unsigned other = 0; other < code->trellis.outputs; other++) {
        const ptrdiff_t step = dt_multilevel_step(code, job->lambda, time, other);
        if (step < 0 || (size_t)step >= job->steps) continue;
        if (other < level)
            known |= code->trellis.label[job->edges[step]] & dt_level_bit(code, other);
        else
            open |= dt_level_bit(code, other);
    }

    float slots[DT_MAX_WORD_SLOTS] = {0};
    for (size_t i = 0; i < code->length; i++)
        slots[i] =
            -smaller(-smaller(job->slots[(time * code->length + i) * job->stride], strongest), strongest);
    float best[2] = {INFINITY, INFINITY};
    unsigned choice = 0;
    do {
        float cost = 0;
        for (uint64_t pulses = code->words[known | choice]; pulses; pulses &= pulses - 1)
            cost += slots[__builtin_ctzll(pulses)];
        const bool one = choice & dt_level_bit(code, level);
        best[one] = smaller(best[one], cost);
        choice = (choice - open) & open; /* the next subset */
    } while (choice);
    return best[1] - best[0];
}

static void weigh_labels(const dt_multilevel_job *job, size_t t, float *label_costs) {
    const unsigned levels = job->code->trellis.outputs;
    label_costs[0] = 0;
    for (unsigned level = levels; level-- > 0;) {
        const unsigned bit = dt_level_bit(job->code, level);
        const float ratio = level_ratio(job, t, level);
        job->levels[(t * levels + level) * job->stride] = ratio;
        for (unsigned label = 0; label < bit; label++) label_costs[bit + label] = label_costs[label] + ratio;
    }
}

/* Adds, compares and selects, and returns the best state. */
static uint32_t advance(const dt_multilevel_job *job, size_t t, const float *label_costs) {
    const dt_trellis *trellis = &job->code->trellis;
    const float *now = costs_at(job, t);
    float *next = costs_at(job, t + 1);
    uint32_t *survivors = survivor_row(job, t % job->lambda);
    const uint32_t edge_stride =
        t + trellis->tail < job->steps ? 1 : 1U << trellis->inputs; /* the tail is zeros */
    for (uint32_t state = 0; state < trellis->states; state++) next[state] = INFINITY;
    for (uint32_t edge = 0; edge < trellis->states << trellis->inputs; edge += edge_stride) {
        const float cost = now[edge >> trellis->inputs] + label_costs[trellis->label[edge]];
        const uint32_t to = trellis->next[edge];
        survivors[to] = cost < next[to] ? edge : survivors[to];
        next[to] = smaller(cost, next[to]);
    }
    uint32_t best = 0;
    for (uint32_t state = 1; state < trellis->states; state++)
        if (next[state] < next[best]) best = state;
    const float least = next[best];
    for (uint32_t state = 0; state < trellis->states; state++) next[state] -= least;
    return best;
}

/* Writes the best path's last lambda steps. Later steps revise all but the oldest, which is now decided. */
static void trace_back(const dt_multilevel_job *job, size_t t, uint32_t state) {
    size_t row = t % job->lambda;
    for (size_t back = 0; back < job->lambda && back <= t; back++) {
        job->edges[t - back] = survivor_row(job, row)[state];
        state = job->edges[t - back] >> job->code->trellis.inputs;
        row = (row ? row : job->lambda) - 1;
    }
}

static void record_step(const dt_multilevel_job *job, size_t t) {
    const dt_trellis *trellis = &job->code->trellis;
    const float *costs = costs_at(job, t + 1);
    const uint32_t *survivors = survivor_row(job, t % job->lambda);
    uint32_t *from = survivor_row(job, job->lambda);
    for (uint32_t state = 0; state < trellis->states; state++)
        from[state] = isinf(costs[state]) ? DT_NO_STATE : survivors[state] >> trellis->inputs;
    if (t == 0) dt_trace_time(job->record, 0, costs_at(job, 0), NULL);
    dt_trace_time(job->record, t + 1, costs, from);
}

void dt_multilevel_decode_step(const dt_multilevel_job *job, size_t t) {
    float label_costs[1 << DT_MAX_CODE_OUTPUTS];
    for (uint32_t state = 0; t == 0 && state < job->code->trellis.states; state++)
        costs_at(job, 0)[state] = state ? INFINITY : 0;
    weigh_labels(job, t, label_costs);
    trace_back(job, t, advance(job, t, label_costs));
    if (job->record) record_step(job, t);
}
