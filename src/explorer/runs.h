/* The explorer's runs as a set: which is shown, which it stands against, and which are unsaved. */
#ifndef RETECS_EXPLORER_RUNS_H
#define RETECS_EXPLORER_RUNS_H

#include "explorer/model.h"

/* Shows a run, against the one shown before. */
void runs_show(explorer_model *model, size_t index);
/* Shows the next or previous run. */
void runs_step(explorer_model *model, int step);
void runs_step_other(explorer_model *model);
/* Closes the shown run, unless it is the last. */
void runs_close(explorer_model *model);
/* Asks for every run to be repeated over further seeds. */
void runs_want_bands(explorer_model *model);
/* Goes to the first row that the shown run and the other rank differently, or says that there is
 * none. */
void runs_go_to_divergence(explorer_model *model);
/* Changes one setting of the shown run, which is then learned again from cycle 1. An empty value
 * only tells it. */
bool runs_set(explorer_model *model, const char *name, const char *value, retecs_error *error);
/* Lists the forks and added runs that no workspace holds, the one being computed too, and returns
 * how many. */
size_t runs_unsaved(const explorer_model *model, const run_recipe *recipes[MOST_EXPLORER_RUNS + 1]);

/* `text` is "TEST N", where TEST is a name or a part of only one; or "N" for the selected test. */
bool edit_verdicts(explorer_model *model, const char *text, bool fails, retecs_error *error);

#endif
