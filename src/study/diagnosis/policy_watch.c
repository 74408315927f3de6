#include "study/diagnosis/policy_watch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "agents/network.h"
#include "engine/agent.h"
#include "study/statistics.h"

/* A policy is flat where nearly all rows lie within a share of what exploration adds, or within
 * rounding. docs/diagnosis.md states these thresholds. */
static const double NEARLY_ALL = 0.9;
static const double SHARE_OF_NOISE = 0.01;
static const double ROUNDING = 1e-6;
/* About this many late cycles are looked at, and as many cycles with a failure. */
enum { SAMPLED_CYCLES = 50 };

/* A cycle that is looked at. Each array has an element for each row. */
typedef struct {
    bool for_policy, for_failures; /* which of the two samples it is in */
    double *policy_ranks, *verdict_ranks;
    double *values, *ranks; /* scratch space */
} sampled_cycle;

static void add_correlation(correlation_sum *correlations, double value) {
    if (isnan(value))
        return;
    correlations->sum += value;
    correlations->count++;
}

double mean_correlation(correlation_sum correlations) {
    return correlations.count ? correlations.sum / (double)correlations.count : NAN;
}

static double input_of(const retecs_scene *scene, size_t row, size_t input) {
    const retecs_observation *const seen = &scene->rows[row];
    switch (input) {
    case INPUT_DURATION:
        return seen->duration;
    case INPUT_RECENCY:
        return -seen->past.last_run;
    case INPUT_LAST_RESULT:
        return state_value(seen, STATE_H1);
    case INPUT_EARLIER_RESULTS:
        /* This counts the failures in the state, but for the last result in its lowest bit. */
        return __builtin_popcountll(state_results(seen, scene->settings->history) >> 1);
    default:
        return scene_features(scene, row)[input - INPUT_FEATURE].value;
    }
}

static bool has_just_failed(const retecs_record *record, size_t row) {
    return record->rows[row].past.results & 1;
}

static size_t count_just_failed(const retecs_record *record) {
    size_t count = 0;
    for (size_t row = 0; row < record->count; row++) {
        if (has_just_failed(record, row))
            count++;
    }
    return count;
}

static double median_policy(const retecs_record *record, const double *policy_ranks) {
    const double middle = (double)(record->count + 1) / 2;
    size_t median_row = 0;
    for (size_t row = 0; row < record->count; row++) {
        if (fabs(policy_ranks[row] - middle) < fabs(policy_ranks[median_row] - middle))
            median_row = row;
    }
    return record->policy[median_row];
}

/* How far exploration has moved a row's priority, on average. */
static double mean_noise(const retecs_record *record) {
    double mean = 0;
    for (size_t row = 0; row < record->count; row++)
        mean += fabs(record->priority[row] - record->policy[row]) / (double)record->count;
    return mean;
}

/* Whether nearly all rows, and nearly all of the `just_failed` too, lie so close together that
 * rounding or exploration decides their order. */
static bool is_flat(const retecs_record *record, const double *policy_ranks, size_t just_failed) {
    const double median = median_policy(record, policy_ranks);
    const double noise = mean_noise(record);
    const double reach = MAX(SHARE_OF_NOISE * noise, ROUNDING * fabs(median));

    size_t near = 0;
    size_t just_failed_near = 0;
    for (size_t row = 0; row < record->count; row++) {
        const bool is_near = fabs(record->policy[row] - median) <= reach;
        if (!is_near)
            continue;
        near++;
        if (has_just_failed(record, row))
            just_failed_near++;
    }
    return (double)near >= NEARLY_ALL * (double)record->count &&
           (double)just_failed_near >= NEARLY_ALL * (double)just_failed;
}

static void observe_flatness(policy_watch *self, const retecs_record *record,
                             const double *policy_ranks) {
    const size_t just_failed = count_just_failed(record);
    if (just_failed == 0 || just_failed == record->count)
        return;
    self->informative_cycles++;
    if (is_flat(record, policy_ranks, just_failed))
        note_occasion(&self->flat, (example){.cycle = record->cycle, .row = record->order[0]});
}

static bool observe_input(policy_watch *self, const retecs_run *run, const sampled_cycle *sample,
                          size_t input) {
    const size_t count = run->record.count;
    double *const ranks = sample->ranks;
    for (size_t row = 0; row < count; row++)
        sample->values[row] = input_of(&run->scene, row, input);
    if (!average_ranks(sample->values, count, ranks))
        return false;

    const bool input_varies = !isnan(rank_correlation(ranks, ranks, count));
    if (sample->for_policy && input_varies) {
        /* A policy that is the same for all rows follows nothing. */
        const double correlation = rank_correlation(ranks, sample->policy_ranks, count);
        add_correlation(&self->with_policy[input], isnan(correlation) ? 0 : correlation);
    }
    if (sample->for_failures) {
        const double correlation = rank_correlation(sample->verdict_ranks, ranks, count);
        add_correlation(&self->with_failing[input], correlation);
    }
    return true;
}

static bool observe_sample(policy_watch *self, const retecs_run *run, const sampled_cycle *sample) {
    const retecs_record *const record = &run->record;
    const size_t count = record->count;
    for (size_t row = 0; row < count; row++)
        sample->values[row] = record->failed[row];
    if (!average_ranks(sample->values, count, sample->verdict_ranks))
        return false;
    if (!average_ranks(record->policy, count, sample->policy_ranks))
        return false;

    if (sample->for_policy) {
        if (!average_ranks(record->priority, count, sample->ranks))
            return false;
        const double correlation = rank_correlation(sample->policy_ranks, sample->ranks, count);
        add_correlation(&self->policy_with_priorities, correlation);
        observe_flatness(self, record, sample->policy_ranks);
    }

    for (size_t input = 0; input < INPUT_FEATURE + record->feature_count; input++) {
        if (!observe_input(self, run, sample, input))
            return false;
    }
    return true;
}

static size_t count_true(const bool *flags, size_t count) {
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        if (flags[i])
            found++;
    }
    return found;
}

/* One layer that passes nothing on stops the whole network, so the worst layer counts. */
static void count_dead_units(policy_watch *self, const retecs_run *run) {
    const network_access *const network = agent_traits_of(run->scene.settings->agent).network;
    if (!network)
        return;
    const mlp *const net = network->net(run->agent);
    bool is_dead[MLP_MOST_UNITS];
    network->dead_units(run->agent, is_dead);
    self->has_more_layers = net->layers > 2;

    for (size_t layer = 1; layer < net->layers; layer++) {
        const size_t units = net->size[layer];
        const size_t dead = count_true(&is_dead[net->first_unit[layer]], units);
        const bool has_larger_share = dead * self->hidden_units > self->dead_units * units;
        if (!self->hidden_units || has_larger_share) {
            self->hidden_units = units;
            self->dead_units = dead;
        }
    }
}

static size_t count_failing_cycles(const retecs_history *history) {
    size_t count = 0;
    for (size_t index = 0; index < history->cycles; index++) {
        const size_t start = history->start[index];
        const size_t rows = history->start[index + 1] - start;
        if (memchr(history->failed + start, 1, rows))
            count++;
    }
    return count;
}

/* Decides which samples the cycle is in. The result has no arrays yet. */
static sampled_cycle sample_cycle(policy_watch *self, const retecs_run *run) {
    const retecs_record *const record = &run->record;
    const size_t cycles = run->history->cycles;
    sampled_cycle sample = {0};

    const bool is_late = 2 * record->cycle > cycles;
    const size_t late_stride = 1 + cycles / 2 / SAMPLED_CYCLES;
    sample.for_policy = is_late && record->cycle % late_stride == 0;

    if (record->metrics.failures) {
        const size_t failing_stride = 1 + self->failing_cycles / SAMPLED_CYCLES;
        sample.for_failures = self->failing_cycles_seen % failing_stride == 0;
        self->failing_cycles_seen++;
    }
    return sample;
}

bool policy_observe(policy_watch *self, const retecs_run *run) {
    if (run->record.cycle == 1)
        self->failing_cycles = count_failing_cycles(run->history);
    if (retecs_run_done(run))
        count_dead_units(self, run);
    sampled_cycle sample = sample_cycle(self, run);
    if (!sample.for_policy && !sample.for_failures)
        return true;

    const size_t count = run->record.count;
    double *const arrays = allocate(4 * count, sizeof *arrays, NULL);
    if (!arrays)
        return false;
    sample.values = arrays;
    sample.ranks = arrays + count;
    sample.policy_ranks = arrays + 2 * count;
    sample.verdict_ranks = arrays + 3 * count;
    const bool ok = observe_sample(self, run, &sample);
    free(arrays);
    return ok;
}
