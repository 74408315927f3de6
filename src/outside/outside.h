/* Programs that the user brings: agents as FILE.py, FILE.so and exec:COMMAND, and rewards as
 * FILE.py. */
#ifndef RETECS_OUTSIDE_OUTSIDE_H
#define RETECS_OUTSIDE_OUTSIDE_H

#include "engine/settings/program_names.h"
#include "engine/settings/settings.h"

/* Lets settings name the programs that are opened here. A host calls this once, at its start. */
void outside_start(void);

/* Starts or loads it, which runs its code: call this only on the user's own word, never for a name
 * in a file. From then on, settings take the name. Opening it again reads its file anew; earlier
 * runs keep the earlier version. Returns a retecs_agent_type or a reward_program, which is what
 * `loaded` means below. */
const void *outside_open(const char *name, program_role role, retecs_error *error);
/* While a lesson's keys play, what is typed is not the user's word, and outside_open refuses. */
void outside_refuse(bool refusing);
/* For a host that can run none; `why` is kept. */
void outside_forbid(const char *why);
/* Opens the program if the user has just typed its name as the value of this setting. */
bool outside_open_typed(const setting *which, const char *value, retecs_error *error);

typedef struct {
    char name[MAX_FORMULA];
    program_role role;
} program_name;

/* The last program that a file named on this thread, and that was not open. Its name is empty if
 * there has been none since outside_forget_missed. */
program_name outside_missed(void);
void outside_forget_missed(void);
/* Stops all their processes. No run may be left. */
void outside_close_all(void);

/* These take any agent or reward, and NULL too. */
bool is_outside(const void *loaded);
/* The absolute path of its file; NULL for a command, or anything built in. */
const char *outside_file(const void *loaded);
/* Whether that file has been saved since it was last opened or asked about. */
bool outside_file_was_saved(const void *loaded);
/* 1 for the first time that its name was opened, and for anything built in. */
size_t outside_version(const void *loaded);

/* Whether a trace stands in for its agent or reward, so that it cannot be run in any other way. */
bool uses_a_recording(const retecs_settings *settings);
bool uses_a_program(const retecs_settings *settings);
/* Whether the file of its agent or reward has been opened again since. */
bool uses_an_outdated_program(const retecs_settings *settings);
bool outside_has_plugin(void);

#endif
