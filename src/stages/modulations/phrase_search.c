#include "stages/modulations/phrase_search.h"

#include "stages/message.h"

#include <math.h>
#include <string.h>

#define NO_PULSE UINT32_MAX
/* Certainties become finite, so that a sequence which breaks the rules still has a nearest legal one. */
#define SCORE_LIMIT 1e4
/* Added at random to break ties. */
#define DITHER 1e-6

/* A sequence that is the best at some reward per pulse. */
typedef struct {
    size_t pulses;
    double score;
} candidate;

static size_t spare_doubles(dt_phrase_rules rules) { return dt_ceil_div(rules.spare_bytes, sizeof(double)); }

void dt_phrase_plan(dt_phrase_rules rules, dt_plan *plan) {
    plan->scratch = (plan->n_in + spare_doubles(rules) + 2 * rules.slots) * sizeof(double) +
                    3 * rules.slots * sizeof(uint32_t);
}

static dt_phrase_search search_in(double *memory, const dt_pass *pass, dt_phrase_rules rules) {
    dt_phrase_search search = {.rules = rules, .pass = pass, .spare = memory};
    search.score = memory + spare_doubles(rules);
    search.best = search.score + rules.slots;
    search.pulses = (uint32_t *)(search.best + rules.slots);
    search.from = search.pulses + rules.slots;
    search.queue = search.from + rules.slots;
    return search;
}

static void score_slots(dt_phrase_search *search, dt_stream *random) {
    uint64_t noise = dt_stream_word(random);
    for (size_t slot = 0; slot < search->rules.slots; slot++) {
        double score = -(double)search->observed[slot * search->pass->plan.lanes];
        score = score < SCORE_LIMIT ? score : SCORE_LIMIT;
        score = score > -SCORE_LIMIT ? score : -SCORE_LIMIT;
        /* Knuth's linear congruence: a draw from the stream for each slot would outweigh the search. */
        noise = noise * 6364136223846793005U + 1442695040888963407U;
        search->score[slot] = score + ((double)(uint32_t)(noise >> 32) * 0x1p-32 - 0.5) * DITHER;
    }
}

void dt_phrase_decode(dt_pass *pass, dt_phrase_rules rules, dt_word_reader *read) {
    const dt_plan *plan = &pass->plan;
    double *up = pass->scratch;
    dt_phrase_search search = search_in(up + plan->n_in, pass, rules);
    for (unsigned lane = 0; lane < plan->lanes; lane++) {
        if (!(pass->active & dt_lane_bit(lane))) continue;
        dt_stream random = dt_stream_of_lane(&pass->random, lane);
        memset(up, 0, plan->n_in * sizeof *up);
        for (size_t word = 0; word * rules.bits < plan->n_in && !dt_cancelled(pass); word++) {
            search.observed = pass->observed->soft + word * rules.slots * plan->lanes + lane;
            score_slots(&search, &random);
            if (!read(&search, up + word * rules.bits)) pass->failed |= dt_lane_bit(lane);
        }
        dt_message_put_lane(pass->up, lane, plan->lanes, up);
    }
}

/* For each slot, the best sequence that ends with a pulse there. The queue holds the slots that may precede
 * it, by falling score, so a slot costs the same whatever the range of gaps. */
static void score_endings(const dt_phrase_search *search, double reward) {
    const dt_phrase_rules rules = search->rules;
    double *best = search->best;
    uint32_t *head = search->queue, *tail = head;
    for (size_t slot = 0; slot < rules.slots; slot++) {
        if (slot >= rules.shortest) {
            size_t nearest = slot - rules.shortest;
            while (tail > head && best[tail[-1]] <= best[nearest]) tail--;
            *tail++ = (uint32_t)nearest;
            head += *head + rules.longest < slot;
        }
        double alone = slot >= rules.first_low && slot < rules.first_end ? 0 : -INFINITY;
        bool follows = tail > head && best[*head] > alone;
        search->from[slot] = follows ? *head : NO_PULSE;
        best[slot] = (follows ? best[*head] : alone) + search->score[slot] + reward;
    }
}

static candidate best_with_reward(dt_phrase_search *search, double reward) {
    score_endings(search, reward);
    uint32_t last = NO_PULSE;
    double best = search->rules.may_be_empty ? 0 : -INFINITY;
    for (size_t slot = search->rules.last_low; slot < search->rules.slots; slot++) {
        if (search->best[slot] <= best) continue;
        best = search->best[slot];
        last = (uint32_t)slot;
    }
    candidate found = {0};
    for (uint32_t slot = last; slot != NO_PULSE; slot = search->from[slot]) {
        found.pulses++;
        found.score += search->score[slot];
    }
    size_t i = search->n_pulses = found.pulses;
    for (uint32_t slot = last; slot != NO_PULSE; slot = search->from[slot]) search->pulses[--i] = slot;
    return found;
}

/* The best sequence at any reward is also the likeliest of its own count. So the search is for a reward that
 * gives the right count: outwards until it is bracketed, then along chords of the score against the count. */
void dt_phrase_find(dt_phrase_search *search) {
    size_t count = search->rules.count;
    candidate fewer = {0}, more = {0};
    bool has_fewer = false, has_more = false;
    double reward = 0, reward_of_more = 0;
    while (!dt_cancelled(search->pass)) {
        candidate found = best_with_reward(search, reward);
        if (count == 0 || found.pulses == count) return;
        if (has_fewer && has_more && (found.pulses <= fewer.pulses || found.pulses >= more.pulses)) break;
        if (found.pulses < count) {
            fewer = found;
            has_fewer = true;
        } else {
            more = found;
            has_more = true;
            reward_of_more = reward;
        }
        if (has_fewer && has_more) {
            reward = (fewer.score - more.score) / (double)(more.pulses - fewer.pulses);
        } else {
            reward = 8 * reward + (has_fewer ? 2 : -2);
        }
    }
    best_with_reward(search, reward_of_more);
}

/* The sum of exp(score - offset) over slots from `low` to `end` - 1, but for one. */
static double odds_within(const dt_phrase_search *search, size_t low, size_t end, size_t skip,
                          double offset) {
    double odds = 0;
    for (size_t slot = low; slot < end; slot++) {
        double lead = search->score[slot] - offset;
        if (slot != skip && lead > -30) odds += exp(fmin(lead, 30));
    }
    return odds;
}

static size_t smaller(size_t a, size_t b) { return a < b ? a : b; }
static size_t larger(size_t a, size_t b) { return a > b ? a : b; }

double dt_phrase_doubt(const dt_phrase_search *search, size_t i) {
    if (search->pass->plan.asked == DT_HARD) return 0;
    const dt_phrase_rules *rules = &search->rules;
    const uint32_t *pulse = search->pulses + i;
    bool is_last = i + 1 == search->n_pulses;
    size_t room_end = is_last ? rules->slots : pulse[1] - rules->shortest + 1;
    size_t low = larger(i ? pulse[-1] + rules->shortest : rules->first_low,
                        is_last ? rules->last_low : pulse[1] - smaller(pulse[1], rules->longest));
    size_t end = smaller(i ? pulse[-1] + rules->longest + 1 : rules->first_end, room_end);
    double own = search->score[*pulse], odds = odds_within(search, low, end, *pulse, own);
    if (rules->count) return odds;
    return odds + exp(fmin(-own, 0)) + odds_within(search, *pulse + rules->shortest, room_end, *pulse, 0);
}

double dt_phrase_confidence(double doubt) { return log1p(2 / (doubt + 2 / (double)DT_RATIO_LIMIT)); }

void dt_rank_read(mpz_t rank, const uint8_t *bits, size_t n) { mpz_import(rank, n, 1, 1, 0, 7, bits); }

bool dt_rank_write(const dt_phrase_search *search, const mpz_t rank, double *up) {
    size_t bits = search->rules.bits;
    if (mpz_sizeinbase(rank, 2) > bits) return false;
    double doubt = 0;
    for (size_t i = 0; i < search->n_pulses; i++) doubt += (1 + doubt) * dt_phrase_doubt(search, i);
    double confidence = dt_phrase_confidence(isnan(doubt) ? (double)INFINITY : doubt);
    for (size_t i = 0; i < bits; i++) up[i] = mpz_tstbit(rank, bits - 1 - i) ? -confidence : confidence;
    return true;
}
