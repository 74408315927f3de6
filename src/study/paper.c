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

/* Where the cells of one data set go. */
typedef struct {
    study *grid;
    dataset *data;
    const retecs_settings *base;
    size_t first_cell;
} cell_maker;

/* The settings that the paper's experiments vary. */
typedef struct {
    size_t agent; /* its place in paper_agents */
    const char *reward;
    size_t history;
    double budget;
} varied_settings;

static bool same_varied_settings(const retecs_settings *known, const retecs_agent_type *agent,
                                 varied_settings varied) {
    return known->agent == agent && strcmp(known->reward, varied.reward) == 0 &&
           known->history == varied.history && known->budget == varied.budget;
}

/* Sets `*cell` to the number of the cell with these settings, which is added if it is new. */
static bool find_or_add(const cell_maker *self, varied_settings varied, size_t *cell,
                        retecs_error *error) {
    study *const grid = self->grid;
    retecs_settings settings = *self->base;
    retecs_settings_set(&settings, "agent", paper_agents[varied.agent], NULL);
    retecs_settings_set(&settings, "reward", varied.reward, NULL);
    settings.history = varied.history;
    settings.budget = varied.budget;
    for (size_t known = self->first_cell; known < grid->cell_count; known++) {
        if (same_varied_settings(&grid->cells[known].settings, settings.agent, varied)) {
            *cell = known;
            return true;
        }
    }

    *cell = grid->cell_count;
    if (!study_add(grid, self->data, &settings, error))
        return false;
    /* Only the figures that compare rewards and agents show a curve over the cycles. */
    if (varied.history != self->base->history || varied.budget != self->base->budget)
        return true;
    grid->cells[*cell].curve = allocate(self->data->history->cycles, sizeof(double), error);
    return grid->cells[*cell].curve != NULL;
}

/* Adds an agent under its usual settings, and under each budget. */
static bool add_agent_cells(const cell_maker *self, varied_settings usual, paper_cells *cells,
                            retecs_error *error) {
    if (!find_or_add(self, usual, &cells->agents[usual.agent], error))
        return false;
    for (size_t i = 0; i < PAPER_BUDGETS; i++) {
        varied_settings varied = usual;
        varied.budget = paper_budgets[i] / 100;
        if (!find_or_add(self, varied, &cells->budgets[usual.agent][i], error))
            return false;
    }
    return true;
}

/* Adds a learner under each reward, and under each length of history. */
static bool add_learner_cells(const cell_maker *self, varied_settings usual, paper_cells *cells,
                              retecs_error *error) {
    for (size_t i = 0; i < cells->reward_count; i++) {
        varied_settings varied = usual;
        if (i < COUNT_OF(REWARDS))
            varied.reward = REWARDS[i];
        if (!find_or_add(self, varied, &cells->rewards[i][usual.agent], error))
            return false;
    }
    for (size_t i = 0; i < PAPER_LENGTHS; i++) {
        varied_settings varied = usual;
        varied.history = (size_t)paper_lengths[i];
        if (!find_or_add(self, varied, &cells->lengths[usual.agent][i], error))
            return false;
    }
    return true;
}

bool paper_add(study *grid, dataset *data, const retecs_settings *base, bool uses_base_reward,
               paper_cells *cells, retecs_error *error) {
    const cell_maker self = {
        .grid = grid, .data = data, .base = base, .first_cell = grid->cell_count};
    cells->data = data;
    cells->reward_count = COUNT_OF(REWARDS);
    if (uses_base_reward)
        cells->reward_count++;

    for (size_t agent = 0; agent < PAPER_AGENTS; agent++) {
        const bool learns = agent < PAPER_LEARNERS;
        const varied_settings usual = {
            .agent = agent,
            .reward = learns && uses_base_reward ? base->reward : BEST_REWARDS[agent],
            .history = base->history,
            .budget = base->budget,
        };
        if (!add_agent_cells(&self, usual, cells, error))
            return false;
        if (learns && !add_learner_cells(&self, usual, cells, error))
            return false;
    }
    return true;
}
