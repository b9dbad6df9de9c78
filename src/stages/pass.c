/* Runs a stage on a batch. Plain callbacks are served one lane at a time. */
#include "base/arena.h"
#include "stages/message.h"
#include "stages/stage.h"

#include <stdlib.h>
#include <string.h>

/* Where plain callbacks find one frame, after every lane's scratch. */
typedef struct {
    double *observed, *down, *prior, *up;
    uint8_t *in, *out;
} plain_buffers;

static bool has_plain_callbacks(const dt_stage_type *type) { return !type->encode || !type->decode; }
static size_t lane_stride(const dt_plan *plan) { return dt_aligned_size(plan->scratch); }

static size_t scratch_bytes(const dt_stage *stage, const dt_plan *plan) {
    return lane_stride(plan) * (stage->type->decode ? 1 : plan->lanes);
}

static plain_buffers buffers_of(const dt_pass *pass) {
    size_t n_in = pass->plan.n_in, n_out = pass->plan.n_out;
    plain_buffers buffers;
    buffers.observed = (double *)((char *)pass->scratch + scratch_bytes(pass->stage, &pass->plan));
    buffers.down = buffers.observed + n_out;
    buffers.prior = buffers.down + n_out;
    buffers.up = buffers.prior + n_in;
    buffers.in = (uint8_t *)(buffers.up + n_in);
    buffers.out = buffers.in + n_in;
    return buffers;
}

bool dt_pass_plan(const dt_stage *stage, dt_plan *plan, dt_error *error) {
    plan->outer = plan->asked;
    plan->inner = stage->wants_hard ? DT_HARD : DT_LOG;
    plan->scratch = 0;
    plan->orthogonal_bits = 0;
    if (!stage->type->plan || stage->type->plan(stage, plan, error)) return true;
    dt_error cause = *error;
    return dt_fail(error, "dt.%s: %s", stage->type->name, cause.text);
}

size_t dt_pass_bytes(const dt_stage *stage, const dt_plan *plan) {
    size_t plain = (2 * sizeof(double) + 1) * (plan->n_in + plan->n_out);
    return scratch_bytes(stage, plan) + (has_plain_callbacks(stage->type) ? plain : 0);
}

bool dt_pass_open(dt_pass *pass) {
    pass->scratch = dt_allocate(1, dt_pass_bytes(pass->stage, &pass->plan), pass->error);
    return pass->scratch && (!pass->stage->type->open || pass->stage->type->open(pass, pass->error));
}

void dt_pass_close(dt_pass *pass) {
    if (pass->scratch && pass->stage->type->close) pass->stage->type->close(pass);
    free(pass->scratch);
    pass->scratch = NULL;
}

static void encode_lane(dt_pass *pass, unsigned lane) {
    plain_buffers buffers = buffers_of(pass);
    size_t n_out = pass->plan.n_out;
    dt_lane_get(pass->in, pass->plan.n_in, lane, buffers.in);
    if (pass->stage->kind == DT_CHANNEL) {
        dt_stream random = dt_stream_of_lane(&pass->random, lane);
        pass->stage->type->transmit_frame(pass, buffers.in, &random, buffers.observed);
        for (size_t i = 0; i < n_out; i++)
            pass->samples[i * pass->plan.lanes + lane] = (float)buffers.observed[i];
        return;
    }
    memset(buffers.out, 0, n_out);
    pass->stage->type->encode_frame(pass, buffers.in, buffers.out);
    dt_lane_put(pass->out, n_out, lane, buffers.out);
}

static void observe_lane(dt_pass *pass, unsigned lane) {
    plain_buffers buffers = buffers_of(pass);
    for (size_t i = 0; i < pass->plan.n_out; i++)
        buffers.observed[i] = pass->samples[i * pass->plan.lanes + lane];
    pass->stage->type->observe_frame(pass, buffers.observed, buffers.up);
    dt_message_put_lane(pass->up, lane, pass->plan.lanes, buffers.up);
}

static void decode_lane(dt_pass *pass, unsigned lane) {
    plain_buffers buffers = buffers_of(pass);
    const dt_plan *plan = &pass->plan;
    memset(buffers.down, 0, (plan->n_out + 2 * plan->n_in) * sizeof(double));
    dt_message_get_lane(pass->observed, lane, plan->lanes, buffers.observed);
    if (pass->prior) dt_message_get_lane(pass->prior, lane, plan->lanes, buffers.prior);
    if (pass->sent_is_known) dt_lane_get(pass->in, plan->n_in, lane, buffers.in);
    dt_frame frame = {.observed = buffers.observed,
                      .prior = buffers.prior,
                      .up = buffers.up,
                      .down = buffers.down,
                      .sent = pass->sent_is_known ? buffers.in : NULL,
                      .scratch = (char *)pass->scratch + lane * lane_stride(plan),
                      .random = dt_stream_of_lane(&pass->random, lane)};
    pass->stage->type->decode_frame(pass, &frame);
    dt_message_put_lane(pass->up, lane, plan->lanes, buffers.up);
    if (pass->down) dt_message_put_lane(pass->down, lane, plan->lanes, buffers.down);
    if (frame.finished) pass->finished |= dt_lane_bit(lane);
    if (frame.failed) pass->failed |= dt_lane_bit(lane);
    pass->words[lane] = frame.words;
}

static void each_active_lane(dt_pass *pass, void (*run)(dt_pass *, unsigned)) {
    for (unsigned lane = 0; lane < pass->plan.lanes && !pass->broken && !dt_cancelled(pass); lane++)
        if (pass->active & dt_lane_bit(lane)) run(pass, lane);
}

void dt_pass_encode(dt_pass *pass) {
    pass->used = pass->plan.n_out;
    if (pass->stage->type->encode)
        pass->stage->type->encode(pass);
    else
        each_active_lane(pass, encode_lane);
}

void dt_pass_decode(dt_pass *pass) {
    pass->finished = pass->failed = 0;
    memset(pass->words, 0, sizeof pass->words);
    if (pass->stage->type->decode)
        pass->stage->type->decode(pass);
    else
        each_active_lane(pass, pass->stage->kind == DT_CHANNEL ? observe_lane : decode_lane);
}

bool dt_pass_run(dt_pass *pass, void (*step)(dt_pass *pass)) {
    unsigned long mode = dt_cpu_flush_denormals();
    step(pass);
    dt_cpu_restore_denormals(mode);
    return !pass->broken && (!dt_cancelled(pass) || dt_fail(pass->error, "interrupted"));
}
