/* The stage interface: a code (bits to bits), a modulation (bits to slots) or a channel (slots to samples).
 *
 * A stage is one file, named after it, that defines `const dt_stage_type dt_NAME_stage` and is listed under
 * `stage_sources` in Makefile.am. "Outer" and "up" mean towards the user's data, "inner" and "down" towards
 * the channel. A slot is a bit like any other: 1 is a pulse, and the channel reports ln P(y|0)/P(y|1).
 *
 * A stage gives either the plain callbacks, which see one frame as log ratios, or the batch callbacks, which
 * see every lane at once. A lane's results must never depend on the other lanes, or on an earlier frame. */
#ifndef DT_STAGES_STAGE_H
#define DT_STAGES_STAGE_H

#include "base/bits.h"
#include "base/limits.h"
#include "base/params.h"
#include "base/random.h"
#include "stages/trace.h"

typedef struct dt_stage dt_stage;

typedef enum { DT_CODE, DT_MODULATION, DT_CHANNEL } dt_stage_kind;

/* What the channel carries, as the link's modulation makes it. */
typedef struct {
    bool antipodal;      /* +1 for bit 0 and -1 for bit 1, where others send 0 and 1 */
    size_t live, period; /* only the first `live` of each `period` slots are simulated; equal if all are */
    size_t info_bits;
    double pulses; /* the mean number in a frame; every slot, if antipodal */
} dt_signal;

/* How a stage will be used. The engine fills the first group and the second's defaults. */
typedef struct {
    size_t n_in, n_out; /* n_in is whole blocks: the engine pads with zeros and says so in the prior */
    unsigned lanes;
    dt_form asked;    /* what the outer stage wants. DT_HARD means the likeliest symbols or sequence */
    bool gets_priors; /* `prior` may be set */
    bool gives_down;  /* an inner stage will use `down` */

    dt_form outer;  /* of `prior` and `up`; the engine converts if it is not `asked`. Default: `asked` */
    dt_form inner;  /* of `observed` and `down`. Default: DT_LOG, or DT_HARD with `wants_hard` */
    size_t scratch; /* bytes: for the batch, or with plain callbacks for each lane */
    /* Set by a modulation that decides each symbol of this many bits alone, among orthogonal signals. A sweep
     * then draws the decisions straight from the channel's `symbol_odds`. */
    unsigned orthogonal_bits;
} dt_plan;

/* Words of a block code in one frame, as of the latest iteration. */
typedef struct {
    uint32_t words, failed, wrong; /* wrong: accepted, but not what was sent */
} dt_word_counts;

/* One stage at work on one batch. Each worker thread has its own. */
typedef struct {
    const dt_stage *stage;
    size_t index; /* in the link's flat list */
    dt_plan plan;
    void *scratch;     /* aligned for vectors; keeps its contents between calls, and between batches */
    void *worker;      /* the stage's own, from `open` to `close` */
    dt_streams random; /* this stage's streams for the frames in hand */

    const dt_slice *in; /* n_in bits. While decoding: what was sent if `sent_is_known`, only for counting */
    dt_slice *out;      /* n_out bits or live slots */
    float *samples;     /* a channel's n_out; may be the same memory as up->soft */
    size_t used;        /* one lane: an encoder whose output varies in length sets how much is not filler */
    bool sent_is_known;

    dt_message *observed;    /* from below. A modulation may overwrite it when `fresh` */
    const dt_message *prior; /* from above, or NULL while nothing is known */
    dt_message *up;          /* extrinsic if soft: it leaves out the bit's own prior */
    dt_message *down;        /* extrinsic, or NULL if nobody will read it. Starts as "nothing known" */
    unsigned iteration;      /* from 0 in the nearest loop; at 0, forget what earlier calls learnt */
    bool fresh;              /* the first decode of these frames */
    bool up_unused;          /* nobody will read `up` this time, so it may be skipped */
    dt_slice active;         /* lanes whose results still matter */
    float blank;             /* a slot with a log ratio of this or more saw no light */

    /* Zeroed before each decode. A frame ends once every stage that `judges` calls it finished. */
    dt_slice finished, failed; /* failed: the stage knows that its output is wrong */
    dt_word_counts words[DT_MAX_LANES];

    dt_trace *trace;           /* set only in a replay, which has one lane */
    unsigned runs;             /* earlier decodes of these frames, for dt_trace_open */
    const atomic_bool *cancel; /* long loops poll dt_cancelled and may leave rubbish behind */
    dt_error *error;
    bool broken; /* see dt_pass_fail */
} dt_pass;

/* One frame, for the plain decode callback. Values are ln P(0)/P(1): +-INFINITY is certain, 0 is erased. */
typedef struct {
    const double *observed; /* n_out */
    const double *prior;    /* n_in; zeros while nothing is known */
    double *up;             /* n_in, zeroed. If plan.asked is DT_HARD, only signs count */
    double *down;           /* n_out, zeroed; may be left so */
    const uint8_t *sent;    /* n_in, or NULL; only for counting wrong words */
    void *scratch;          /* this lane's */
    dt_stream random;
    bool finished, failed;
    dt_word_counts words;
} dt_frame;

typedef struct {
    const char *name;
    dt_stage_kind kind;
    const char *summary; /* one line */
    const char *details; /* optional paragraph for the reference */
    const char *example; /* a Lua expression that runs */
    const dt_param *params;
    size_t state_size; /* of the zeroed `state` that setup fills */

    /* Checks what `params` cannot, builds tables, and sets the stage's traits. Messages need not name the
     * stage. `release` runs even after a failed setup. Both are optional. */
    bool (*setup)(dt_stage *stage, dt_error *error);
    void (*release)(dt_stage *stage);

    /* Bits or live slots for n_in bits (whole blocks), at worst. It never falls as n_in grows. */
    size_t (*length)(const dt_stage *stage, size_t n_in);
    /* Optional. The mean pulses and slots of a modulation's frame of uniform bits; `slots` arrives holding
     * the worst case with dead slots, and stays so unless the rate is to use a mean length. */
    void (*mean_frame)(const dt_stage *stage, size_t n_in, double *pulses, double *slots);
    /* Optional, where the length varies: the bits that a lone stage decodes from these n slots. */
    size_t (*bits_carried)(const dt_stage *stage, const uint8_t *slots, size_t n);
    /* Optional. Adds fields to `x:info()`: min_run, max_run, bits_per_pulse, states, edges, free_distance...
     */
    void (*describe)(const dt_stage *stage, dt_value *info);

    /* Optional. May be called several times, with different lanes. */
    bool (*plan)(const dt_stage *stage, dt_plan *plan, dt_error *error);
    /* Optional: resources of one worker. `close` runs for every pass whose `open` was called. */
    bool (*open)(dt_pass *pass, dt_error *error);
    void (*close)(dt_pass *pass);

    /* Batch callbacks. A channel's encode turns `in` into `samples`, and its decode those into `up` (DT_LOG).
     * Each iteration runs every `feed_back` from the outside in, then every `decode` from the inside out. */
    void (*encode)(dt_pass *pass);
    void (*decode)(dt_pass *pass);
    /* Optional: writes all of `down` from `prior`, for a stage that relays what others learn. It runs when
     * both are set, and also with no prior if the stage `knows_bits`. Such a stage's decode gets no `down`.
     */
    void (*feed_back)(dt_pass *pass);

    /* Plain callbacks, used where the batch ones are NULL. `out` arrives zeroed. */
    void (*encode_frame)(dt_pass *pass, const uint8_t *in, uint8_t *out);
    void (*decode_frame)(dt_pass *pass, dt_frame *frame);
    void (*transmit_frame)(dt_pass *pass, const uint8_t *slots, dt_stream *random, double *samples);
    void (*observe_frame)(dt_pass *pass, const double *samples, double *log_ratios);

    /* Channels. `tune` runs after setup on a copy whose `args` include the operating point, with `signal`
     * set; only tuned channels transmit. Messages name what is missing or impossible. */
    bool (*tune)(dt_stage *stage, dt_error *error);
    /* Optional: the exact chances that the largest of `order` slots is a wrong one, and that all are blank
     * (which is not also counted as wrong). False if this channel cannot say. */
    bool (*symbol_odds)(const dt_stage *stage, size_t order, double *wrong, double *erased);
    /* Optional: bits per symbol of `order` orthogonal signals, or per slot if antipodal. For dt.limit. */
    bool (*capacity)(const dt_stage *stage, size_t order, bool hard, double *bits, dt_error *error);

    const void *context; /* for types made at run time */
} dt_stage_type;

/* Immutable once set up, and shared by every thread. */
struct dt_stage {
    dt_object object;
    const dt_stage_type *type;
    dt_value args; /* checked, with defaults; read with dt_field_number and its kin */
    void *state;

    /* Traits, for setup to change. */
    dt_stage_kind kind;  /* the type's; a composite stage has its last part's */
    size_t block;        /* input comes in multiples of this. Default 1 */
    bool fixed;          /* in a link, exactly one block */
    double nominal_rate; /* bits in per bit or slot out, without tails or padding. Default 1 */
    unsigned iterations; /* that it asks of its link. Default 1 */
    bool uses_priors;    /* its output improves when it is given priors */
    bool teaches;        /* its decode writes `down` */
    bool knows_bits;     /* its feed_back has something to say before anything is decoded */
    bool judges;         /* it sets `finished` */
    bool wants_hard;     /* see dt_plan.inner */
    bool one_thread;     /* it may run only on the thread that made it */
    const char *warning; /* shown once, when the stage is made */

    /* Modulations. */
    size_t dead_slots;   /* the d that its efficiency is measured against */
    size_t live, period; /* see dt_signal; default 1 and 1. `length` counts live slots only */
    bool antipodal;
    size_t order; /* orthogonal signals per symbol, or 0 */

    /* Channels; `signal` only once tuned. */
    bool takes_bits; /* it may follow a code with no modulation between */
    dt_signal signal;
    float blank; /* see dt_pass; default INFINITY */

    /* A composite stage has no callbacks but setup and describe: it stands for its parts. */
    dt_stage *parts[DT_MAX_STAGES];
    size_t n_parts;
    unsigned loop_iterations; /* above 0, the parts iterate among themselves */
};

/* NULL on failure, with a message that starts "dt.NAME: ". Release with dt_stage_release. */
dt_stage *dt_stage_new(const dt_stage_type *type, const dt_value *args, dt_error *error);
/* Accepts NULL. */
void dt_stage_release(dt_stage *stage);
/* NULL unless the value is a stage. */
dt_stage *dt_stage_of(const dt_value *value);

/* A copy of the channel at an operating point, a table (or NULL) whose fields override its own. */
dt_stage *dt_channel_tune(const dt_stage *channel, const dt_value *point, dt_signal signal, dt_error *error);

/* For a composite's setup: adds a part, or makes one from `args`, which it takes over. */
bool dt_stage_add_part(dt_stage *stage, dt_stage *part, dt_error *error);
bool dt_stage_make_part(dt_stage *stage, const char *name, dt_value args, dt_error *error);

/* Built-in types, then those added at run time, which must outlive every stage. NULL past the end. */
const dt_stage_type *dt_stage_type_at(size_t index);
const dt_stage_type *dt_stage_type_find(const char *name);
bool dt_stage_type_add(const dt_stage_type *type, dt_error *error);

/* Run a planned pass through whichever callbacks its stage has; for the engine, and for stages that wrap
 * another. Open allocates `scratch`, and needs `stage`, `plan`, `cancel` and `error` set. */
bool dt_pass_plan(const dt_stage *stage, dt_plan *plan, dt_error *error);
size_t dt_pass_bytes(const dt_stage *stage, const dt_plan *plan);
bool dt_pass_open(dt_pass *pass);
void dt_pass_encode(dt_pass *pass);
void dt_pass_decode(dt_pass *pass);
void dt_pass_close(dt_pass *pass);
/* Runs one step with denormals flushed. False, with the pass's error set, if it failed or was cancelled. */
bool dt_pass_run(dt_pass *pass, void (*step)(dt_pass *pass));

/* The `length` of a stage that gives as many bits as it takes. */
size_t dt_same_length(const dt_stage *stage, size_t n_in);

/* Ends the run with an error, from inside a callback. */
#define dt_pass_fail(pass, ...) ((pass)->broken = true, dt_error_set((pass)->error, __VA_ARGS__))

static inline bool dt_cancelled(const dt_pass *pass) {
    return atomic_load_explicit(pass->cancel, memory_order_relaxed);
}

#endif
