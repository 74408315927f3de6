/* A run in a few words. */
#ifndef RETECS_EXPLORER_DESCRIBE_H
#define RETECS_EXPLORER_DESCRIBE_H

#include "explorer/model.h"

/* The agent, the reward, the settings in which the runs differ, each fork's changes, and the edits.
 */
void describe_run(const explorer_model *model, const run_recipe *recipe, char *text, size_t size);
/* The agent's name, with a warning if it sees the verdicts. */
short_text agent_label(const retecs_settings *settings);
/* The settings that are not at their defaults, but for those that the header always shows: "
 * name=value" for each that fits, then a count of the rest. */
void describe_changes(const retecs_settings *settings, char *text, size_t size);

#endif
