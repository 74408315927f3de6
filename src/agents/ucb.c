/* Upper confidence bounds. Each test is an arm, played whenever it is scheduled. */
#include <math.h>
#include <stdlib.h>

#include "agents/agents.h"
#include "agents/arithmetic.h"
#include "agents/bandit.h"

enum { CONFIDENCE };
static const retecs_setting own_settings[] = {
    [CONFIDENCE] = CONFIDENCE_SETTING,
};

typedef struct {
    double mean; /* of its rewards */
    uint32_t plays;
} arm;

typedef struct {
    uint64_t total_plays;
    double highest_reward; /* no mean lies above it */
    uint32_t played_arms;
    arm arms[]; /* by test */
} ucb;

static void *create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    return calloc(1, sizeof(ucb) + tests * sizeof(arm));
}

static double first_bonus(const ucb *self, const retecs_scene *scene) {
    const double confidence = retecs_setting_number(scene->settings, CONFIDENCE);
    return bandit_first_bonus(confidence, (double)self->total_plays);
}

/* `first` is the bonus after one play. */
static double bonus_of(const ucb *self, const arm *test, double first) {
    if (test->plays)
        return first / sqrt(test->plays);
    /* An unplayed test gets more than any played one can. Beside a huge reward the 1 would be lost
     * in rounding, so there is a relative margin too. */
    return self->highest_reward * (1 + 1e-9) + first + 1;
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const ucb *const self = agent;
    const double first = first_bonus(self, scene);
    for (size_t row = 0; row < scene->count; row++) {
        const arm *const test = &self->arms[scene->rows[row].test];
        priority[row] = test->mean + bonus_of(self, test, first);
    }
}

static void play(ucb *self, arm *test, double reward) {
    if (!test->plays)
        self->played_arms++;
    test->plays++;
    self->total_plays++;
    test->mean = running_mean(test->mean, reward, test->plays);
    self->highest_reward = MAX(self->highest_reward, reward);
}

static bool learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome,
                  retecs_random *random) {
    ucb *const self = agent;
    for (size_t row = 0; row < scene->count; row++) {
        if (outcome->rank[row])
            play(self, &self->arms[scene->rows[row].test], outcome->reward[row]);
    }
    return true;
}

static void transfer(void *agent, retecs_archive *archive) {
    ucb *const self = agent;
    retecs_archive_values(archive, "total_plays", RETECS_U64, &self->total_plays, 1, 0);
    retecs_archive_values(archive, "played", RETECS_U32, &self->played_arms, 1, 0);
    retecs_archive_values(archive, "highest_reward", RETECS_DOUBLE, &self->highest_reward, 1, 0);
    retecs_archive_per_test(archive, "mean", RETECS_DOUBLE, &self->arms->mean, sizeof(arm));
    retecs_archive_per_test(archive, "plays", RETECS_U32, &self->arms->plays, sizeof(arm));
}

static void explain(const void *agent, const retecs_scene *scene, size_t row,
                    retecs_explanation *explanation) {
    const ucb *const self = agent;
    const arm *const test = &self->arms[scene->rows[row].test];
    if (test->plays) {
        explanation->method = "The credit is its mean reward; the bonus shrinks each time it runs";
    } else {
        explanation->method = "It is unplayed, so its bonus puts it above every played test";
    }
    explanation_add(explanation, "credit", test->mean);
    explanation_add(explanation, "bonus", bonus_of(self, test, first_bonus(self, scene)));
}

static size_t gauges(const void *agent, const retecs_scene *scene, retecs_named_value *values) {
    const ucb *const self = agent;
    values[0] = named_value("bonus after one play", first_bonus(self, scene));
    values[1] = named_value("total plays", (double)self->total_plays);
    values[2] = named_value("tests played", self->played_arms);
    return 3;
}

static void note_credit(const ucb *before, const ucb *after, const retecs_question *question,
                        const retecs_outcome *outcome, retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    const uint32_t test = scene->rows[question->row].test;
    const arm *const old_arm = &before->arms[test];
    const arm *const new_arm = &after->arms[test];
    if (new_arm->plays == old_arm->plays) {
        retecs_panel_note(panel, "it did not run, so its credit stays {number}.",
                          RETECS_NUMBERS(new_arm->mean));
        return;
    }

    /* A test may have several rows in one cycle. */
    double earned = 0;
    for (size_t row = 0; row < scene->count; row++) {
        if (outcome->rank[row] && scene->rows[row].test == test)
            earned += outcome->reward[row];
    }
    retecs_panel_note(panel,
                      "reward {number}. Credit, its mean reward: {number} → ({number}×{count} "
                      "+ {number})/{count} = {number}.",
                      RETECS_NUMBERS(outcome->reward[question->row], old_arm->mean, old_arm->mean,
                                     old_arm->plays, earned, new_arm->plays, new_arm->mean));
}

static void note_bonus(const ucb *before, const ucb *after, const retecs_question *question,
                       retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    const uint32_t test = scene->rows[question->row].test;
    const double old_bonus = bonus_of(before, &before->arms[test], first_bonus(before, scene));
    const double new_bonus = bonus_of(after, &after->arms[test], first_bonus(after, scene));
    const uint32_t plays = after->arms[test].plays;
    if (!plays) {
        retecs_panel_note(
            panel,
            "Bonus: {number} → {number}, which keeps an unplayed test above all played ones.",
            RETECS_NUMBERS(old_bonus, new_bonus));
        return;
    }

    const double total_plays = (double)after->total_plays;
    const double confidence = retecs_setting_number(scene->settings, CONFIDENCE);
    retecs_panel_note(
        panel,
        "Bonus, with {count} of all {count play}: {number} → {number}×sqrt(2 "
        "ln(1 + {count})/{count}) = {number}.",
        RETECS_NUMBERS(plays, total_plays, old_bonus, confidence, total_plays, plays, new_bonus));
}

static void update(const void *before, const void *after, const retecs_question *question,
                   const retecs_outcome *outcome, retecs_panel *panel) {
    note_credit(before, after, question, outcome, panel);
    note_bonus(before, after, question, panel);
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
