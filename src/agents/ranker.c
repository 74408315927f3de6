#include "agents/ranker.h"

#include <math.h>
#include <retecs/describe.h>
#include <stdlib.h>

#include "agents/arithmetic.h"
#include "base/base.h"
#include "engine/settings/feature_list.h"
#include "engine/settings/settings.h"
#include "engine/state.h"

enum {
    FAILED_LAST,
    JUST_FAILED,
    FAILS_SHORT,
    FAILS_MEDIUM,
    FAILS_LONG,
    FAILURE_RATE,
    EVER_FAILED,
    SINCE_FAILURE,
    IS_NEW,
    FEW_RUNS,
    SINCE_RUN,
    DURATION,
    REWARD_SHARE
};

/* The features' names and starting weights. These order tests much as Sorting does: new and
 * recently failed ones first. */
static const retecs_named_value PRIOR[] = {
    [FAILED_LAST] = {"failed last run", 0.8},
    [JUST_FAILED] = {"just failed", 1},
    [FAILS_SHORT] = {"fails, short term", 0.5},
    [FAILS_MEDIUM] = {"fails, medium term", 0.6},
    [FAILS_LONG] = {"fails, long term", 0},
    [FAILURE_RATE] = {"failure rate", 0.2},
    [EVER_FAILED] = {"ever failed", 0.75},
    [SINCE_FAILURE] = {"since failure", -0.2},
    [IS_NEW] = {"is new", 2},
    [FEW_RUNS] = {"few runs", 1.5},
    [SINCE_RUN] = {"since last run", 0},
    [DURATION] = {"duration", 0.3},
    [REWARD_SHARE] = {"share of reward", 1},
};
_Static_assert(COUNT_OF(PRIOR) == RANKER_OWN_FEATURES, "correct RANKER_OWN_FEATURES");

/* The user's features start at a weight of 0, but those about changes start at this. First failures
 * are too few to learn such a weight from. */
static const double CHANGE_PRIOR = 2;
/* This gives a feature's standing about the spread of the features that are logarithms. */
static const float STANDING_SCALE = 2;
/* It is added before a logarithm is taken, which keeps that of 0 finite. */
static const float LOG_OFFSET = 0.05F;
/* The time penalty measures a duration in units of this many mean durations. */
static const float COSTLY_DURATION = 1.5F;
static const float SCORE_OFFSET = -2;

const char *ranker_feature_name(const retecs_scene *scene, size_t feature) {
    if (feature < RANKER_OWN_FEATURES)
        return PRIOR[feature].name;
    return scene->feature_names[feature - RANKER_OWN_FEATURES];
}

double ranker_starting_weight(const ranker *self, const retecs_settings *settings, size_t feature) {
    if (retecs_setting_count(settings, RANKER_START) != RANKER_START_PRIOR)
        return 0;
    if (feature < RANKER_OWN_FEATURES)
        return PRIOR[feature].value;
    return self->is_about_changes[feature] ? CHANGE_PRIOR : 0;
}

ranker *ranker_new(const retecs_settings *settings, size_t tests) {
    ranker *const self = calloc(1, sizeof *self + tests * sizeof *self->tests);
    if (!self)
        return NULL;

    const size_t user_features = retecs_settings_features(settings);
    self->feature_count = RANKER_OWN_FEATURES + user_features;
    for (size_t k = 0; k < user_features; k++) {
        self->is_about_changes[RANKER_OWN_FEATURES + k] =
            is_change_feature(settings_features(settings), k);
    }
    for (size_t k = 0; k < self->feature_count; k++)
        self->weights[k] = ranker_starting_weight(self, settings, k);

    fading_table_init(&self->short_term, 0.5F, 1);
    fading_table_init(&self->medium_term, 0.8F, 1);
    fading_table_init(&self->long_term, 0.95F, 0.25F);
    return self;
}

void ranker_free(ranker *self) {
    free(self->ran.rows);
    free(self->better.rows);
    free(self->worse.rows);
    free(self);
}

/* The results of the runs that a test is known to have had, with the newest in the lowest bit. */
static uint64_t known_results(const retecs_past *past) {
    return past->runs < 64 ? past->results & newest_results(past->runs) : past->results;
}

/* How long ago a cycle was, but at least 1. */
static float cycles_since(const retecs_scene *scene, double cycle) {
    return (float)MAX((double)scene->cycle - cycle, 1);
}

static float duration_over_mean(const retecs_scene *scene, const retecs_observation *seen) {
    const double least_mean = 1e-18; /* a smaller one counts as 0, lest single precision overflow */
    const float per_mean =
        scene->mean_duration > least_mean ? (float)(1 / scene->mean_duration) : 0;
    return (float)seen->duration * per_mean;
}

static void find_own_features(const ranker *self, const retecs_scene *scene,
                              const retecs_observation *seen, float *x) {
    const retecs_past *const past = &seen->past;
    const uint64_t results = known_results(past);
    const float since_run = past->runs ? cycles_since(scene, past->last_run) : 1;
    const float per_run = 1 / ((float)past->runs + 1);

    x[FAILED_LAST] = (float)(results & 1);
    x[JUST_FAILED] = x[FAILED_LAST] / since_run;
    x[FAILS_SHORT] = fading_sum(&self->short_term, results);
    x[FAILS_MEDIUM] = fading_sum(&self->medium_term, results);
    x[FAILS_LONG] = fading_sum(&self->long_term, results);
    x[FAILURE_RATE] = rough_log(((float)past->failures + LOG_OFFSET) * per_run);
    x[EVER_FAILED] = past->failures ? 1 : 0;
    x[SINCE_FAILURE] = past->failures ? rough_log(cycles_since(scene, past->last_failure)) : 0;
    x[IS_NEW] = past->runs ? 0 : 1;
    x[FEW_RUNS] = per_run;
    x[SINCE_RUN] = rough_log(since_run);
    x[DURATION] = rough_log(LOG_OFFSET + duration_over_mean(scene, seen));
    x[REWARD_SHARE] = sqrtf(fabsf((float)self->tests[seen->test].share));
}

static void find_user_features(const ranker *self, const retecs_scene *scene, size_t row,
                               float *x) {
    for (size_t k = 0; k < scene->feature_count; k++) {
        const retecs_feature *const feature = &scene_features(scene, row)[k];
        const size_t index = RANKER_OWN_FEATURES + k;
        if (self->is_about_changes[index]) {
            x[index] = (float)feature->value;
        } else {
            x[index] = STANDING_SCALE * (float)feature->standing;
        }
    }
}

/* The part of the state vector that tells the same as one of the ranker's own features. */
static size_t part_of_state(size_t feature) {
    if (feature == DURATION)
        return STATE_DURATION;
    if (feature == SINCE_RUN)
        return STATE_RECENCY;
    return STATE_H1;
}

/* Sets to 0 the features that the setting `without` takes away. */
static void drop_features(const retecs_settings *settings, float *x) {
    for (size_t k = 0; k < RANKER_OWN_FEATURES; k++) {
        if (!state_keeps(settings, part_of_state(k)))
            x[k] = 0;
    }
}

void ranker_find_features(const ranker *self, const retecs_scene *scene, size_t row, float *x) {
    find_own_features(self, scene, &scene->rows[row], x);
    find_user_features(self, scene, row, x);
    if (scene->settings->without)
        drop_features(scene->settings, x);
}

float ranker_time_penalty(const retecs_scene *scene, const retecs_observation *seen) {
    if (!state_keeps(scene->settings, STATE_DURATION))
        return 0;
    const float weight = (float)retecs_setting_number(scene->settings, RANKER_TIME_PENALTY);
    const float cost = duration_over_mean(scene, seen) * (1 / COSTLY_DURATION);
    return weight * rough_log(1 + cost);
}

void ranker_policy(const void *agent, const retecs_scene *scene, double *priority) {
    const ranker *const self = agent;
    for (size_t row = 0; row < scene->count; row++) {
        float x[RANKER_MOST_FEATURES];
        ranker_find_features(self, scene, row, x);
        priority[row] =
            SCORE_OFFSET + ranker_score(self, x) - ranker_time_penalty(scene, &scene->rows[row]);
    }
    /* This has a loop of its own, in which the processor can work on several rows at once. */
    for (size_t row = 0; row < scene->count; row++)
        priority[row] = sigmoid(priority[row]);
}

ranker_rewards ranker_summarize_rewards(const retecs_scene *scene, const retecs_outcome *outcome) {
    double lowest = 0;
    double sum = 0;
    double count = 0;
    for (size_t row = 0; row < scene->count; row++) {
        /* A factor of 0 or 1 saves a branch which the processor could not predict. */
        const double ran = outcome->rank[row] != 0;
        const double reward = ran * (outcome->reward[row] * REWARD_SCALE);
        lowest = MIN(reward, lowest);
        sum += reward;
        count += ran;
    }
    return (ranker_rewards){
        .mean = count > 0 ? sum / count : 0, .floor = lowest, .total = sum - lowest * count};
}
