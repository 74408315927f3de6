/* The four experiments of the RETECS paper, on any histories. */
#ifndef RETECS_REPORT_PAPER_H
#define RETECS_REPORT_PAPER_H

#include "report/report.h"
#include "study/study.h"

enum { PAPER_AGENTS = 5, PAPER_LEARNERS = 2, PAPER_REWARDS = 4, PAPER_LENGTHS = 12, PAPER_BUDGETS = 9 };

/* Where one data set's results are: the numbers of its cells in the study. */
typedef struct {
    const dataset *data;
    size_t reward_count; /* the paper's three, and perhaps the user's */
    size_t rewards[PAPER_REWARDS][PAPER_LEARNERS];
    size_t agents[PAPER_AGENTS];
    size_t lengths[PAPER_LEARNERS][PAPER_LENGTHS];
    size_t budgets[PAPER_AGENTS][PAPER_BUDGETS];
} paper_cells;

/* Adds the cells for one data set; those that experiments share are run once. With `own_reward`, both learners use
 * the base's reward, and it joins the three of the first experiment. */
bool paper_add(study *to, const dataset *data, const retecs_settings *base, bool own_reward, paper_cells *cells,
               retecs_error *error);
void paper_report(const study *finished, const paper_cells *sets, size_t count, report *to);

#endif
