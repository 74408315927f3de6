/* What agents from outside print. It goes to standard error, unless a screen is drawn there. */
#ifndef RETECS_OUTSIDE_AGENT_OUTPUT_H
#define RETECS_OUTSIDE_AGENT_OUTPUT_H

#include "base/base.h"

/* Takes bytes that an agent has printed. */
void agent_output_add(const char *bytes, size_t size);
/* Stops passing the output to standard error, and keeps its newest part in memory instead. */
void agent_output_keep(void);
/* Returns a copy of the kept output, which the caller frees, or NULL if memory runs out. */
char *agent_output_kept(void);
/* Drops what this thread's agents print, for runs that the user did not ask for. */
void agent_output_mute(bool muted);

/* A plugin prints on our own standard output and error. The first call redirects both to a pipe,
 * and every call adds what has arrived there to the agents' output. */
void agent_output_catch_plugins(void);
/* Adds what is left in that pipe, and restores standard output and error. */
void agent_output_release_plugins(void);

#endif
