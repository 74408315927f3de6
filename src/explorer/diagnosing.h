/* The explorer's side of the diagnosis: when the experiments run, what is known so far, and acting
 * on it. */
#ifndef RETECS_EXPLORER_DIAGNOSING_H
#define RETECS_EXPLORER_DIAGNOSING_H

#include "explorer/model.h"

/* Says in a sentence why no experiment can be run on the shown run. Returns NULL if one can. */
const char *diagnosing_obstacle(const explorer_model *model);
/* Starts the experiments on the shown run, unless they have run or are running. If they were
 * cancelled or failed, they start only with `again`. */
void diagnosing_start(explorer_model *model, bool again);
/* Waits a moment for the experiments. Once they have ended, it keeps the result with their run. */
void diagnosing_step(explorer_model *model);
void diagnosing_cancel(explorer_model *model);
/* Whether experiments are running on the shown run. */
bool diagnosing_is_under_way(const explorer_model *model);

/* Gives the experiments' findings about the shown run. Until those have run, it gives the findings
 * that need no experiment. */
void findings_so_far(const explorer_model *model, finding_list *findings);
/* Goes to a row, with nothing of its cycle hidden. The cycle must have been computed. */
void findings_go_to(explorer_model *model, example where);

#endif
