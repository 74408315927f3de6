/* Upper confidence bounds. Each test is an arm, played whenever it is scheduled. */
#include <math.h>
#include <stdlib.h>

#include "agents/agents.h"

enum { CONFIDENCE };
static const retecs_setting own_settings[] = {
    [CONFIDENCE] = CONFIDENCE_SETTING,
};

typedef struct {
    double mean;
    uint32_t plays;
} arm;

typedef struct {
    uint64_t plays;
    double highest_reward; /* no mean lies above it */
    uint32_t played;       /* arms with a play */
    arm arms[];
} ucb;

static void *create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    return calloc(1, sizeof(ucb) + tests * sizeof(arm));
}

static double first_bonus(const ucb *self, const retecs_scene *scene) {
    return retecs_setting_number(scene->settings, CONFIDENCE) *
           sqrt(2 * log(1 + (double)self->plays));
}

/* Unplayed tests get more than any played one can. */
static double bonus_of(const ucb *self, const arm *test, double first) {
    return test->plays ? first / sqrt(test->plays) : self->highest_reward * (1 + 1e-9) + first + 1;
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const ucb *const self = agent;
    const double first = first_bonus(self, scene);
    for (size_t row = 0; row < scene->count; row++) {
        const arm *const test = &self->arms[scene->rows[row].test];
        priority[row] = test->mean + bonus_of(self, test, first);
    }
}

static bool learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome,
                  retecs_random *random) {
    ucb *const self = agent;
    for (size_t row = 0; row < scene->count; row++) {
        if (!outcome->rank[row])
            continue;
        arm *const test = &self->arms[scene->rows[row].test];
        self->played += !test->plays++;
        self->plays++;
        test->mean += (outcome->reward[row] / 2 - test->mean / 2) / test->plays * 2;
        self->highest_reward = MAX(self->highest_reward, outcome->reward[row]);
    }
    return true;
}

static void transfer(void *agent, retecs_archive *archive) {
    ucb *const self = agent;
    retecs_archive_values(archive, "total_plays", RETECS_U64, &self->plays, 1, 0);
    retecs_archive_values(archive, "played", RETECS_U32, &self->played, 1, 0);
    retecs_archive_values(archive, "highest_reward", RETECS_DOUBLE, &self->highest_reward, 1, 0);
    retecs_archive_per_test(archive, "mean", RETECS_DOUBLE, &self->arms->mean, sizeof(arm));
    retecs_archive_per_test(archive, "plays", RETECS_U32, &self->arms->plays, sizeof(arm));
}

static void explain(const void *agent, const retecs_scene *scene, size_t row,
                    retecs_explanation *explanation) {
    const ucb *const self = agent;
    const arm *const test = &self->arms[scene->rows[row].test];
    explanation->method = test->plays
                              ? "The credit is its mean reward; the bonus shrinks each time it runs"
                              : "It is unplayed, so its bonus puts it above every played test";
    explanation_add(explanation, "credit", test->mean);
    explanation_add(explanation, "bonus", bonus_of(self, test, first_bonus(self, scene)));
}

static size_t gauges(const void *agent, const retecs_scene *scene, retecs_named_value *values) {
    const ucb *const self = agent;
    values[0] = named_value("bonus after one play", first_bonus(self, scene));
    values[1] = named_value("total plays", (double)self->plays);
    values[2] = named_value("tests played", self->played);
    return 3;
}

static void update(const void *before, const void *after, const retecs_question *question,
                   const retecs_outcome *outcome, retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    const uint32_t test = scene->rows[question->row].test;
    const ucb *const earlier = before;
    const ucb *const self = after;
    const arm *const was = &earlier->arms[test];
    const arm *const is = &self->arms[test];
    double sum = 0;
    for (size_t row = 0; row < scene->count; row++) {
        if (outcome->rank[row] && scene->rows[row].test == test)
            sum += outcome->reward[row];
    }
    if (is->plays == was->plays) {
        retecs_panel_note(panel, "it did not run, so its credit stays {number}.",
                          RETECS_NUMBERS(is->mean));
    } else {
        retecs_panel_note(panel,
                          "reward {number}. Credit, its mean reward: {number} → ({number}×{count} "
                          "+ {number})/{count} = {number}.",
                          RETECS_NUMBERS(outcome->reward[question->row], was->mean, was->mean,
                                         was->plays, sum, is->plays, is->mean));
    }
    const double old_bonus = bonus_of(earlier, was, first_bonus(earlier, scene));
    const double bonus = bonus_of(self, is, first_bonus(self, scene));
    if (is->plays) {
        retecs_panel_note(panel,
                          "Bonus, with {count} of all {count play}: {number} → {number}×sqrt(2 "
                          "ln(1 + {count})/{count}) = {number}.",
                          RETECS_NUMBERS(is->plays, (double)self->plays, old_bonus,
                                         retecs_setting_number(scene->settings, CONFIDENCE),
                                         (double)self->plays, is->plays, bonus));
    } else {
        retecs_panel_note(
            panel,
            "Bonus: {number} → {number}, which keeps an unplayed test above all played ones.",
            RETECS_NUMBERS(old_bonus, bonus));
    }
}

const retecs_described_agent ucb_agent = {
    .type.name = "ucb",
    .type.summary = "A bandit: each test's mean reward, plus a bonus that shrinks as it runs.",
    .type.flags = RETECS_DESCRIBED | RETECS_IGNORES_STATE,
    .type.create = create,
    .type.destroy = free,
    .type.policy = policy,
    .type.learn = learn,
    .type.transfer = transfer,
    .type.explain = explain,
    .type.gauges = gauges,
    .size = sizeof(retecs_described_agent),
    .settings = own_settings,
    .setting_count = COUNT_OF(own_settings),
    .panels = &bandit_panel,
    .panel_count = 1,
    .update = update,
};
