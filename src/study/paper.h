/* The four experiments of the RETECS paper, on any histories: the cells that they need. */
#ifndef RETECS_STUDY_PAPER_H
#define RETECS_STUDY_PAPER_H

#include "study/study.h"

enum {
    PAPER_AGENTS = 5,
    PAPER_LEARNERS = 2,
    PAPER_REWARDS = 4,
    PAPER_LENGTHS = 12,
    PAPER_BUDGETS = 9
};

extern const char *const paper_agents[PAPER_AGENTS]; /* the learners first */
extern const double paper_lengths[PAPER_LENGTHS];    /* values of the setting `history` */
extern const double paper_budgets[PAPER_BUDGETS];    /* in percent */

/* Where one data set's results are: the numbers of its cells in the study. */
typedef struct {
    dataset *data;
    size_t reward_count; /* the paper's three, and perhaps the user's */
    size_t rewards[PAPER_REWARDS][PAPER_LEARNERS];
    size_t agents[PAPER_AGENTS];
    size_t lengths[PAPER_LEARNERS][PAPER_LENGTHS];
    size_t budgets[PAPER_AGENTS][PAPER_BUDGETS];
} paper_cells;

/* Adds the cells for one data set. A cell that several experiments need is added once. With
 * `uses_base_reward`, both learners use the reward of `base`, and the first experiment compares it
 * with the paper's three. */
bool paper_add(study *grid, dataset *data, const retecs_settings *base, bool uses_base_reward,
               paper_cells *cells, retecs_error *error);

#endif
