#include "study/paper.h"

#include <string.h>

const char *const paper_agents[PAPER_AGENTS] = {"network", "tableau", "sorting", "weighting",
                                                "random"};
/* Each learner has the reward that the paper found best for it. */
static const char *const BEST_REWARDS[PAPER_AGENTS] = {"tcfail", "timerank", "tcfail", "tcfail",
                                                       "tcfail"};
static const char *const REWARDS[] = {"failcount", "tcfail", "timerank"};
const double paper_lengths[PAPER_LENGTHS] = {2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 25, 50};
const double paper_budgets[PAPER_BUDGETS] = {10, 20, 30, 40, 50, 60, 70, 80, 90};

typedef struct {
    study *to;
    dataset *data;
    const retecs_settings *base;
    size_t first; /* this data set's first cell */
    retecs_error *error;
} designer;

static bool find_or_add(const designer *self, size_t agent, const char *reward_name, size_t history,
                        double budget, size_t *cell) {
    retecs_settings settings = *self->base;
    retecs_settings_set(&settings, "agent", paper_agents[agent], NULL);
    retecs_settings_set(&settings, "reward", reward_name, NULL);
    settings.history = history;
    settings.budget = budget;
    for (*cell = self->first; *cell < self->to->cell_count; ++*cell) {
        const retecs_settings *const other = &self->to->cells[*cell].settings;
        if (other->agent == settings.agent && strcmp(other->reward, reward_name) == 0 &&
            other->history == history && other->budget == budget)
            return true;
    }
    if (!study_add(self->to, self->data, &settings, self->error))
        return false;
    if (history != self->base->history || budget != self->base->budget)
        return true;
    self->to->cells[*cell].curve =
        allocate(self->data->history->cycles, sizeof(double), self->error);
    return self->to->cells[*cell].curve != NULL;
}

bool paper_add(study *to, dataset *data, const retecs_settings *base, bool own_reward,
               paper_cells *cells, retecs_error *error) {
    const designer self = {to, data, base, to->cell_count, error};
    cells->data = data;
    cells->reward_count = COUNT_OF(REWARDS) + own_reward;
    bool ok = true;
    for (size_t agent = 0; ok && agent < PAPER_AGENTS; agent++) {
        const char *const reward_name =
            own_reward && agent < PAPER_LEARNERS ? base->reward : BEST_REWARDS[agent];
        ok = find_or_add(&self, agent, reward_name, base->history, base->budget,
                         &cells->agents[agent]);
        for (size_t i = 0; ok && i < PAPER_BUDGETS; i++) {
            ok = find_or_add(&self, agent, reward_name, base->history, paper_budgets[i] / 100,
                             &cells->budgets[agent][i]);
        }
        if (agent >= PAPER_LEARNERS)
            continue;
        for (size_t i = 0; ok && i < cells->reward_count; i++) {
            ok = find_or_add(&self, agent, i < COUNT_OF(REWARDS) ? REWARDS[i] : reward_name,
                             base->history, base->budget, &cells->rewards[i][agent]);
        }
        for (size_t i = 0; ok && i < PAPER_LENGTHS; i++) {
            ok = find_or_add(&self, agent, reward_name, (size_t)paper_lengths[i], base->budget,
                             &cells->lengths[agent][i]);
        }
    }
    return ok;
}
