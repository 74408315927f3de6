/* The explorer's runs as a set: which is shown, which it stands against, and what tells them apart. */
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
/* Goes to the first row that the shown run and the other rank differently, or says that there is none. */
void runs_go_to_divergence(explorer_model *model);
/* The agent, the reward, what differs from the first run, and each fork's changes. */
void runs_describe(const explorer_model *model, const recipe *plan, char *text, size_t size);
/* The agent's name, with a warning if it sees the verdicts. */
short_text agent_label(const retecs_settings *settings);

#endif
