#include "kernels/word_costs.h"

#include "kernels/vector.h"

/* The pattern costs of the latest blocks: at least twice the longest word. */
typedef struct {
    const dt_word_patterns *code;
    vfloat *costs;
    size_t mask;
} window;

DT_INLINE vfloat *block_costs(window recent, size_t block) {
    return recent.costs + (block & recent.mask) * recent.code->n_patterns;
}

DT_INLINE void add_block(window recent, size_t block, const vfloat *slots) {
    const dt_word_patterns *code = recent.code;
    vfloat *cost = block_costs(recent, block), least = {0};
    for (uint32_t pattern = 0; pattern < code->n_patterns; pattern++) {
        vfloat sum = {0};
        for (uint32_t i = code->first_pulse[pattern]; i < code->first_pulse[pattern + 1]; i++)
            sum += slots[block * code->q + code->pulses[i]];
        cost[pattern] = sum;
        least = vmin(least, sum);
    }
    for (uint32_t pattern = 0; pattern < code->n_patterns; pattern++) cost[pattern] -= least;
}

DT_INLINE size_t blocks_of(const dt_word_patterns *code, uint32_t word) {
    return code->first_block[word + 1] - code->first_block[word];
}

DT_INLINE vfloat word_cost(window recent, uint32_t word, size_t start) {
    const dt_word_patterns *code = recent.code;
    vfloat sum = {0};
    for (uint32_t i = code->first_block[word]; i < code->first_block[word + 1]; i++)
        sum += block_costs(recent, start++)[code->patterns[i]];
    return sum;
}

/* Zeros finish the last word, and empty blocks fill the frame. */
static vfloat ending_cost(window recent, uint32_t state, size_t bits, size_t blocks) {
    const dt_word_patterns *code = recent.code;
    size_t depth = code->depth[state];
    if (depth > bits || depth % code->p) return splat(DT_COST_BARRED);
    size_t start = (bits - depth) / code->p,
           end = start + (depth ? blocks_of(code, code->completion[state]) : 0);
    if (end > blocks) return splat(DT_COST_BARRED);
    vfloat sum = depth ? word_cost(recent, code->completion[state], start) : splat(0);
    for (; end < blocks; end++) sum += block_costs(recent, end)[0];
    return sum;
}

static void fill(const dt_word_patterns *given, const float *log_ratios, size_t blocks,
                 const dt_bit_trellis *trellis, float *scratch) {
    const dt_word_patterns code = *given;
    window recent = {&code, vectors(scratch), 1};
    while (recent.mask + 1 < 2 * (size_t)code.longest) recent.mask = 2 * recent.mask + 1;
    vfloat *row = vectors(trellis->table);
    size_t steps = trellis->steps, ended = 0;
    for (size_t t = 0, within = 1; t < steps; t++, within++, row += code.n_words + 1) {
        bool ends_block = within == code.p;
        if (ends_block) {
            add_block(recent, ended++, const_vectors(log_ratios));
            within = 0;
        }
        for (uint32_t word = 0; word < code.n_words; word++)
            row[word] = ends_block && blocks_of(&code, word) <= ended
                            ? word_cost(recent, word, ended - blocks_of(&code, word))
                            : splat(DT_COST_BARRED);
        row[code.n_words] = splat(0);
    }
    for (; ended < blocks; ended++) add_block(recent, ended, const_vectors(log_ratios));
    for (uint32_t state = 0; state < trellis->states; state++)
        row[state] = ending_cost(recent, state, steps, blocks);
}

DT_KERNELS(dt_word_cost_kernels) = {fill};
