/* Names that stand for a program, and the rule that naming one runs nothing. */
#ifndef RETECS_ENGINE_SETTINGS_PROGRAM_NAMES_H
#define RETECS_ENGINE_SETTINGS_PROGRAM_NAMES_H

#include <retecs/agent.h>

#include "base/base.h"

#define COMMAND_PREFIX "exec:"

/* What can be said of an agent or reward from outside by its name alone, before it is opened. */
typedef struct {
    enum { PROGRAM_COMMAND, PROGRAM_PYTHON, PROGRAM_LIBRARY, PROGRAM_RECORDING } form;
    bool runs_code;               /* so opening it needs the user's consent */
    const char *opening_verb;     /* what opening it does to the file: "runs" or "reads" */
    const char *new_reward_title; /* while its name is typed as a reward; NULL if it has none */
} program_kind;

/* The kind of exec:COMMAND, FILE.py, FILE.so, FILE.dylib or FILE.csv; NULL for any other name. */
const program_kind *program_kind_of(const char *name);

/* Whether the name of an agent is one of those. */
bool names_a_program(const char *name);
bool names_a_command(const char *name);
/* Whether the text of a reward is FILE.py or FILE.csv. */
bool names_a_reward_program(const char *name);

typedef enum { AS_AGENT, AS_REWARD } program_role;

/* Finds the agent or reward of that name that the user has had opened. Any other is refused, with
 * advice on how to allow it. */
const retecs_agent_type *opened_agent(const char *name, retecs_error *error);
const struct reward_program *opened_reward(const char *name, retecs_error *error);

typedef const void *program_finder(const char *name, program_role role);
/* Says where they are looked up. The library alone has no finder, and so finds none. */
void use_program_finder(program_finder *find);

#endif
