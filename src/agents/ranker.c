/* A linear score over each test's known past, trained online on pairs of scheduled tests with different rewards.
 * docs/agents.md gives the reasons, and the histories on which its constants were chosen. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "agents/agents.h"
#include "base/random.h"
#include "engine/settings.h"

enum { RATE, CURIOSITY };
static const retecs_setting own_settings[] = {
    [RATE] = {"ranker-rate", RETECS_SETTING_NUMBER, .initial = "0.4", .low = 0, .high = 10,
              .help = "the step size of the weights"},
    [CURIOSITY] = {"curiosity", RETECS_SETTING_NUMBER, .initial = "0.5", .low = 0, .high = 10,
                   .help = "what each time left out adds to a test's score, under observed knowledge"},
};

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
    REWARD_SHARE,
    FEATURES
};
enum { DECAYS = 3, PAIRS = 128, MOST_WAITS = 20 };

/* The starting weights order tests much as Sorting does: new and recently failed ones first. */
static const retecs_named_value PRIOR[FEATURES] = {
    {"failed last run", 0.8},    {"just failed", 1},      {"fails, short term", 0.5},
    {"fails, medium term", 0.6}, {"fails, long term", 0}, {"failure rate", 0.2},
    {"ever failed", 0.75},       {"since failure", -0.2}, {"is new", 2},
    {"few runs", 1.5},           {"since last run", 0},   {"duration", 0.3},
    {"share of reward", 1}};
static const float DECAY[DECAYS] = {0.5F, 0.8F, 0.95F}, DECAY_SCALE[DECAYS] = {1, 1, 0.25F};
static const double PULL_TO_PRIOR = 0.03, ADAGRAD_FLOOR = 0.1, SHARE_DECAY = 0.9;
static const float COSTLY_DURATION = 1.5F, SCORE_OFFSET = -2;

typedef struct {
    double share;   /* its decayed share of its cycles' rewards: a lone failure counts more than one of many */
    uint32_t waits; /* times left out since it last ran */
} test_notes;

typedef struct {
    double weights[FEATURES], squares[FEATURES];
    float byte_sums[256][DECAYS + 1], byte_decay[DECAYS + 1]; /* decayed sums of eight results at once */
    uint32_t *ran;                                            /* scratch: a cycle's scheduled rows */
    size_t ran_capacity;
    test_notes tests[];
} ranker;

static void *create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    ranker *self = calloc(1, sizeof *self + tests * sizeof(test_notes));
    if (!self) return NULL;
    for (size_t k = 0; k < FEATURES; k++) self->weights[k] = PRIOR[k].value;
    for (size_t k = 0; k < DECAYS; k++) {
        self->byte_decay[k] = 1;
        for (int bit = 0; bit < 8; bit++) self->byte_decay[k] *= DECAY[k];
        for (size_t byte = 1; byte < 256; byte++)
            self->byte_sums[byte][k] = (float)(byte & 1) * DECAY_SCALE[k] + DECAY[k] * self->byte_sums[byte >> 1][k];
    }
    return self;
}

static void destroy(void *agent) {
    free(((ranker *)agent)->ran);
    free(agent);
}

/* Within 0.006 of ln x and rising, which is all that a feature needs, at a fraction of the cost. */
static inline float rough_log(float x) {
    int32_t bits;
    memcpy(&bits, &x, sizeof bits);
    const float fraction = (float)(bits & 0x7FFFFF) * 0x1p-23F;
    return ((float)(bits - 0x3F800000) * 0x1p-23F + 0.346F * fraction * (1 - fraction)) * 0.69314718F;
}

static float per_mean_duration(const retecs_scene *scene) {
    return scene->mean_duration > 1e-18 ? (float)(1 / scene->mean_duration) : 0;
}

static inline float cycles_unseen(const retecs_scene *scene, const retecs_past *past) {
    const float gap = (float)((double)(int64_t)scene->cycle - past->last_run);
    return past->runs && gap > 1 ? gap : 1;
}

/* Fills the features, and returns the penalty for taking time from other tests. That one is not learned: rewards
 * say which tests fail, not what they displace. */
static inline __attribute__((always_inline)) float describe(const ranker *self, const retecs_scene *scene,
                                                            const retecs_observation *row, float scale, float *x) {
    const retecs_past *const past = &row->past;
    const uint64_t results = past->runs < 64 ? past->results & ((UINT64_C(1) << past->runs) - 1) : past->results;
    float sums[DECAYS + 1] = {0};
    for (int shift = results ? (63 - __builtin_clzll(results)) / 8 * 8 : -1; shift >= 0; shift -= 8)
        for (size_t k = 0; k <= DECAYS; k++)
            sums[k] = sums[k] * self->byte_decay[k] + self->byte_sums[results >> shift & 255][k];
    const float unseen = cycles_unseen(scene, past), relative = (float)row->duration * scale,
                per_run = 1 / ((float)past->runs + 1);
    x[FAILED_LAST] = (float)(int)(results & 1);
    x[JUST_FAILED] = x[FAILED_LAST] / unseen;
    memcpy(&x[FAILS_SHORT], sums, DECAYS * sizeof *sums);
    x[FAILURE_RATE] = rough_log(((float)past->failures + 0.05F) * per_run);
    x[EVER_FAILED] = (float)(past->failures > 0);
    x[SINCE_FAILURE] = past->failures ? rough_log((float)MAX((int64_t)scene->cycle - past->last_failure, 1)) : 0;
    x[IS_NEW] = (float)!past->runs;
    x[FEW_RUNS] = per_run;
    x[SINCE_RUN] = rough_log(unseen);
    x[DURATION] = rough_log(0.05F + relative);
    x[REWARD_SHARE] = sqrtf(fabsf((float)self->tests[row->test].share));
    return rough_log(1 + relative * (1 / COSTLY_DURATION));
}

static inline float score_of(const float *weights, const float *x) {
    float score = 0;
#pragma GCC unroll 16
    for (size_t k = 0; k < FEATURES; k++) score += weights[k] * x[k];
    return score;
}

static void narrow_weights(const ranker *self, float *weights) {
    for (size_t k = 0; k < FEATURES; k++) weights[k] = (float)self->weights[k];
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const float scale = per_mean_duration(scene);
    float weights[FEATURES], x[FEATURES];
    narrow_weights(agent, weights);
    for (size_t row = 0; row < scene->count; row++) {
        const float cost = describe(agent, scene, &scene->rows[row], scale, x);
        priority[row] = SCORE_OFFSET + score_of(weights, x) - cost;
    }
    for (size_t row = 0; row < scene->count; row++) priority[row] = 1 / (1 + exp(-priority[row]));
}

/* Under `observed`, a test that is left out tells nothing. Its odds grow each time, so that none stays out for long. */
static void explore(const void *agent, const retecs_scene *scene, retecs_random *random, double *priority,
                    uint8_t *explored) {
    const ranker *const self = agent;
    if (scene->settings->knowledge != KNOWLEDGE_OBSERVED || retecs_setting_number(scene->settings, CURIOSITY) == 0)
        return;
    double factors[MOST_WAITS + 1] = {1, exp(retecs_setting_number(scene->settings, CURIOSITY))};
    for (size_t waits = 2; waits <= MOST_WAITS; waits++) factors[waits] = factors[waits - 1] * factors[1];
    /* Curiosity never overtakes a test that has just failed: it lifts towards the lowest of those. */
    double ceiling = 1;
    for (size_t row = 0; row < scene->count; row++) {
        const retecs_observation *const seen = &scene->rows[row];
        if (seen->past.results & 1 && seen->past.runs && !self->tests[seen->test].waits)
            ceiling = MIN(ceiling, priority[row]);
    }
    for (size_t row = 0; row < scene->count; row++) {
        const uint32_t waits = self->tests[scene->rows[row].test].waits;
        const double gain = priority[row] * (factors[MIN(waits, MOST_WAITS)] - 1);
        const bool lifted = (gain > 0) & (priority[row] < ceiling); /* too irregular to branch on */
        priority[row] = (double[]){priority[row], ceiling * (priority[row] + gain) / (ceiling + gain)}[lifted];
        explored[row] = (uint8_t)(lifted * RETECS_BONUS);
    }
}

/* One Adagrad step on the logistic loss of pairs: `better` rows at the front of `ran`, the others at its back. */
static void train(ranker *self, const retecs_scene *scene, size_t better, size_t ran, retecs_random *random) {
    const float scale = per_mean_duration(scene);
    const size_t worse = ran - better, pairs = MIN(better * worse, PAIRS);
    float weights[FEATURES], x[FEATURES], y[FEATURES], gradient[FEATURES] = {0};
    narrow_weights(self, weights);
    for (size_t pair = 0; pair < pairs; pair++) {
        const size_t first = pairs < PAIRS ? pair / worse : random_below(random, better),
                     second = pairs < PAIRS ? pair % worse : random_below(random, worse);
        describe(self, scene, &scene->rows[self->ran[first]], scale, x);
        describe(self, scene, &scene->rows[self->ran[scene->count - 1 - second]], scale, y);
        for (size_t k = 0; k < FEATURES; k++) x[k] -= y[k];
        const float wrong = (float)(1 / (1 + exp((double)score_of(weights, x))));
        for (size_t k = 0; k < FEATURES; k++) gradient[k] += wrong * x[k];
    }
    for (size_t k = 0; k < FEATURES; k++) {
        const double slope = gradient[k] / (double)pairs;
        self->squares[k] += slope * slope;
        self->weights[k] +=
            retecs_setting_number(scene->settings, RATE) * slope / sqrt(ADAGRAD_FLOOR + self->squares[k]) +
            PULL_TO_PRIOR * (PRIOR[k].value - self->weights[k]);
    }
}

/* `scheduled` lists the rows that ran. */
static void learn_from(ranker *self, const retecs_scene *scene, const double *rewards, const uint32_t *scheduled,
                       size_t ran, retecs_random *random) {
    const double tiny = 0x1p-32; /* keeps the sum of huge rewards finite */
    double lowest = 0, sum = 0;
    for (size_t i = 0; i < ran; i++) {
        lowest = MIN(lowest, rewards[scheduled[i]] * tiny);
        sum += rewards[scheduled[i]] * tiny;
    }
    const double total = sum - lowest * (double)ran;
    if (total <= 0) return;
    const double mean = sum / (double)ran;
    size_t better = 0, worse = 0;
    for (size_t i = 0; i < ran; i++)
        self->ran[rewards[scheduled[i]] * tiny > mean ? better++ : scene->count - ++worse] = scheduled[i];
    if (better && worse) train(self, scene, better, ran, random);
    for (size_t i = 0; i < ran; i++) {
        double *const share = &self->tests[scene->rows[scheduled[i]].test].share;
        *share = (*share > 1e-12 ? *share * SHARE_DECAY : 0) + (rewards[scheduled[i]] * tiny - lowest) / total;
    }
}

static bool learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome, retecs_random *random) {
    ranker *const self = agent;
    if (!RESERVE(self->ran, self->ran_capacity, 2 * scene->count)) return false;
    uint32_t *const scheduled = self->ran + scene->count;
    const uint32_t waiting = scene->settings->knowledge == KNOWLEDGE_OBSERVED;
    size_t ran = 0;
    for (uint32_t row = 0; row < scene->count; row++) {
        self->tests[scene->rows[row].test].waits += waiting;
        scheduled[ran] = row;
        ran += outcome->rank[row] != 0;
    }
    bool rewarded = false;
    for (size_t i = 0; i < ran; i++) {
        self->tests[scene->rows[scheduled[i]].test].waits = 0;
        rewarded |= outcome->reward[scheduled[i]] != 0;
    }
    if (rewarded) learn_from(self, scene, outcome->reward, scheduled, ran, random);
    return true;
}

static void transfer(void *agent, retecs_archive *archive) {
    ranker *const self = agent;
    retecs_archive_values(archive, "weights", RETECS_DOUBLE, self->weights, FEATURES, sizeof(double));
    retecs_archive_values(archive, "squares", RETECS_DOUBLE, self->squares, FEATURES, sizeof(double));
    retecs_archive_per_test(archive, "share", RETECS_DOUBLE, &self->tests->share, sizeof(test_notes));
    retecs_archive_per_test(archive, "waits", RETECS_U32, &self->tests->waits, sizeof(test_notes));
}

static void explain(const void *agent, const retecs_scene *scene, size_t row, retecs_explanation *explanation) {
    const ranker *const self = agent;
    float x[FEATURES];
    const double cost = describe(self, scene, &scene->rows[row], per_mean_duration(scene), x);
    double score = -cost;
    for (size_t k = 0; k < FEATURES; k++) score += self->weights[k] * x[k];
    explanation->method = "Shares of the score";
    explanation->reference = "a score of 0";
    explanation->base = 1 / (1 + exp(-(double)SCORE_OFFSET));
    const double gain = agent_ask(agent, scene, &scene->rows[row], false) - explanation->base;
    const double slope = fabs(score) > 1e-4 ? gain / score : explanation->base * (1 - explanation->base);
    for (size_t k = 0; k < FEATURES; k++) explanation_add(explanation, PRIOR[k].name, slope * self->weights[k] * x[k]);
    explanation_add(explanation, "time taken", gain - slope * (score + cost));
}

static size_t gauges(const void *agent, const retecs_scene *scene, retecs_named_value *values) {
    for (size_t k = 0; k < FEATURES; k++) values[k] = named_value(PRIOR[k].name, ((const ranker *)agent)->weights[k]);
    return FEATURES;
}

const retecs_described_agent ranker_agent = {
    .type.name = "ranker",
    .type.summary = "A linear score over each test's known past, learned from pairs of tests with different rewards.",
    .type.flags = RETECS_DESCRIBED | RETECS_REAL_KNOWLEDGE,
    .type.create = create,
    .type.destroy = destroy,
    .type.policy = policy,
    .type.explore = explore,
    .type.learn = learn,
    .type.transfer = transfer,
    .type.explain = explain,
    .type.gauges = gauges,
    .size = sizeof(retecs_described_agent),
    .settings = own_settings,
    .setting_count = COUNT_OF(own_settings),
};
