#include "study/diagnosis/policy_watch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "agents/network.h"
#include "engine/agent.h"
#include "study/statistics.h"

/* docs/diagnosis.md states these. */
static const double NOTABLE = 0.3, NEARLY_ALL = 0.9, SHARE_OF_NOISE = 0.01, ROUNDING = 1e-6;
enum { SAMPLED_CYCLES = 50, MOST_NAMED = 3 };

static const struct {
    const char *name;
    const char *first[2];   /* which tests a policy puts first that falls, or rises, with it */
    const char *failing[2]; /* how the failing tests compare */
} inputs[INPUT_FEATURE] = {
    {"duration",
     {"the shortest tests", "the longest tests"},
     {"are shorter than", "are longer than"}},
    {"recency",
     {"the tests that ran most recently", "the tests that ran longest ago"},
     {"ran more recently than", "ran longer ago than"}},
    {"h1", {"the tests that passed last time", "the tests that failed last time"}, {NULL, NULL}},
    {"earlier results",
     {"the tests with few earlier failures", "the tests with many earlier failures"},
     {NULL, NULL}}};

static double input_of(const retecs_scene *scene, size_t row, size_t input) {
    const retecs_observation *const seen = &scene->rows[row];
    switch (input) {
    case INPUT_DURATION:
        return seen->duration;
    case INPUT_RECENCY:
        return -seen->past.last_run;
    case INPUT_LAST_RESULT:
        return state_feature(seen, FEATURE_H1);
    case INPUT_EARLIER_RESULTS:
        return __builtin_popcountll(state_results(seen, scene->settings->history) >> 1);
    default:
        return scene_features(scene, row)[input - INPUT_FEATURE].value;
    }
}

static void add(running_mean *mean, double value) {
    if (isnan(value))
        return;
    mean->sum += value;
    mean->count++;
}

static double mean(running_mean of) {
    return of.count ? of.sum / (double)of.count : NAN;
}

/* Whether nearly all rows, and those that failed last time too, lie so close that rounding or
 * exploration decides. */
static bool is_flat(const retecs_record *record, const double *policy_ranks) {
    size_t middle = 0;
    size_t near = 0;
    size_t failed_last = 0;
    size_t failed_near = 0;
    double moved = 0;
    for (size_t row = 0; row < record->count; row++) {
        const double half = (double)(record->count + 1) / 2;
        if (fabs(policy_ranks[row] - half) < fabs(policy_ranks[middle] - half))
            middle = row;
        moved += fabs(record->priority[row] - record->policy[row]) / (double)record->count;
    }
    const double usual = record->policy[middle];
    const double close = MAX(SHARE_OF_NOISE * moved, ROUNDING * fabs(usual));
    for (size_t row = 0; row < record->count; row++) {
        const bool is_near = fabs(record->policy[row] - usual) <= close;
        const bool failed = record->rows[row].past.results & 1;
        near += is_near;
        failed_last += failed;
        failed_near += failed && is_near;
    }
    return (double)near >= NEARLY_ALL * (double)record->count &&
           (double)failed_near >= NEARLY_ALL * (double)failed_last;
}

static void observe_spread(policy_watch *self, const retecs_record *record,
                           const double *policy_ranks) {
    size_t failed_last = 0;
    for (size_t row = 0; row < record->count; row++)
        failed_last += record->rows[row].past.results & 1;
    if (!failed_last || failed_last == record->count)
        return;
    self->informative++;
    if (is_flat(record, policy_ranks) && !self->flat++)
        self->first_flat = (example){record->cycle, record->order[0]};
}

static bool observe_inputs(policy_watch *self, const retecs_run *run, bool of_policy,
                           bool of_failures, double *scratch) {
    const retecs_record *const record = &run->record;
    const size_t count = record->count;
    double *const values = scratch;
    double *const ranks = values + count;
    double *const policy = ranks + count;
    double *const failing = policy + count;
    for (size_t row = 0; row < count; row++)
        values[row] = record->failed[row];
    if (!average_ranks(values, count, failing) || !average_ranks(record->policy, count, policy) ||
        !average_ranks(record->priority, count, ranks))
        return false;
    if (of_policy)
        add(&self->used, rank_correlation(policy, ranks, count));
    if (of_policy)
        observe_spread(self, record, policy);
    for (size_t input = 0; input < INPUT_FEATURE + record->feature_count; input++) {
        for (size_t row = 0; row < count; row++)
            values[row] = input_of(&run->scene, row, input);
        if (!average_ranks(values, count, ranks))
            return false;
        /* A policy that is the same for all follows nothing. */
        const double follows = rank_correlation(ranks, policy, count);
        if (of_policy && !isnan(rank_correlation(ranks, ranks, count)))
            add(&self->follows[input], isnan(follows) ? 0 : follows);
        if (of_failures)
            add(&self->fails[input], rank_correlation(failing, ranks, count));
    }
    return true;
}

static void count_dead_units(policy_watch *self, const retecs_run *run) {
    const network_access *const network = agent_traits_of(run->scene.settings->agent).network;
    if (!network)
        return;
    const mlp *const net = network->layers(run->agent);
    bool dead[MLP_MOST_UNITS];
    network->dead_units(run->agent, dead);
    self->has_more_layers = net->layers > 2;
    /* One layer that passes nothing on is enough, so the worst counts. */
    for (size_t layer = 1; layer < net->layers; layer++) {
        size_t count = 0;
        for (size_t unit = 0; unit < net->size[layer]; unit++)
            count += dead[net->first_unit[layer] + unit];
        if (self->hidden_units && count * self->hidden_units <= self->dead_units * net->size[layer])
            continue;
        self->hidden_units = net->size[layer];
        self->dead_units = count;
    }
}

bool policy_observe(policy_watch *self, const retecs_run *run) {
    const retecs_history *const history = run->history;
    const retecs_record *const record = &run->record;
    for (size_t index = 0; record->cycle == 1 && index < history->cycles; index++) {
        self->failing_cycles += memchr(history->failed + history->start[index], 1,
                                       history->start[index + 1] - history->start[index]) != NULL;
    }
    if (retecs_run_done(run))
        count_dead_units(self, run);
    const bool of_policy = 2 * record->cycle > history->cycles &&
                           record->cycle % (1 + history->cycles / 2 / SAMPLED_CYCLES) == 0;
    const bool of_failures =
        record->metrics.failures &&
        self->failing_seen++ % (1 + self->failing_cycles / SAMPLED_CYCLES) == 0;
    if (!of_policy && !of_failures)
        return true;
    double *const scratch = allocate(4 * record->count, sizeof *scratch, NULL);
    const bool ok = scratch && observe_inputs(self, run, of_policy, of_failures, scratch);
    free(scratch);
    return ok;
}

static void name_input(policy_account *account, size_t place, size_t input) {
    const followed_input *const one = &account->inputs[place];
    char *const text = account->text;
    const size_t size = sizeof account->text;
    text_append(text, size, "%s", place ? ", then " : "Late in the run, the policy puts first ");
    if (input < INPUT_FEATURE) {
        text_append(text, size, "%s", inputs[input].first[one->policy > 0]);
    } else {
        text_append(text, size, "the tests with a %s %.40s", one->policy > 0 ? "high" : "low",
                    one->input);
    }
    if (place) {
        text_append(text, size, " (%+.2f)", one->policy);
    } else {
        text_append(text, size, " (rank correlation with %.40s %+.2f)", one->input, one->policy);
    }
}

/* A rank-biserial correlation r means that (1 + r) / 2 of the pairs lie that way. */
static void name_conflict(policy_account *account, const followed_input *one, size_t input) {
    const bool high = one->failing > 0;
    if (fabs(one->failing) < NOTABLE || !(one->failing * one->policy < 0))
        return;
    const double share = 50 * (1 + fabs(one->failing));
    const char *const but = strstr(account->text, ". But ") ? "And" : "But";
    if (input >= INPUT_FEATURE) {
        text_append(account->text, sizeof account->text,
                    " %s the failing tests have a %s %.40s than %.0f%% of the others.", but,
                    high ? "higher" : "lower", one->input, share);
    } else if (inputs[input].failing[high]) {
        text_append(account->text, sizeof account->text,
                    " %s the failing tests %s %.0f%% of the others.", but,
                    inputs[input].failing[high], share);
    } else {
        text_append(account->text, sizeof account->text, " %s it is %s that fail.", but,
                    inputs[input].first[high]);
    }
}

void policy_describe(const policy_watch *self, const retecs_settings *settings,
                     policy_account *account) {
    const feature_list *const features = settings_features(settings);
    size_t order[MOST_INPUTS] = {0};
    size_t named = 0;
    *account = (policy_account){0};
    for (size_t input = 0; input < INPUT_FEATURE + features->count; input++) {
        const followed_input next = {
            input < INPUT_FEATURE ? inputs[input].name : features->labels[input - INPUT_FEATURE],
            mean(self->follows[input]), mean(self->fails[input])};
        if (isnan(next.policy))
            continue;
        size_t place = account->count++;
        for (; place && fabs(account->inputs[place - 1].policy) < fabs(next.policy); place--) {
            account->inputs[place] = account->inputs[place - 1];
            order[place] = order[place - 1];
        }
        account->inputs[place] = next;
        order[place] = input;
    }
    if (!account->count)
        return;
    for (;
         named < MIN(account->count, MOST_NAMED) && fabs(account->inputs[named].policy) >= NOTABLE;
         named++)
        name_input(account, named, order[named]);
    if (named) {
        text_append(account->text, sizeof account->text, ".");
    } else {
        text_append(account->text, sizeof account->text,
                    "Late in the run, the policy follows none of its inputs closely (at most %s, "
                    "by a rank correlation of %+.2f).",
                    account->inputs->input, account->inputs->policy);
    }
    for (size_t place = 0; place < named; place++)
        name_conflict(account, &account->inputs[place], order[place]);
    if (mean(self->used) < 0.5) {
        text_append(
            account->text, sizeof account->text,
            " Because of exploration, the order used follows the policy's only loosely (%+.2f).",
            mean(self->used));
    }
}
