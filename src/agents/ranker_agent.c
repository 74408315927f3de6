/* The ranker's settings, and how it explores and learns. It is trained online, on pairs of
 * scheduled tests with different rewards. */
#include <math.h>

#include "agents/agents.h"
#include "agents/arithmetic.h"
#include "agents/ranker.h"
#include "agents/ranker_panels.h"
#include "base/random.h"
#include "engine/settings/settings.h"

static const char *const starts[] = {"prior", "blank", NULL};
static const retecs_setting own_settings[] = {
    [RANKER_RATE] = {.name = "ranker-rate",
                     .type = RETECS_SETTING_NUMBER,
                     .initial = "0.4",
                     .low = 0,
                     .high = 10,
                     .help = "the step size of the weights",
                     .effect = RETECS_MORE_TRAINING},
    [RANKER_CURIOSITY] =
        {.name = "curiosity",
         .type = RETECS_SETTING_NUMBER,
         .initial = "0.5",
         .low = 0,
         .high = 10,
         .help = "what each time left out adds to a test's score, under observed knowledge",
         .effect = RETECS_MORE_EXPLORATION},
    [RANKER_START] = {.name = "ranker-start",
                      .type = RETECS_SETTING_CHOICE,
                      .fixed = true,
                      .optional = true,
                      .initial = "prior",
                      .choices = starts,
                      .help = "weights set by hand, to which it is pulled back, or all 0"},
    [RANKER_TIME_PENALTY] = {.name = "time-penalty",
                             .type = RETECS_SETTING_NUMBER,
                             .optional = true,
                             .initial = "1",
                             .low = 0,
                             .high = 100,
                             .help = "the weight of its fixed penalty on long tests"},
};

/* The values under the preset `practical`. docs/results.md says how they were chosen. */
static const char *const practical[COUNT_OF(own_settings)] = {
    [RANKER_CURIOSITY] = "0.2", [RANKER_TIME_PENALTY] = "0.15"};

enum { MOST_WAITS = 20 }; /* more add nothing to a test's odds */
/* Each step takes a weight this share of the way back to where it started. */
static const double PULL_TO_PRIOR = 0.03;
static const double ADAGRAD_FLOOR = 0.1;
static const double SHARE_DECAY = 0.9;
static const double LEAST_SHARE = 1e-12; /* one that has decayed to this counts as 0 */

static void *create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    return ranker_new(settings, tests);
}

static void destroy(void *agent) {
    ranker_free(agent);
}

/* The lowest priority of a test that has just failed, or 1 if none has. */
static double curiosity_ceiling(const ranker *self, const retecs_scene *scene,
                                const double *priority) {
    double ceiling = 1;
    for (size_t row = 0; row < scene->count; row++) {
        const retecs_observation *const seen = &scene->rows[row];
        if (failed_last_run(&seen->past) && !self->tests[seen->test].waits)
            ceiling = MIN(ceiling, priority[row]);
    }
    return ceiling;
}

/* Under `observed` knowledge, a test that is left out tells nothing. Its odds therefore grow each
 * time, so that none stays out for long. The odds are p / (ceiling - p), so that no priority p can
 * grow past the ceiling. */
static void explore(const void *agent, const retecs_scene *scene, retecs_random *random,
                    double *priority, uint8_t *explored) {
    const ranker *const self = agent;
    const double curiosity = retecs_setting_number(scene->settings, RANKER_CURIOSITY);
    if (scene->settings->knowledge != KNOWLEDGE_OBSERVED || curiosity == 0)
        return;

    const double factor_per_wait = exp(curiosity);
    double odds_factor[MOST_WAITS + 1] = {1};
    for (size_t waits = 1; waits <= MOST_WAITS; waits++)
        odds_factor[waits] = odds_factor[waits - 1] * factor_per_wait;

    const double ceiling = curiosity_ceiling(self, scene, priority);
    for (size_t row = 0; row < scene->count; row++) {
        const uint32_t waits = self->tests[scene->rows[row].test].waits;
        const double gain = priority[row] * (odds_factor[MIN(waits, MOST_WAITS)] - 1);
        if (gain > 0 && priority[row] < ceiling) {
            priority[row] = ceiling * (priority[row] + gain) / (ceiling + gain);
            explored[row] = RETECS_BONUS;
        }
    }
}

/* The rows that one half of every pair is taken from: the better or the worse ones. If they are
 * few, each comes up in many pairs, so their features are found once and kept. */
typedef struct {
    const ranker_rows *list;
    bool keeps_features;
    float x[RANKER_MOST_PAIRS][RANKER_MOST_FEATURES];
} pair_side;

static void start_side(pair_side *side, const ranker *self, const retecs_scene *scene,
                       const ranker_rows *list) {
    side->list = list;
    side->keeps_features = list->count <= RANKER_MOST_PAIRS;
    if (!side->keeps_features)
        return;
    for (size_t i = 0; i < list->count; i++)
        ranker_find_features(self, scene, list->rows[i], side->x[i]);
}

/* Gives the features of one of a side's rows. They last until the next call for that side. */
static const float *side_features(pair_side *side, const ranker *self, const retecs_scene *scene,
                                  size_t index) {
    if (side->keeps_features)
        return side->x[index];
    ranker_find_features(self, scene, side->list->rows[index], side->x[0]);
    return side->x[0];
}

/* Adds the direction in which the logistic loss of one pair of rows falls. */
static void add_pair(const ranker *self, const float *better, const float *worse, float *descent) {
    float difference[RANKER_MOST_FEATURES];
    for (size_t k = 0; k < self->feature_count; k++)
        difference[k] = better[k] - worse[k];
    const float lead = ranker_score(self, difference);
    const float chance_wrong = (float)sigmoid(-lead);
    for (size_t k = 0; k < self->feature_count; k++)
        descent[k] += chance_wrong * difference[k];
}

/* Adds up the descent over pairs of a better and a worse row, and returns how many pairs it took.
 * It takes all of them if they are few, and otherwise a sample. */
static size_t add_pairs(const ranker *self, const retecs_scene *scene, retecs_random *random,
                        float *descent) {
    pair_side better;
    pair_side worse;
    start_side(&better, self, scene, &self->better);
    start_side(&worse, self, scene, &self->worse);

    const size_t better_count = self->better.count;
    const size_t worse_count = self->worse.count;
    const size_t pairs = MIN(better_count * worse_count, RANKER_MOST_PAIRS);
    const bool is_sample = pairs == RANKER_MOST_PAIRS;
    for (size_t pair = 0; pair < pairs; pair++) {
        const size_t i = is_sample ? random_below(random, better_count) : pair / worse_count;
        const size_t j = is_sample ? random_below(random, worse_count) : pair % worse_count;
        const float *const better_x = side_features(&better, self, scene, i);
        const float *const worse_x = side_features(&worse, self, scene, j);
        add_pair(self, better_x, worse_x, descent);
    }
    return pairs;
}

static double pull_to_prior(const ranker *self, const retecs_settings *settings, size_t feature) {
    /* The weights of features about changes are not pulled back, so that they can be learned away.
     */
    if (self->is_about_changes[feature])
        return 0;
    const double start = ranker_starting_weight(self, settings, feature);
    return PULL_TO_PRIOR * (start - self->weights[feature]);
}

/* Takes one step of Adagrad on the mean loss of the pairs. */
static void train(ranker *self, const retecs_scene *scene, retecs_random *random) {
    if (!self->better.count || !self->worse.count)
        return;
    float descent[RANKER_MOST_FEATURES] = {0};
    const size_t pairs = add_pairs(self, scene, random, descent);

    const double rate = retecs_setting_number(scene->settings, RANKER_RATE);
    for (size_t k = 0; k < self->feature_count; k++) {
        const double slope = descent[k] / (double)pairs;
        self->squares[k] += slope * slope;
        const double step = rate * slope / sqrt(ADAGRAD_FLOOR + self->squares[k]);
        self->weights[k] += step + pull_to_prior(self, scene->settings, k);
    }
}

/* The scale does no harm, since only the rewards' order and ratios matter. */
static double scaled_reward(const retecs_outcome *outcome, size_t row) {
    return outcome->reward[row] * REWARD_SCALE;
}

/* The row is written in any case, which saves a branch that the processor could not predict. The
 * list has room for every row. */
static void add_if(ranker_rows *list, uint32_t row, bool wanted) {
    list->rows[list->count] = row;
    list->count += wanted;
}

static void split_at_mean(ranker *self, const retecs_outcome *outcome, double mean) {
    for (size_t i = 0; i < self->ran.count; i++) {
        const uint32_t row = self->ran.rows[i];
        const bool is_better = scaled_reward(outcome, row) > mean;
        add_if(&self->better, row, is_better);
        add_if(&self->worse, row, !is_better);
    }
}

static void update_shares(ranker *self, const retecs_scene *scene, const retecs_outcome *outcome,
                          const ranker_rewards *rewards) {
    for (size_t i = 0; i < self->ran.count; i++) {
        const uint32_t row = self->ran.rows[i];
        ranker_test *const test = &self->tests[scene->rows[row].test];
        const double kept = test->share > LEAST_SHARE ? test->share * SHARE_DECAY : 0;
        const double earned = (scaled_reward(outcome, row) - rewards->floor) / rewards->total;
        test->share = kept + earned;
    }
}

/* Counts how often each test has been left out. It takes two passes, since a test may have several
 * rows, and has not waited if any of them ran. */
static void count_waits(void *agent, const retecs_scene *scene, const uint32_t *rank) {
    ranker *const self = agent;
    if (scene->settings->knowledge == KNOWLEDGE_OBSERVED) {
        for (size_t row = 0; row < scene->count; row++)
            self->tests[scene->rows[row].test].waits++;
    }
    for (size_t row = 0; row < scene->count; row++) {
        /* A factor of 0 or 1 saves a branch which the processor could not predict. */
        const bool was_left_out = !rank[row];
        self->tests[scene->rows[row].test].waits *= was_left_out;
    }
}

static bool clear_and_reserve(ranker_rows *list, size_t rows) {
    list->count = 0;
    return RESERVE(list->rows, list->capacity, rows);
}

static bool learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome,
                  retecs_random *random) {
    ranker *const self = agent;
    if (!clear_and_reserve(&self->ran, scene->count) ||
        !clear_and_reserve(&self->better, scene->count) ||
        !clear_and_reserve(&self->worse, scene->count))
        return false;

    count_waits(self, scene, outcome->rank);
    const ranker_rewards rewards = ranker_summarize_rewards(scene, outcome);
    if (rewards.total <= 0)
        return true;

    for (uint32_t row = 0; row < scene->count; row++)
        add_if(&self->ran, row, outcome->rank[row] != 0);
    split_at_mean(self, outcome, rewards.mean);
    train(self, scene, random);
    update_shares(self, scene, outcome, &rewards);
    return true;
}

static void transfer(void *agent, retecs_archive *archive) {
    ranker *const self = agent;
    retecs_archive_values(archive, "weights", RETECS_DOUBLE, self->weights, self->feature_count,
                          sizeof(double));
    retecs_archive_values(archive, "squares", RETECS_DOUBLE, self->squares, self->feature_count,
                          sizeof(double));
    retecs_archive_per_test(archive, "share", RETECS_DOUBLE, &self->tests->share,
                            sizeof(ranker_test));
    retecs_archive_per_test(archive, "waits", RETECS_U32, &self->tests->waits, sizeof(ranker_test));
}

static size_t gauges(const void *agent, const retecs_scene *scene, retecs_named_value *values) {
    const ranker *const self = agent;
    const size_t count = MIN(self->feature_count, RETECS_MAX_GAUGES);
    for (size_t k = 0; k < count; k++)
        values[k] = named_value(ranker_feature_name(scene, k), self->weights[k]);
    return count;
}

const retecs_described_agent ranker_agent = {
    .type.name = "ranker",
    .type.summary = "A linear score over each test's known past, learned from pairs of tests with "
                    "different rewards.",
    .type.flags = RETECS_DESCRIBED | RETECS_REAL_KNOWLEDGE,
    .type.create = create,
    .type.destroy = destroy,
    .type.policy = ranker_policy,
    .type.explore = explore,
    .type.learn = learn,
    .type.transfer = transfer,
    .type.gauges = gauges,
    .size = sizeof(retecs_described_agent),
    .settings = own_settings,
    .setting_count = COUNT_OF(own_settings),
    .practical = practical,
    .tell = ranker_tell,
    .contrast = ranker_contrast,
    .update = ranker_update,
    .while_frozen = count_waits,
};
