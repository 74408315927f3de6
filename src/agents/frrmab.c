/* The fitness-rate-rank bandit of COLEMAN (Prado Lima and Vergilio, TSE 2020), over a sliding
 * window of cycles. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "agents/agents.h"
#include "agents/arithmetic.h"
#include "agents/bandit.h"
#include "base/sort.h"

enum { CONFIDENCE, WINDOW, RANK_DECAY };
static const retecs_setting own_settings[] = {
    [CONFIDENCE] = CONFIDENCE_SETTING,
    [WINDOW] = {.name = "window",
                .type = RETECS_SETTING_COUNT,
                .fixed = true,
                .initial = "100",
                .low = 1,
                .high = 1e4,
                .help = "W, the cycles remembered"},
    [RANK_DECAY] = {.name = "decay",
                    .type = RETECS_SETTING_NUMBER,
                    .fixed = true,
                    .initial = "1",
                    .low = 0,
                    .high = 1,
                    .help = "D, how fast credit falls with rank"},
};

typedef struct {
    size_t tests;
    size_t window; /* the most cycles that it remembers */
    double decay;

    /* The cycles in the window and their rows, oldest first. */
    size_t cycles, rows;
    uint32_t *cycle_rows; /* how many rows each cycle had */
    uint32_t *row_test;
    double *row_reward;
    size_t test_capacity, reward_capacity;

    /* What assign_credit works out from the window. */
    double *credit;        /* by test */
    uint32_t *appearances; /* by test */
    uint32_t *present;     /* the tests that appear */
    size_t present_count;
    sort_item *scratch;
} frrmab;

static void destroy(void *agent) {
    frrmab *const self = agent;
    free(self->row_test);
    free(self->cycle_rows);
    free(self->row_reward);
    free(self->credit);
    free(self->appearances);
    free(self->present);
    free(self->scratch);
    free(self);
}

static void *create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    frrmab *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->tests = tests;
    self->window = retecs_setting_count(settings, WINDOW);
    self->decay = retecs_setting_number(settings, RANK_DECAY);

    self->credit = allocate(tests, sizeof *self->credit, NULL);
    self->appearances = allocate(tests, sizeof *self->appearances, NULL);
    if (!self->credit || !self->appearances || !RESIZE(self->cycle_rows, self->window) ||
        !RESIZE(self->present, tests) || !RESIZE(self->scratch, 2 * tests)) {
        destroy(self);
        return NULL;
    }
    return self;
}

/* Starts each test's credit as the sum of its rewards in the window, and counts its rows there. */
static void sum_rewards(frrmab *self) {
    memset(self->credit, 0, self->tests * sizeof *self->credit);
    memset(self->appearances, 0, self->tests * sizeof *self->appearances);
    self->present_count = 0;
    for (size_t row = 0; row < self->rows; row++) {
        const uint32_t test = self->row_test[row];
        if (!self->appearances[test])
            self->present[self->present_count++] = test;
        self->appearances[test]++;
        self->credit[test] += self->row_reward[row] * REWARD_SCALE;
    }
}

/* Multiplies each credit by D^rank. The highest has rank 1, and ties share the better rank. */
static void decay_by_rank(frrmab *self) {
    sort_indices(self->present, self->present_count, self->credit, DESCENDING, self->scratch);
    double previous = NAN;
    double factor = 1;
    for (size_t place = 0; place < self->present_count; place++) {
        double *const credit = &self->credit[self->present[place]];
        if (*credit != previous)
            factor = pow(self->decay, (double)(place + 1));
        previous = *credit;
        *credit *= factor;
    }
}

/* Turns each credit into its share of their total. */
static void normalize_credit(frrmab *self) {
    double total = 0;
    for (size_t i = 0; i < self->present_count; i++)
        total += self->credit[self->present[i]];
    for (size_t i = 0; i < self->present_count; i++) {
        double *const credit = &self->credit[self->present[i]];
        *credit = total != 0 ? *credit / total : 0;
    }
}

static void assign_credit(frrmab *self) {
    sum_rewards(self);
    if (self->decay != 1)
        decay_by_rank(self);
    normalize_credit(self);
}

static double first_bonus(const frrmab *self, const retecs_scene *scene) {
    const double confidence = retecs_setting_number(scene->settings, CONFIDENCE);
    return bandit_first_bonus(confidence, (double)self->rows);
}

/* `first` is the bonus at one appearance. */
static double bonus_of(const frrmab *self, uint32_t test, double first) {
    return self->appearances[test] ? first / sqrt(self->appearances[test]) : 0;
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const frrmab *const self = agent;
    const double first = first_bonus(self, scene);
    for (size_t row = 0; row < scene->count; row++) {
        const uint32_t test = scene->rows[row].test;
        priority[row] = self->credit[test] + bonus_of(self, test, first);
    }
}

static void explore(const void *agent, const retecs_scene *scene, retecs_random *random,
                    double *priority, uint8_t *explored) {
    if (scene->cycle == 1)
        explore_uniformly(scene, random, priority, explored);
}

/* It asks for one row more, so that the arrays of an empty window are not NULL. */
static bool reserve_rows(frrmab *self, size_t rows) {
    return RESERVE(self->row_test, self->test_capacity, rows + 1) &&
           RESERVE(self->row_reward, self->reward_capacity, rows + 1);
}

static void drop_oldest_cycle(frrmab *self) {
    /* The counts of a loaded agent need not agree with each other. */
    const size_t dropped = MIN(self->cycle_rows[0], self->rows);
    self->rows -= dropped;
    memmove(self->row_test, self->row_test + dropped, self->rows * sizeof *self->row_test);
    memmove(self->row_reward, self->row_reward + dropped, self->rows * sizeof *self->row_reward);

    self->cycles--;
    memmove(self->cycle_rows, self->cycle_rows + 1, self->cycles * sizeof *self->cycle_rows);
}

static void append_cycle(frrmab *self, const retecs_scene *scene, const double *rewards) {
    self->cycle_rows[self->cycles++] = (uint32_t)scene->count;
    for (size_t row = 0; row < scene->count; row++) {
        self->row_test[self->rows] = scene->rows[row].test;
        self->row_reward[self->rows] = rewards[row];
        self->rows++;
    }
}

static bool learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome,
                  retecs_random *random) {
    frrmab *const self = agent;
    if (!reserve_rows(self, self->rows + scene->count))
        return false;
    if (self->cycles == self->window)
        drop_oldest_cycle(self);
    append_cycle(self, scene, outcome->reward);
    assign_credit(self);
    return true;
}

static void transfer(void *agent, retecs_archive *archive) {
    frrmab *const self = agent;
    self->cycles = retecs_archive_length(archive, "window_cycles", self->cycles, self->window);
    self->rows = retecs_archive_length(archive, "window_rows", self->rows, UINT32_MAX);
    if (!reserve_rows(self, self->rows))
        retecs_archive_refuse(archive, "out of memory");

    retecs_archive_values(archive, "cycle_rows", RETECS_U32, self->cycle_rows, self->cycles,
                          sizeof *self->cycle_rows);
    retecs_archive_values(archive, "row_test", RETECS_TEST, self->row_test, self->rows,
                          sizeof *self->row_test);
    retecs_archive_values(archive, "row_reward", RETECS_DOUBLE, self->row_reward, self->rows,
                          sizeof *self->row_reward);
    if (retecs_archive_loading(archive))
        assign_credit(self);
}

static void explain(const void *agent, const retecs_scene *scene, size_t row,
                    retecs_explanation *explanation) {
    const frrmab *const self = agent;
    const uint32_t test = scene->rows[row].test;
    if (self->appearances[test]) {
        explanation->method =
            "The credit is its share of the window's reward; the bonus shrinks as it appears";
    } else {
        explanation->method = "It has not appeared in the window, and a new test starts at 0";
    }
    explanation_add(explanation, "credit", self->credit[test]);
    explanation_add(explanation, "bonus", bonus_of(self, test, first_bonus(self, scene)));
}

static size_t gauges(const void *agent, const retecs_scene *scene, retecs_named_value *values) {
    const frrmab *const self = agent;
    double largest = 0;
    for (size_t i = 0; i < self->present_count; i++)
        largest = MAX(largest, self->credit[self->present[i]]);
    values[0] = named_value("largest credit", largest);
    values[1] = named_value("bonus at one appearance", first_bonus(self, scene));
    values[2] = named_value("tests in the window", (double)self->present_count);
    return 3;
}

static void note_reward(const frrmab *self, uint32_t test, double reward, retecs_panel *panel) {
    double earned = 0;
    double total = 0;
    for (size_t row = 0; row < self->rows; row++) {
        total += self->row_reward[row];
        if (self->row_test[row] == test)
            earned += self->row_reward[row];
    }
    retecs_panel_note(panel, "reward {number}. It has {number} of the window's {number}.",
                      RETECS_NUMBERS(reward, earned, total));
}

static void note_credit(const frrmab *before, const frrmab *after, uint32_t test,
                        retecs_panel *panel) {
    const char *const text = after->decay == 1
                                 ? "Credit, that share: {number} → {number}."
                                 : "Credit, that share after decay by rank: {number} → {number}.";
    retecs_panel_note(panel, text, RETECS_NUMBERS(before->credit[test], after->credit[test]));
}

static void note_bonus(const frrmab *before, const frrmab *after, const retecs_scene *scene,
                       uint32_t test, retecs_panel *panel) {
    const double appearances = after->appearances[test];
    const double rows = (double)after->rows;
    const double confidence = retecs_setting_number(scene->settings, CONFIDENCE);
    const double old_bonus = bonus_of(before, test, first_bonus(before, scene));
    const double new_bonus = bonus_of(after, test, first_bonus(after, scene));
    retecs_panel_note(
        panel,
        "Bonus, with {count} of its {count row}: {number} → {number}×sqrt(2 ln(1 + "
        "{count})/{count}) = {number}.",
        RETECS_NUMBERS(appearances, rows, old_bonus, confidence, rows, appearances, new_bonus));
}

static void update(const void *before, const void *after, const retecs_question *question,
                   const retecs_outcome *outcome, retecs_panel *panel) {
    const uint32_t test = question->scene->rows[question->row].test;
    note_reward(after, test, outcome->reward[question->row], panel);
    note_credit(before, after, test, panel);
    note_bonus(before, after, question->scene, test, panel);
}

const retecs_described_agent frrmab_agent = {
    .type.name = "frrmab",
    .type.summary =
        "COLEMAN's bandit: each test's share of recent reward, plus a bonus for the seldom seen.",
    .type.flags = RETECS_DESCRIBED | RETECS_IGNORES_STATE,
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
    .panels = &bandit_panel,
    .panel_count = 1,
    .update = update,
};
