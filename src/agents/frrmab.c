/* The fitness-rate-rank bandit of COLEMAN (Prado Lima and Vergilio, TSE 2020), over a sliding
 * window of cycles. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "agents/agents.h"
#include "base/sort.h"

enum { CONFIDENCE, WINDOW, RANK_DECAY };
static const retecs_setting own_settings[] = {
    [CONFIDENCE] = CONFIDENCE_SETTING,
    [WINDOW] = {"window", RETECS_SETTING_COUNT, .fixed = true, .initial = "100", .low = 1,
                .high = 1e4, .help = "W, the cycles remembered"},
    [RANK_DECAY] = {"decay", RETECS_SETTING_NUMBER, .fixed = true, .initial = "1", .low = 0,
                    .high = 1, .help = "D, how fast credit falls with rank"},
};

typedef struct {
    size_t tests, window;
    double decay;
    /* Every row of the window, oldest first, and how many each cycle had. */
    uint32_t *test, *cycle_rows;
    double *reward;
    size_t rows, test_capacity, reward_capacity, cycles;
    /* Worked out from those, by test. */
    double *credit;
    uint32_t *appearances;
    uint32_t *present; /* the tests in the window */
    size_t present_count;
    sort_item *scratch;
} frrmab;

static void destroy(void *agent) {
    frrmab *const self = agent;
    free(self->test);
    free(self->cycle_rows);
    free(self->reward);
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
    *self = (frrmab){.tests = tests,
                     .window = retecs_setting_count(settings, WINDOW),
                     .decay = retecs_setting_number(settings, RANK_DECAY)};
    self->credit = allocate(tests, sizeof *self->credit, NULL);
    self->appearances = allocate(tests, sizeof *self->appearances, NULL);
    if (self->credit && self->appearances && RESIZE(self->cycle_rows, self->window) &&
        RESIZE(self->present, tests) && RESIZE(self->scratch, 2 * tests))
        return self;
    destroy(self);
    return NULL;
}

/* Equal sums share the better rank. */
static void apply_decay(frrmab *self) {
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

static void assign_credit(frrmab *self) {
    memset(self->credit, 0, self->tests * sizeof *self->credit);
    memset(self->appearances, 0, self->tests * sizeof *self->appearances);
    self->present_count = 0;
    for (size_t row = 0; row < self->rows; row++) {
        const uint32_t test = self->test[row];
        if (!self->appearances[test]++)
            self->present[self->present_count++] = test;
        self->credit[test] +=
            self->reward[row] * 0x1p-32; /* an exact scaling that keeps sums finite, and cancels */
    }
    if (self->decay != 1)
        apply_decay(self);
    double total = 0;
    for (size_t i = 0; i < self->present_count; i++)
        total += self->credit[self->present[i]];
    for (size_t i = 0; i < self->present_count; i++) {
        double *const credit = &self->credit[self->present[i]];
        *credit = total != 0 ? *credit / total : 0;
    }
}

static double first_bonus(const frrmab *self, const retecs_scene *scene) {
    return retecs_setting_number(scene->settings, CONFIDENCE) *
           sqrt(2 * log(1 + (double)self->rows));
}

static double bonus_of(const frrmab *self, uint32_t test, double first) {
    return self->appearances[test] ? first / sqrt(self->appearances[test]) : 0;
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const frrmab *const self = agent;
    const double first = first_bonus(self, scene);
    for (size_t row = 0; row < scene->count; row++) {
        priority[row] =
            self->credit[scene->rows[row].test] + bonus_of(self, scene->rows[row].test, first);
    }
}

static void explore(const void *agent, const retecs_scene *scene, retecs_random *random,
                    double *priority, uint8_t *explored) {
    if (scene->cycle == 1)
        explore_uniformly(scene, random, priority, explored);
}

static bool reserve(frrmab *self, size_t rows) {
    return RESERVE(self->test, self->test_capacity, rows + 1) &&
           RESERVE(self->reward, self->reward_capacity, rows + 1);
}

static bool learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome,
                  retecs_random *random) {
    frrmab *const self = agent;
    if (!reserve(self, self->rows + scene->count))
        return false;
    if (self->cycles == self->window) {
        const size_t oldest = MIN(self->cycle_rows[0], self->rows);
        self->rows -= oldest;
        memmove(self->test, self->test + oldest, self->rows * sizeof *self->test);
        memmove(self->reward, self->reward + oldest, self->rows * sizeof *self->reward);
        memmove(self->cycle_rows, self->cycle_rows + 1, --self->cycles * sizeof *self->cycle_rows);
    }
    self->cycle_rows[self->cycles++] = (uint32_t)scene->count;
    for (size_t row = 0; row < scene->count; row++) {
        self->test[self->rows] = scene->rows[row].test;
        self->reward[self->rows++] = outcome->reward[row];
    }
    assign_credit(self);
    return true;
}

static void transfer(void *agent, retecs_archive *archive) {
    frrmab *const self = agent;
    self->cycles = retecs_archive_length(archive, "window_cycles", self->cycles, self->window);
    self->rows = retecs_archive_length(archive, "window_rows", self->rows, UINT32_MAX);
    if (!reserve(self, self->rows))
        retecs_archive_refuse(archive, "out of memory");
    retecs_archive_values(archive, "cycle_rows", RETECS_U32, self->cycle_rows, self->cycles,
                          sizeof *self->cycle_rows);
    retecs_archive_values(archive, "row_test", RETECS_TEST, self->test, self->rows,
                          sizeof *self->test);
    retecs_archive_values(archive, "row_reward", RETECS_DOUBLE, self->reward, self->rows,
                          sizeof *self->reward);
    if (retecs_archive_loading(archive))
        assign_credit(self);
}

static void explain(const void *agent, const retecs_scene *scene, size_t row,
                    retecs_explanation *explanation) {
    const frrmab *const self = agent;
    const uint32_t test = scene->rows[row].test;
    explanation->method =
        self->appearances[test]
            ? "The credit is its share of the window's reward; the bonus shrinks as it appears"
            : "It has not appeared in the window, and a new test starts at 0";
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

static void update(const void *before, const void *after, const retecs_question *question,
                   const retecs_outcome *outcome, retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    const uint32_t test = scene->rows[question->row].test;
    const frrmab *const was = before;
    const frrmab *const self = after;
    double own = 0;
    double total = 0;
    for (size_t row = 0; row < self->rows; row++) {
        total += self->reward[row];
        if (self->test[row] == test)
            own += self->reward[row];
    }
    retecs_panel_note(panel, "reward {number}. It has {number} of the window's {number}.",
                      RETECS_NUMBERS(outcome->reward[question->row], own, total));
    retecs_panel_note(panel,
                      self->decay == 1
                          ? "Credit, that share: {number} → {number}."
                          : "Credit, that share after decay by rank: {number} → {number}.",
                      RETECS_NUMBERS(was->credit[test], self->credit[test]));
    retecs_panel_note(panel,
                      "Bonus, with {count} of its {count row}: {number} → {number}×sqrt(2 ln(1 + "
                      "{count})/{count}) = {number}.",
                      RETECS_NUMBERS(self->appearances[test], (double)self->rows,
                                     bonus_of(was, test, first_bonus(was, scene)),
                                     retecs_setting_number(scene->settings, CONFIDENCE),
                                     (double)self->rows, self->appearances[test],
                                     bonus_of(self, test, first_bonus(self, scene))));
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
