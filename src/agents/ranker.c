/* A linear score over each test's known past, trained online on pairs of scheduled tests with
 * different rewards. docs/agents.md gives the reasons, and the histories on which its constants
 * were chosen. */
#include <math.h>
#include <retecs/describe.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "agents/agents.h"
#include "agents/ranker_math.h"
#include "base/base.h"
#include "base/number.h"
#include "base/random.h"
#include "engine/explain/panel.h"
#include "engine/explain/what_if.h"
#include "engine/settings/settings.h"
#include "engine/state.h"

enum { RANKER_PAIRS = 128 }; /* the most that one step learns from */

retecs_update_filler ranker_update;

enum { RATE, CURIOSITY, START, TIME_PENALTY };
enum { START_PRIOR, START_BLANK };
static const char *const starts[] = {"prior", "blank", NULL};
static const retecs_setting own_settings[] = {
    [RATE] = {"ranker-rate", RETECS_SETTING_NUMBER, .initial = "0.4", .low = 0, .high = 10,
              .help = "the step size of the weights", .effect = RETECS_MORE_TRAINING},
    [CURIOSITY] = {"curiosity", RETECS_SETTING_NUMBER, .initial = "0.5", .low = 0, .high = 10,
                   .help =
                       "what each time left out adds to a test's score, under observed knowledge",
                   .effect = RETECS_MORE_EXPLORATION},
    [START] = {"ranker-start", RETECS_SETTING_CHOICE, .fixed = true, .optional = true,
               .initial = "prior", .choices = starts,
               .help = "weights set by hand, to which it is pulled back, or all 0"},
    [TIME_PENALTY] = {"time-penalty", RETECS_SETTING_NUMBER, .optional = true, .initial = "1",
                      .low = 0, .high = 100,
                      .help = "the weight of its fixed penalty on long tests"},
};
/* docs/results.md says how these were chosen. */
static const char *const practical[COUNT_OF(own_settings)] = {
    [CURIOSITY] = "0.2", [TIME_PENALTY] = "0.15"};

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
    OWN_FEATURES,
    FEATURES =
        OWN_FEATURES + RETECS_MAX_FEATURES /* the user's follow, and start at a weight of 0 */
};
enum { MOST_WAITS = 20 };

/* The starting weights order tests much as Sorting does: new and recently failed ones first. */
static const retecs_named_value PRIOR[FEATURES] = {
    {"failed last run", 0.8},    {"just failed", 1},      {"fails, short term", 0.5},
    {"fails, medium term", 0.6}, {"fails, long term", 0}, {"failure rate", 0.2},
    {"ever failed", 0.75},       {"since failure", -0.2}, {"is new", 2},
    {"few runs", 1.5},           {"since last run", 0},   {"duration", 0.3},
    {"share of reward", 1}};
static const double PULL_TO_PRIOR = 0.03, ADAGRAD_FLOOR = 0.1, SHARE_DECAY = 0.9,
                    LEAST_SHARE = 1e-12;
static const double LEAST_LEAD = 1e-4; /* a smaller gap between scores drowns in their rounding */
static const float COSTLY_DURATION = 1.5F, SCORE_OFFSET = -2;
/* It gives a standing about the spread of the features that are logarithms. */
static const float FEATURE_SCALE = 2;
/* First failures are too few to learn these from. Nothing pulls them back, so that they can be
 * learned away. */
static const double CHANGE_PRIOR = 2;

typedef struct {
    double share;   /* its decayed share of its cycles' rewards: a lone failure counts more than one
                       of many */
    uint32_t waits; /* times left out since it last ran */
} test_notes;

typedef struct {
    uint32_t *rows;
    size_t count, capacity;
} row_list;

typedef struct {
    size_t count; /* of the features in use */
    bool of_changes[FEATURES];
    double weights[FEATURES], squares[FEATURES];
    fading_table short_term, medium_term, long_term;
    row_list ran, better,
        worse; /* scratch: the scheduled rows; those rewarded above their mean; the others */
    test_notes tests[];
} ranker;

static double start_of(const ranker *self, const retecs_settings *settings, size_t feature) {
    if (retecs_setting_count(settings, START) != START_PRIOR)
        return 0;
    return self->of_changes[feature] ? CHANGE_PRIOR : PRIOR[feature].value;
}

static void *create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    ranker *self = calloc(1, sizeof *self + tests * sizeof(test_notes));
    if (!self)
        return NULL;
    self->count = OWN_FEATURES + retecs_settings_features(settings);
    for (size_t k = OWN_FEATURES; k < self->count; k++)
        self->of_changes[k] = is_change_feature(settings_features(settings), k - OWN_FEATURES);
    for (size_t k = 0; k < self->count; k++)
        self->weights[k] = start_of(self, settings, k);
    fading_table_init(&self->short_term, 0.5F, 1);
    fading_table_init(&self->medium_term, 0.8F, 1);
    fading_table_init(&self->long_term, 0.95F, 0.25F);
    return self;
}

static void destroy(void *agent) {
    ranker *const self = agent;
    free(self->ran.rows);
    free(self->better.rows);
    free(self->worse.rows);
    free(self);
}

static double sigmoid(double x) {
    return 1 / (1 + exp(-x));
}

/* The results of the runs that it is known to have had, newest in the lowest bit. */
static uint64_t known_results(const retecs_past *past) {
    return past->runs < 64 ? past->results & newest_results(past->runs) : past->results;
}

static bool failed_last_run(const retecs_past *past) {
    return known_results(past) & 1;
}

/* At least 1. */
static float cycles_since(const retecs_scene *scene, double cycle) {
    return (float)MAX((double)scene->cycle - cycle, 1);
}

static float duration_over_mean(const retecs_scene *scene, const retecs_observation *row) {
    const float per_mean = scene->mean_duration > 1e-18 ? (float)(1 / scene->mean_duration) : 0;
    return (float)row->duration * per_mean;
}

static void find_features(const ranker *self, const retecs_scene *scene, size_t index, float *x) {
    const retecs_observation *const row = &scene->rows[index];
    const retecs_past *const past = &row->past;
    const uint64_t results = known_results(past);
    const float unseen = past->runs ? cycles_since(scene, past->last_run) : 1;
    const float per_run = 1 / ((float)past->runs + 1);
    x[FAILED_LAST] = failed_last_run(past) ? 1 : 0;
    x[JUST_FAILED] = x[FAILED_LAST] / unseen;
    x[FAILS_SHORT] = fading_sum(&self->short_term, results);
    x[FAILS_MEDIUM] = fading_sum(&self->medium_term, results);
    x[FAILS_LONG] = fading_sum(&self->long_term, results);
    x[FAILURE_RATE] = rough_log(((float)past->failures + 0.05F) * per_run);
    x[EVER_FAILED] = past->failures ? 1 : 0;
    x[SINCE_FAILURE] = past->failures ? rough_log(cycles_since(scene, past->last_failure)) : 0;
    x[IS_NEW] = past->runs ? 0 : 1;
    x[FEW_RUNS] = per_run;
    x[SINCE_RUN] = rough_log(unseen);
    x[DURATION] = rough_log(0.05F + duration_over_mean(scene, row));
    x[REWARD_SHARE] = sqrtf(fabsf((float)self->tests[row->test].share));
    for (size_t k = 0; k < scene->feature_count; k++) {
        x[OWN_FEATURES + k] = self->of_changes[OWN_FEATURES + k]
                                  ? (float)scene_features(scene, index)[k].value
                                  : FEATURE_SCALE * (float)scene_features(scene, index)[k].standing;
    }
    for (size_t k = 0; scene->settings->without && k < OWN_FEATURES; k++) {
        if (!state_keeps(scene->settings, k == DURATION    ? FEATURE_DURATION
                                          : k == SINCE_RUN ? FEATURE_RECENCY
                                                           : FEATURE_H1))
            x[k] = 0;
    }
}

/* For taking time from other tests. It is not learned: rewards say which tests fail, not what they
 * displace. */
static float time_penalty(const retecs_scene *scene, const retecs_observation *row) {
    if (!state_keeps(scene->settings, FEATURE_DURATION))
        return 0;
    return (float)retecs_setting_number(scene->settings, TIME_PENALTY) *
           rough_log(1 + duration_over_mean(scene, row) * (1 / COSTLY_DURATION));
}

/* In single precision, like the features. */
static float score_of(const ranker *self, const float *x) {
    float score = 0;
    for (size_t k = 0; k < self->count; k++)
        score += (float)self->weights[k] * x[k];
    return score;
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    for (size_t row = 0; row < scene->count; row++) {
        float x[FEATURES];
        find_features(agent, scene, row, x);
        priority[row] = SCORE_OFFSET + score_of(agent, x) - time_penalty(scene, &scene->rows[row]);
    }
    /* In a loop of its own, the processor overlaps the rows. */
    for (size_t row = 0; row < scene->count; row++)
        priority[row] = sigmoid(priority[row]);
}

/* The lowest priority of a test that has just failed; 1 if none has. */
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

/* Under `observed`, a test that is left out tells nothing. Its odds grow each time, so that none
 * stays out for long. They are its odds within the ceiling, which it therefore never passes. */
static void explore(const void *agent, const retecs_scene *scene, retecs_random *random,
                    double *priority, uint8_t *explored) {
    const ranker *const self = agent;
    const double curiosity = retecs_setting_number(scene->settings, CURIOSITY);
    if (scene->settings->knowledge != KNOWLEDGE_OBSERVED || curiosity == 0)
        return;
    double odds_factor[MOST_WAITS + 1] = {1, exp(curiosity)};
    for (size_t waits = 2; waits <= MOST_WAITS; waits++)
        odds_factor[waits] = odds_factor[waits - 1] * odds_factor[1];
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

/* The features of the better or the worse rows. If they are few, each comes up in many pairs, and
 * is looked at once. */
typedef struct {
    const row_list *list;
    float x[RANKER_PAIRS][FEATURES];
} side;

static void side_open(side *opened, const ranker *self, const retecs_scene *scene,
                      const row_list *list) {
    opened->list = list;
    for (size_t i = 0; list->count <= RANKER_PAIRS && i < list->count; i++)
        find_features(self, scene, list->rows[i], opened->x[i]);
}

static const float *side_features(side *from, const ranker *self, const retecs_scene *scene,
                                  size_t index) {
    if (from->list->count <= RANKER_PAIRS)
        return from->x[index];
    find_features(self, scene, from->list->rows[index], from->x[0]);
    return from->x[0];
}

/* Adds the direction in which the logistic loss of one pair of rows falls. */
static void add_pair(const ranker *self, const float *better, const float *worse, float *descent) {
    float difference[FEATURES];
    for (size_t k = 0; k < self->count; k++)
        difference[k] = better[k] - worse[k];
    const float chance_wrong = (float)sigmoid(-score_of(self, difference));
    for (size_t k = 0; k < self->count; k++)
        descent[k] += chance_wrong * difference[k];
}

/* One Adagrad step on pairs of a better and a worse row: all of them if they are few, else a
 * sample. */
static void train(ranker *self, const retecs_scene *scene, retecs_random *random) {
    const row_list *const better = &self->better;
    const row_list *const worse = &self->worse;
    if (!better->count || !worse->count)
        return;
    const size_t pairs = MIN(better->count * worse->count, RANKER_PAIRS);
    const bool sampled = pairs == RANKER_PAIRS;
    side above;
    side below;
    side_open(&above, self, scene, better);
    side_open(&below, self, scene, worse);
    float descent[FEATURES] = {0};
    for (size_t pair = 0; pair < pairs; pair++) {
        const size_t first = sampled ? random_below(random, better->count) : pair / worse->count;
        const size_t second = sampled ? random_below(random, worse->count) : pair % worse->count;
        add_pair(self, side_features(&above, self, scene, first),
                 side_features(&below, self, scene, second), descent);
    }
    const double rate = retecs_setting_number(scene->settings, RATE);
    for (size_t k = 0; k < self->count; k++) {
        const double slope = descent[k] / (double)pairs;
        self->squares[k] += slope * slope;
        const double step = rate * slope / sqrt(ADAGRAD_FLOOR + self->squares[k]);
        const double pull =
            self->of_changes[k]
                ? 0
                : PULL_TO_PRIOR * (start_of(self, scene->settings, k) - self->weights[k]);
        self->weights[k] += step + pull;
    }
}

/* Scaled down, so that a sum of huge rewards stays finite. Only their order and ratios matter. */
static double reward_of(const retecs_outcome *outcome, size_t row) {
    return outcome->reward[row] * 0x1p-32;
}

/* Of the scheduled rows. */
typedef struct {
    double mean;
    double floor; /* the lowest, or 0 if that is lower */
    double total; /* of what each has above the floor */
} reward_summary;

static reward_summary summarize_rewards(const retecs_scene *scene, const retecs_outcome *outcome) {
    double lowest = 0;
    double sum = 0;
    double ran = 0;
    for (size_t row = 0; row < scene->count; row++) {
        const double counts = outcome->rank[row] != 0;
        const double earned = counts * reward_of(outcome, row);
        lowest = MIN(earned, lowest);
        sum += earned;
        ran += counts;
    }
    return (reward_summary){
        .mean = ran > 0 ? sum / ran : 0, .floor = lowest, .total = sum - lowest * ran};
}

/* Without a branch, which no processor could predict. The list has room for every row. */
static void add_if(row_list *list, uint32_t row, bool wanted) {
    list->rows[list->count] = row;
    list->count += wanted;
}

static void split_at_mean(ranker *self, const retecs_outcome *outcome, double mean) {
    for (size_t i = 0; i < self->ran.count; i++) {
        const uint32_t row = self->ran.rows[i];
        const bool better = reward_of(outcome, row) > mean;
        add_if(&self->better, row, better);
        add_if(&self->worse, row, !better);
    }
}

static void update_shares(ranker *self, const retecs_scene *scene, const retecs_outcome *outcome,
                          const reward_summary *rewards) {
    for (size_t i = 0; i < self->ran.count; i++) {
        const uint32_t row = self->ran.rows[i];
        test_notes *const test = &self->tests[scene->rows[row].test];
        const double kept = test->share > LEAST_SHARE ? test->share * SHARE_DECAY : 0;
        test->share = kept + (reward_of(outcome, row) - rewards->floor) / rewards->total;
    }
}

/* In two passes, since a test may have several rows, and has not waited if any of them ran. */
static void count_waits(void *agent, const retecs_scene *scene, const uint32_t *rank) {
    ranker *const self = agent;
    if (scene->settings->knowledge == KNOWLEDGE_OBSERVED) {
        for (size_t row = 0; row < scene->count; row++)
            self->tests[scene->rows[row].test].waits++;
    }
    for (size_t row = 0; row < scene->count; row++)
        self->tests[scene->rows[row].test].waits *= !rank[row];
}

static bool make_room(row_list *list, size_t rows) {
    list->count = 0;
    return RESERVE(list->rows, list->capacity, rows);
}

static bool learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome,
                  retecs_random *random) {
    ranker *const self = agent;
    if (!make_room(&self->ran, scene->count) || !make_room(&self->better, scene->count) ||
        !make_room(&self->worse, scene->count))
        return false;
    count_waits(self, scene, outcome->rank);
    const reward_summary rewards = summarize_rewards(scene, outcome);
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
    retecs_archive_values(archive, "weights", RETECS_DOUBLE, self->weights, self->count,
                          sizeof(double));
    retecs_archive_values(archive, "squares", RETECS_DOUBLE, self->squares, self->count,
                          sizeof(double));
    retecs_archive_per_test(archive, "share", RETECS_DOUBLE, &self->tests->share,
                            sizeof(test_notes));
    retecs_archive_per_test(archive, "waits", RETECS_U32, &self->tests->waits, sizeof(test_notes));
}

static const char *name_of(const retecs_scene *scene, size_t feature) {
    return feature < OWN_FEATURES ? PRIOR[feature].name
                                  : scene->feature_names[feature - OWN_FEATURES];
}

/* The score's terms, and last the time penalty. Returns their sum. */
static double find_terms(const ranker *self, const retecs_scene *scene, size_t row, double *terms) {
    float x[FEATURES];
    find_features(self, scene, row, x);
    double score = terms[FEATURES] = -time_penalty(scene, &scene->rows[row]);
    for (size_t k = 0; k < self->count; k++)
        score += terms[k] = self->weights[k] * x[k];
    return score;
}

/* Each term gets the share of the gap in priority that it has of the gap in score. */
static void contrast(const void *agent, const retecs_scene *scene, size_t row, size_t other,
                     retecs_explanation *explanation) {
    double ours[FEATURES + 1];
    double theirs[FEATURES + 1];
    const double lead =
        find_terms(agent, scene, row, ours) - find_terms(agent, scene, other, theirs);
    double priorities[2];
    agent_ask(agent, scene, (imagined_row[]){imagine_row(scene, row), imagine_row(scene, other)}, 2,
              priorities);
    const double priority = priorities[0];
    const double gain = priority - priorities[1];
    const double slope = fabs(lead) > LEAST_LEAD ? gain / lead : priority * (1 - priority);
    explanation->method = "Shares of the score";
    for (size_t k = 0; k < ((const ranker *)agent)->count; k++)
        explanation_add(explanation, name_of(scene, k), slope * (ours[k] - theirs[k]));
    explanation_add(explanation, "time taken",
                    gain - slope * (lead - (ours[FEATURES] - theirs[FEATURES])));
}

static size_t gauges(const void *agent, const retecs_scene *scene, retecs_named_value *values) {
    const ranker *const self = agent;
    const size_t count = MIN(self->count, RETECS_MAX_GAUGES);
    for (size_t k = 0; k < count; k++)
        values[k] = named_value(name_of(scene, k), self->weights[k]);
    return count;
}

static size_t ranker_weight_count(const void *agent) {
    return ((const ranker *)agent)->count;
}

static retecs_named_value ranker_weight(const void *agent, const retecs_scene *scene,
                                        size_t feature) {
    return named_value(name_of(scene, feature), ((const ranker *)agent)->weights[feature]);
}

/* The learned part of a row's score. */
static double ranker_score(const void *agent, const retecs_scene *scene, size_t row) {
    float x[FEATURES];
    find_features(agent, scene, row, x);
    return score_of(agent, x);
}

/* Pairs join a row that ran and earned more than this with one that ran and did not. */
static double ranker_dividing_reward(const retecs_scene *scene, const retecs_outcome *outcome) {
    const reward_summary rewards = summarize_rewards(scene, outcome);
    return rewards.total > 0 ? rewards.mean * 0x1p32 : INFINITY;
}

static void tell(const void *agent, const retecs_question *question, retecs_panel *panel) {
    const size_t raised = question_explored(question, RETECS_BONUS);
    if (question->phase == RETECS_PHASE_PRIORITIZE && raised) {
        retecs_panel_note(panel, "To explore, it raised {count test} left out last time.",
                          RETECS_NUMBERS((double)raised));
    }
}

const retecs_described_agent ranker_agent = {
    .type.name = "ranker",
    .type.summary = "A linear score over each test's known past, learned from pairs of tests with "
                    "different rewards.",
    .type.flags = RETECS_DESCRIBED | RETECS_REAL_KNOWLEDGE,
    .type.create = create,
    .type.destroy = destroy,
    .type.policy = policy,
    .type.explore = explore,
    .type.learn = learn,
    .type.transfer = transfer,
    .type.gauges = gauges,
    .size = sizeof(retecs_described_agent),
    .settings = own_settings,
    .setting_count = COUNT_OF(own_settings),
    .practical = practical,
    .tell = tell,
    .contrast = contrast,
    .update = ranker_update,
    .while_frozen = count_waits,
};

/* ---- The ranker's update in words: one of the selected row's pairs, and the weights that moved
 * most. */

/* The row on the other side that the scores put most wrongly against this one. */
static size_t hardest_partner(const void *agent, const retecs_question *question,
                              const retecs_outcome *outcome, double divide) {
    const bool better = outcome->reward[question->row] > divide;
    size_t partner = RETECS_NO_ROW;
    double hardest = 0;
    for (size_t row = 0; row < question->scene->count; row++) {
        if (!outcome->rank[row] || (outcome->reward[row] > divide) == better)
            continue;
        const double hardness = (better ? 1 : -1) * ranker_score(agent, question->scene, row);
        if (partner != RETECS_NO_ROW && hardness <= hardest)
            continue;
        partner = row;
        hardest = hardness;
    }
    return partner;
}

static void note_pair(const void *before, const retecs_question *question,
                      const retecs_outcome *outcome, double divide, retecs_panel *panel) {
    const size_t row = question->row;
    const size_t partner = hardest_partner(before, question, outcome, divide);
    const double lead =
        ranker_score(before, question->scene, row) - ranker_score(before, question->scene, partner);
    const double wrong = 1 / (1 + exp(outcome->reward[row] > divide ? lead : -lead));
    retecs_panel_note(panel,
                      "reward {number} against {number} at rank {count}; its score led by "
                      "{number}, so the pair's error is {number}.",
                      RETECS_NUMBERS(outcome->reward[row], outcome->reward[partner],
                                     outcome->rank[partner], lead, wrong));
}

/* The weight that moved most, other than `taken`. */
static size_t moved_most(const void *before, const void *after, const retecs_scene *scene,
                         size_t taken) {
    size_t found = 0;
    double most = -1;
    for (size_t k = 0; k < ranker_weight_count(after); k++) {
        const double move =
            fabs(ranker_weight(after, scene, k).value - ranker_weight(before, scene, k).value);
        if (k == taken || move <= most)
            continue;
        found = k;
        most = move;
    }
    return found;
}

static void note_weight(const void *before, const void *after, const retecs_scene *scene,
                        size_t feature, const char *end, retecs_panel *panel) {
    const retecs_named_value weight = ranker_weight(after, scene, feature);
    retecs_panel_note(panel, short_format("'%s'", weight.name).text, NULL);
    retecs_panel_note(panel, short_format("{number} → {number}%s", end).text,
                      RETECS_NUMBERS(ranker_weight(before, scene, feature).value, weight.value));
}

void ranker_update(const void *before, const void *after, const retecs_question *question,
                   const retecs_outcome *outcome, retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    const double divide = ranker_dividing_reward(scene, outcome);
    double better = 0;
    double worse = 0;
    for (size_t row = 0; row < scene->count; row++) {
        better += outcome->rank[row] && outcome->reward[row] > divide;
        worse += outcome->rank[row] && outcome->reward[row] <= divide;
    }
    const double pairs = better * worse;
    if (pairs == 0) {
        retecs_panel_note(panel,
                          "no two tests that ran differ in reward, so there is no pair to learn "
                          "from, and the weights stay.",
                          NULL);
        return;
    }
    if (outcome->rank[question->row]) {
        note_pair(before, question, outcome, divide, panel);
    } else {
        retecs_panel_note(panel, "it did not run, so it is in no pair.", NULL);
    }
    retecs_panel_note(panel,
                      pairs < RANKER_PAIRS
                          ? "A step on {count pair} moved most:"
                          : "A step on {count} draws from {count pair} moved most:",
                      RETECS_NUMBERS(MIN(pairs, RANKER_PAIRS), pairs));
    const size_t first = moved_most(before, after, scene, SIZE_MAX);
    note_weight(before, after, scene, first, ",", panel);
    note_weight(before, after, scene, moved_most(before, after, scene, first), ".", panel);
}
