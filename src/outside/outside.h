/* Agents outside the program: FILE.py, FILE.so and exec:COMMAND. */
#ifndef RETECS_OUTSIDE_OUTSIDE_H
#define RETECS_OUTSIDE_OUTSIDE_H

#include "engine/settings.h"

/* Starts or loads the agent, which runs its code: call this only on the user's own word, never for a name in a file.
 * From then on, settings take the name. Opening it again reads its file anew; earlier runs keep the earlier type. */
const retecs_agent_type *outside_open(const char *name, retecs_error *error);
/* While a lesson's keys play, what is typed is not the user's word, and outside_open refuses. */
void outside_refuse(bool refusing);
bool is_outside(const retecs_agent_type *type);
/* The absolute path of an outside agent's file; NULL for a command, or any other agent. */
const char *outside_file(const retecs_agent_type *type);
/* Whether that file has been saved since it was last opened or asked about. */
bool outside_file_was_saved(const retecs_agent_type *type);
/* 1 for the first time that its name was opened, and for any other agent. */
size_t outside_version(const retecs_agent_type *type);
/* Whether its file has been opened again since. */
bool outside_is_outdated(const retecs_agent_type *type);
bool outside_has_plugin(void);
/* Opens the agent if the user has just typed a program's name as the value of this setting. */
bool outside_open_typed(const setting *which, const char *value, retecs_error *error);
/* Stops all their processes. No run may be left. */
void outside_close_all(void);

#endif
