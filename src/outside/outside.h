/* Programs that the user brings: agents as FILE.py, FILE.so and exec:COMMAND, and rewards as
 * FILE.py. */
#ifndef RETECS_OUTSIDE_OUTSIDE_H
#define RETECS_OUTSIDE_OUTSIDE_H

#include "engine/settings/program_names.h"
#include "engine/settings/settings.h"

/* Lets settings name the programs that are opened here. A host calls this once, at its start. */
void outside_start(void);

/* Starts or loads a program, after which settings accept its name. This runs the program's code, so
 * call it only for a name that the user gave, never for one in a file. Opening a name again reads
 * its file anew, and earlier runs keep the earlier version.
 *
 * Returns a retecs_agent_type or a reward_program, which is what `loaded` means below. */
const void *outside_open(const char *name, program_role role, retecs_error *error);
/* Makes outside_open refuse, or stop refusing. It refuses while a lesson's keys play, since it is
 * not the user who types then. */
void outside_refuse_for_lesson(bool refusing);
/* Forbids every program that runs code, for a host that can run none. `why` becomes the error's
 * message, and is not copied. */
void outside_forbid_code(const char *why);
/* Takes a value that the user has just typed for a setting. If it names a program that is not open
 * yet, this opens the program. */
bool outside_open_typed(const setting *which, const char *value, retecs_error *error);

typedef struct {
    char name[MAX_FORMULA];
    program_role role;
} program_name;

/* Returns the last program that a file named on this thread, and that was not open. Its name is
 * empty if there has been none since outside_forget_unopened. */
program_name outside_last_unopened(void);
void outside_forget_unopened(void);
/* Frees all programs and stops their processes. No run that uses one may be left. */
void outside_close_all(void);

/* The next four take any agent or reward, and NULL too. */
bool is_outside(const void *loaded);
/* Returns the absolute path of its file, or NULL for a command or anything built in. */
const char *outside_file(const void *loaded);
/* Tells whether its file has been saved since it was last opened or asked about. */
bool outside_file_was_saved(const void *loaded);
/* Returns 1 if it came from the first opening of its name, 2 from the second, and so on. Anything
 * built in has version 1. */
size_t outside_version(const void *loaded);

/* Tells whether a recording stands in for the agent or the reward. Such a run cannot be made in any
 * other way than the recorded one. */
bool uses_a_recording(const retecs_settings *settings);
bool uses_a_program(const retecs_settings *settings);
/* Tells whether a newer version of the agent or the reward has been opened. */
bool uses_an_outdated_program(const retecs_settings *settings);
/* Tells whether any shared library has been loaded. */
bool outside_has_plugin(void);

#endif
