#include "stages/plugin_stage.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_PARAMS = 64, MAX_STATE = 1 << 30 };

typedef struct {
    dt_stage_type type;
    dt_param params[MAX_PARAMS + 1];
} adapted_type;

typedef struct {
    dt_plugin_traits traits;
    bool set_up;
    max_align_t theirs[];
} adapted_state;

/* The plugin sees only the first member. */
typedef struct {
    dt_plugin_call shown;
    const dt_stage *stage;
    const dt_pass *pass; /* NULL during setup */
    dt_stream *random;   /* NULL where there are no random numbers */
    dt_error *error;
    bool failed;
} host_call;

static const dt_value *argument(const dt_plugin_call *call, const char *name) {
    return dt_field(&((const host_call *)call)->stage->args, name);
}

static bool host_has(const dt_plugin_call *call, const char *name) { return argument(call, name) != NULL; }

static double host_number(const dt_plugin_call *call, const char *name) {
    const dt_value *value = argument(call, name);
    if (!value) return 0;
    return value->kind == DT_BOOLEAN ? value->boolean : value->number;
}

static const char *host_string(const dt_plugin_call *call, const char *name) {
    const dt_value *value = argument(call, name);
    return value && value->kind == DT_STRING ? value->string : NULL;
}

static size_t host_list(const dt_plugin_call *call, const char *name, double *numbers, size_t capacity) {
    const dt_value *value = argument(call, name);
    size_t n = value ? value->n_items : 0;
    for (size_t i = 0; i < n && i < capacity; i++) numbers[i] = value->items[i].number;
    return n;
}

DT_PRINTF(2) static bool host_fail(dt_plugin_call *call, const char *format, ...) {
    host_call *self = (host_call *)call;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(self->error->text, sizeof self->error->text, format, arguments);
    va_end(arguments);
    self->failed = true;
    return false;
}

static double draw(dt_plugin_call *call, double (*from)(dt_stream *)) {
    dt_stream *random = ((host_call *)call)->random;
    if (random) return from(random);
    host_fail(call, "only transmit and decode may draw random numbers");
    return 0.5;
}

static double host_uniform(dt_plugin_call *call) { return draw(call, dt_stream_uniform); }
static double host_normal(dt_plugin_call *call) { return draw(call, dt_stream_normal); }

static bool host_cancelled(const dt_plugin_call *call) {
    const dt_pass *pass = ((const host_call *)call)->pass;
    return pass && dt_cancelled(pass);
}

static const dt_plugin_host host = {
    .size = sizeof host,
    .has = host_has,
    .number = host_number,
    .string = host_string,
    .list = host_list,
    .fail = host_fail,
    .uniform = host_uniform,
    .normal = host_normal,
    .cancelled = host_cancelled,
};

static const dt_plugin_stage *plugin_of(const dt_stage *stage) { return stage->type->context; }

static host_call begin(const dt_stage *stage, dt_error *error) {
    adapted_state *state = stage->state;
    return (host_call){{sizeof(dt_plugin_call), &host, state->theirs, NULL}, .stage = stage, .error = error};
}

static host_call begin_frame(dt_pass *pass, void *scratch, dt_stream *random) {
    host_call call = begin(pass->stage, pass->error);
    call.shown.scratch = scratch;
    call.pass = pass;
    call.random = random;
    return call;
}

static void end_frame(dt_pass *pass, const host_call *call) {
    if (!call->failed) return;
    char context[80];
    snprintf(context, sizeof context, "dt.%s", pass->stage->type->name);
    if (!pass->broken) dt_error_within(pass->error, context);
    pass->broken = true;
}

static bool check_lists(const dt_stage *stage, dt_error *error) {
    for (size_t i = 0; i < stage->args.n_fields; i++) {
        const dt_value *list = &stage->args.fields[i];
        bool numbers = list->n_fields == 0;
        for (size_t j = 0; j < list->n_items; j++) numbers &= list->items[j].kind == DT_NUMBER;
        if (!numbers)
            return dt_fail(error, "%s must be a list of numbers, got %s", list->name,
                           dt_value_brief(list).text);
    }
    return true;
}

static bool setup(dt_stage *stage, dt_error *error) {
    if (!check_lists(stage, error)) return false;
    dt_plugin_traits *traits = dt_traits_start(stage);
    host_call call = begin(stage, error);
    ((adapted_state *)stage->state)->set_up = true;
    dt_error_set(error, "the plugin's setup failed, and gave no reason");
    if (plugin_of(stage)->setup && (!plugin_of(stage)->setup(&call.shown, traits) || call.failed))
        return false;
    return dt_traits_apply(stage, error);
}

static void release(dt_stage *stage) {
    adapted_state *state = stage->state;
    if (state && state->set_up && plugin_of(stage)->release) plugin_of(stage)->release(state->theirs);
}

static void encode_frame(dt_pass *pass, const uint8_t *in, uint8_t *out) {
    host_call call = begin_frame(pass, pass->scratch, NULL);
    plugin_of(pass->stage)->encode(&call.shown, in, pass->plan.n_in, out);
    end_frame(pass, &call);
}

static void decode_frame(dt_pass *pass, dt_frame *frame) {
    host_call call = begin_frame(pass, frame->scratch, &frame->random);
    dt_plugin_frame shown = {
        .size = sizeof shown,
        .n_in = pass->plan.n_in,
        .n_out = pass->plan.n_out,
        .observed = frame->observed,
        .prior = frame->prior,
        .up = frame->up,
        .down = frame->down,
        .iteration = pass->iteration,
        .sent = frame->sent,
    };
    plugin_of(pass->stage)->decode(&call.shown, &shown);
    frame->finished = shown.finished;
    frame->failed = shown.failed;
    frame->words = (dt_word_counts){shown.words, shown.failed_words, shown.wrong_words};
    end_frame(pass, &call);
}

static void transmit_frame(dt_pass *pass, const uint8_t *slots, dt_stream *random, double *samples) {
    host_call call = begin_frame(pass, pass->scratch, random);
    plugin_of(pass->stage)->transmit(&call.shown, slots, pass->plan.n_out, samples);
    end_frame(pass, &call);
}

static void observe_frame(dt_pass *pass, const double *samples, double *log_ratios) {
    host_call call = begin_frame(pass, pass->scratch, NULL);
    plugin_of(pass->stage)->observe(&call.shown, samples, pass->plan.n_out, log_ratios);
    end_frame(pass, &call);
}

static bool check_description(const dt_plugin_stage *stage, dt_error *error) {
    if (stage->size < sizeof *stage)
        return dt_fail(error, "a stage's size must be sizeof(dt_plugin_stage), got %u",
                       (unsigned)stage->size);
    if ((unsigned)stage->kind > DT_PLUGIN_CHANNEL) return dt_fail(error, "a stage is of an unknown kind");
    if (stage->state_size > MAX_STATE) return dt_fail(error, "a stage's state_size is above 1 GB");
    if (stage->kind == DT_PLUGIN_CHANNEL)
        return (stage->transmit && stage->observe) || dt_fail(error, "a channel needs transmit and observe");
    return (stage->encode && stage->decode) || dt_fail(error, "a code or modulation needs encode and decode");
}

static bool adapt_params(const dt_plugin_param *from, dt_param *to, dt_error *error) {
    static const dt_param_type types[] = {DT_PARAM_INTEGER, DT_PARAM_NUMBER, DT_PARAM_BOOLEAN,
                                          DT_PARAM_STRING, DT_PARAM_TABLE};
    for (size_t i = 0; from && from[i].name; i++) {
        const dt_plugin_param *p = &from[i];
        if (i == MAX_PARAMS) return dt_fail(error, "a stage may have at most %d parameters", MAX_PARAMS);
        if ((size_t)p->type >= DT_COUNT(types)) return dt_fail(error, "%s is of an unknown type", p->name);
        to[i] = (dt_param){p->name, types[p->type], p->required, p->fallback,           p->min,
                           p->max,  p->choices,     p->unit,     p->help ? p->help : ""};
    }
    return true;
}

dt_stage_type *dt_plugin_stage_adapt(const dt_plugin_stage *stage, dt_error *error) {
    static const dt_stage_kind kinds[] = {DT_CODE, DT_MODULATION, DT_CHANNEL};
    adapted_type *adapted = check_description(stage, error) ? dt_allocate(1, sizeof *adapted, error) : NULL;
    if (!adapted) return NULL;
    bool channel = stage->kind == DT_PLUGIN_CHANNEL;
    adapted->type = (dt_stage_type){
        .name = stage->name,
        .kind = kinds[stage->kind],
        .summary = stage->summary ? stage->summary : "",
        .details = stage->details,
        .example = stage->example,
        .params = adapted->params,
        .state_size = sizeof(adapted_state) + stage->state_size,
        .setup = channel ? NULL : setup,
        .tune = channel ? setup : NULL,
        .release = release,
        .encode_frame = channel ? NULL : encode_frame,
        .decode_frame = channel ? NULL : decode_frame,
        .transmit_frame = channel ? transmit_frame : NULL,
        .observe_frame = channel ? observe_frame : NULL,
        .context = stage,
    };
    dt_traits_complete_type(&adapted->type);
    if (adapt_params(stage->params, adapted->params, error) && dt_traits_check_type(&adapted->type, error))
        return &adapted->type;
    free(adapted);
    return NULL;
}
