/* What agents from outside print. It goes to standard error, unless a screen has that. */
#ifndef RETECS_OUTSIDE_AGENT_OUTPUT_H
#define RETECS_OUTSIDE_AGENT_OUTPUT_H

#include "base/base.h"

void agent_output_add(const char *bytes, size_t size);
/* From now on its newest part is kept instead. */
void agent_output_keep(void);
/* For the caller to free; NULL if out of memory. */
char *agent_output_kept(void);
/* Drops what this thread's agents print, for runs that the user did not ask for. */
void agent_output_mute(bool muted);

/* A plugin prints on our own descriptors. This keeps that too, as often as it is called. */
void agent_output_catch_own(void);
void agent_output_release_own(void);

#endif
