/* The explorer's side of the diagnosis: when the experiments run, what is known so far, and acting
 * on it. */
#ifndef RETECS_EXPLORER_DIAGNOSING_H
#define RETECS_EXPLORER_DIAGNOSING_H

#include "explorer/model.h"

/* Why no experiment can be run on the shown run, as a sentence; else NULL. */
const char *diagnosing_obstacle(const explorer_model *model);
/* Starts the experiments on the shown run, unless they have run or are running. After a cancel or a
 * failure, that takes `again`. */
void diagnosing_start(explorer_model *model, bool again);
/* Waits a moment for them, and keeps their result with its run. */
void diagnosing_step(explorer_model *model);
void diagnosing_cancel(explorer_model *model);
bool diagnosing_is_under_way(const explorer_model *model);

/* The experiments' findings about the shown run; until then, those that need none. */
void findings_so_far(const explorer_model *model, finding_list *findings);
/* Goes to a row, with nothing of its cycle hidden. The cycle must have been computed. */
void findings_go_to(explorer_model *model, example where);

#endif
