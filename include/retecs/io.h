/* Histories and agents in files. */
#ifndef RETECS_IO_H
#define RETECS_IO_H

#include <retecs/run.h>

/* Reads a CSV history, plain or gzipped; "-" is standard input. */
RETECS_API retecs_history *retecs_history_read(const char *path, retecs_error *error);

/* The same with the program's flags: names and values in turn, such as "budget", "0.3", "column",
 * "test=Name", and then NULL. Those that are settings go into `settings`, and the history gets the
 * columns that they read. */
RETECS_API retecs_history *retecs_history_open(const char *path, const char *const *flags,
                                               retecs_settings *settings, retecs_error *error);

/* Writes the agent and what it knows of each test as versioned JSON, atomically. */
RETECS_API bool retecs_run_save_agent(retecs_run *run, const char *path, retecs_error *error);
/* A run over `history` that goes on from a saved agent. With NULL `settings` it keeps the saved
 * ones. The names of the agent's tests are added to the history, so call this before making any
 * other run of it. */
RETECS_API retecs_run *retecs_run_resume(retecs_history *history, const retecs_settings *settings,
                                         const char *path, retecs_error *error);

#endif
