/* The explorer's side of the diagnosis: when the experiments run, what is known so far, and acting on it. */
#ifndef RETECS_EXPLORER_FINDINGS_H
#define RETECS_EXPLORER_FINDINGS_H

#include "explorer/model.h"

/* Why no experiment can be run on the shown run, as a sentence; else NULL. */
const char *findings_obstacle(const explorer_model *model);
/* Starts the experiments on the shown run, unless they have run or are running. After a cancel or a failure, that
 * takes `again`. */
void findings_seek(explorer_model *model, bool again);
/* Waits a moment for them, and keeps their result with its run. */
void findings_step(explorer_model *model);
void findings_cancel(explorer_model *model);
bool findings_are_sought(const explorer_model *model);

/* The experiments' findings about the shown run; until then, those that need none. */
void findings_so_far(const explorer_model *model, finding_list *findings);
/* Goes to a row, with nothing of its cycle hidden. The cycle must have been computed. */
void findings_go_to(explorer_model *model, example where);

#endif
