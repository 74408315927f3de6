/* The explorer's runs: which is shown, which it is compared with, and which are unsaved. */
#ifndef RETECS_EXPLORER_RUNS_H
#define RETECS_EXPLORER_RUNS_H

#include "explorer/model.h"

/* Shows a run, and compares it with the one shown before. */
void runs_show(explorer_model *model, size_t index);
/* Shows the next or previous run. */
void runs_step(explorer_model *model, int step);
/* Compares the shown run with the next of the other runs. */
void runs_step_other(explorer_model *model);
/* Closes the shown run, unless it is the only one. */
void runs_close(explorer_model *model);
/* Asks for every run to be repeated over further seeds. */
void runs_want_bands(explorer_model *model);
/* Goes to the first row that the shown run and the other rank differently, or says that there is
 * none. */
void runs_go_to_divergence(explorer_model *model);
/* Changes one setting of the shown run, which is then learned again from cycle 1. With an empty
 * value, it only tells the setting's present value. */
bool runs_set(explorer_model *model, const char *name, const char *value, retecs_error *error);
/* Lists the recipes of the forks and added runs that no workspace holds, including a run that is
 * still being computed. Returns how many there are. */
size_t runs_unsaved(const explorer_model *model, const run_recipe *recipes[MOST_EXPLORER_RUNS + 1]);

/* Adds a copy of the shown run in which a test fails, or passes, for N cycles from this one. `text`
 * is "TEST N", where TEST is a name or a part of only one name, or just "N" for the selected test.
 * It is defined in verdict_edits.c. */
bool edit_verdicts(explorer_model *model, const char *text, bool fails, retecs_error *error);

#endif
