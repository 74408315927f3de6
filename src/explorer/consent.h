/* What the user must agree to before a file opens: running a program that it names, or unpickling a saved agent. */
#ifndef RETECS_EXPLORER_CONSENT_H
#define RETECS_EXPLORER_CONSENT_H

#include "explorer/document.h"
#include "outside/outside.h"

typedef struct {
    program_name program; /* its name is empty where the question is about a saved agent */
    char question[2 * MAX_PATH];
} consent;

/* Call this before each attempt to open a file. */
void consent_begin(void);
/* Whether the attempt on `path` failed for a program that the user has not named. */
bool consent_needed_to_run(const char *path, consent *wanted);
/* Whether the document is a workspace that brings a program's saved state. Nothing has been unpickled yet. */
bool consent_needed_to_load(const document *opened, consent *wanted);
/* Opens the program, if the question was about one. */
bool consent_give(const consent *wanted, retecs_error *error);

#endif
