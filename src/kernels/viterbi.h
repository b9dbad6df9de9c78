/* Viterbi's algorithm on integer metrics, laid across the vector in three ways.
 *
 * Every method finds the cheapest path for the same integer levels, and of two equal paths into a state it
 * keeps the one from the lower state. So all of them, at every width, decide the same bits. */
#ifndef DT_KERNELS_VITERBI_H
#define DT_KERNELS_VITERBI_H

#include "base/bits.h"
#include "base/cpu.h"
#include "kernels/variants.h"

enum {
    DT_VITERBI_MAX_MEMORY = 15,
    DT_VITERBI_MAX_INPUTS = 8,
    DT_VITERBI_REGISTER_OUTPUTS = 8, /* the most that the methods for shift registers take */
    DT_VITERBI_CHUNK = 128,          /* steps */
    DT_VITERBI_DEAD = 1 << 26,       /* across frames, the metric of a state that no path reaches */
};

typedef struct {
    uint32_t from;
    uint16_t label; /* bit j is output j */
    uint8_t input;  /* bit i is the step's i-th input */
    bool in_tail;   /* the encoder takes it after the data end */
} dt_viterbi_edge;

typedef struct {
    unsigned inputs, outputs, memory; /* there are 2^memory states */
    dt_viterbi_edge *edges;           /* into each state: [state << inputs | i], by rising `from` */
    /* Of one shift register: the label when it is all zeros, and what a 1 adds at each age, the input's
     * first. */
    uint16_t zero_label, taps[DT_VITERBI_MAX_MEMORY + 1];
} dt_viterbi_code;

/* The frames being decoded. The memory is aligned for vectors, and sized by the method. */
typedef struct {
    const dt_viterbi_code *code;
    dt_slice lanes;    /* to decode */
    size_t data_steps; /* those after them are the tail */
    size_t window;     /* decisions are kept for this many steps: a power of two, no less than a chunk */
    void *state;       /* metrics and tables */
    void *decisions;   /* step t's are in row t mod window */
    dt_slice *decoded; /* [t * inputs + i], for data steps */
} dt_viterbi_run;

/* Steps first to first + steps - 1, which lie within one DT_VITERBI_CHUNK. Here t counts from `first`.
 * A level is what a 1 costs above a 0: a signed 16-bit number, held in both halves of its word. */
typedef struct {
    size_t first, steps;
    const uint32_t *levels; /* [(t * outputs + j) * DT_MAX_LANES + lane] */
    const uint32_t *priors; /* the same for the inputs, or NULL. Only `across_frames` reads them */
    /* [t * inputs + i], from t = -memory on. Before the frame and in its tail, inputs are known to be 0. */
    const dt_slice *known, *value;
    bool any_known;
} dt_viterbi_chunk;

typedef struct {
    bool one_lane; /* a run has just one */
    /* The largest level for which metrics cannot overflow. */
    int32_t (*top_level)(const dt_viterbi_code *code);
    size_t (*state_bytes)(const dt_viterbi_code *code);
    size_t (*row_bytes)(const dt_viterbi_code *code); /* of decisions; the same at every width */
    void (*start)(const dt_viterbi_run *run);
    void (*advance)(const dt_viterbi_run *run, const dt_viterbi_chunk *chunk);
    /* Decodes steps from `oldest` to the end of the latest chunk, back from the best state there. */
    void (*trace_back)(const dt_viterbi_run *run, const dt_viterbi_chunk *latest, size_t oldest);
} dt_viterbi_method;

/* Any trellis, with a frame in each lane. Takes the batch's lanes. */
typedef struct {
    dt_viterbi_method method;
    /* For a replay: lane 0's metrics now, and the states that they came from in step t. */
    void (*inspect)(const dt_viterbi_run *run, size_t t, int32_t *metrics, uint32_t *from);
} dt_viterbi_across_frames;
DT_DECLARE_KERNELS(dt_viterbi_across_frames);

/* One shift register of memory 6 or more, with its states across the vector. Takes dt_cpu_lanes(). */
typedef struct {
    dt_viterbi_method method;
} dt_viterbi_across_states;
DT_DECLARE_KERNELS(dt_viterbi_across_states);

/* The same for memory 6 where every generator taps both ends: the metrics never leave the registers. */
typedef struct {
    dt_viterbi_method method;
} dt_viterbi_64_states;
DT_DECLARE_KERNELS(dt_viterbi_64_states);

/* From log ratios to levels. Takes the batch's lanes; `scale` has a number for each. */
typedef struct {
    /* Chooses scales that bring the typical size of a lane's n log ratios to `typical_level`. */
    void (*choose_scale)(const float *soft, size_t n, float typical_level, float *scale);
    /* Level i comes from position source[i] of `soft`, or is 0 where that is negative. With no `source`,
     * it comes from position i. */
    void (*quantize)(const float *soft, const int32_t *source, size_t n, const float *scale, int32_t top,
                     uint32_t *levels);
} dt_viterbi_levels;
DT_DECLARE_KERNELS(dt_viterbi_levels);

#endif
