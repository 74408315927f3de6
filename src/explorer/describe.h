/* A run in a few words. */
#ifndef RETECS_EXPLORER_DESCRIBE_H
#define RETECS_EXPLORER_DESCRIBE_H

#include "explorer/model.h"

/* Describes a run by its agent, its reward, the settings in which it differs from the model's other
 * runs, the changes at each fork, and its edited verdicts. */
void describe_run(const explorer_model *model, const run_recipe *recipe, char *text, size_t size);
/* The agent's name, with a warning if it sees the verdicts. */
short_text agent_label(const retecs_settings *settings);
/* Lists the settings that are not at their defaults, except those that the header always shows.
 * Each one that fits is written as name=value after a space, and the rest are counted. */
void describe_changes(const retecs_settings *settings, char *text, size_t size);

#endif
