/* Names that stand for a program, and the rule that naming one runs nothing. */
#ifndef RETECS_ENGINE_SETTINGS_PROGRAM_NAMES_H
#define RETECS_ENGINE_SETTINGS_PROGRAM_NAMES_H

#include <retecs/agent.h>

#include "base/base.h"

#define COMMAND_PREFIX "exec:"

/* What can be said of an agent or reward from outside by its name alone, before it is opened. */
typedef struct {
    enum { PROGRAM_COMMAND, PROGRAM_PYTHON, PROGRAM_LIBRARY, PROGRAM_RECORDING } form;
    /* Whether opening it runs code, and so needs the user's consent. */
    bool runs_code;
    /* What opening it does to the file: "runs" or "reads". */
    const char *opening_verb;
    /* The title that is shown while such a name is typed as a reward; NULL if it has none. */
    const char *new_reward_title;
} program_kind;

/* The kind of exec:COMMAND, FILE.py, FILE.so, FILE.dylib or FILE.csv; NULL for any other name. */
const program_kind *program_kind_of(const char *name);

/* Whether the name of an agent stands for a program of any kind. */
bool names_a_program(const char *name);
/* Whether it is exec:COMMAND. */
bool names_a_command(const char *name);
/* Whether the text of a reward is FILE.py or FILE.csv. */
bool names_a_reward_program(const char *name);

typedef enum { AS_AGENT, AS_REWARD } program_role;

/* These find a program that has been opened already, at the user's wish. They refuse any other
 * name, with advice on how to allow it. */
const retecs_agent_type *opened_agent(const char *name, retecs_error *error);
const struct reward_program *opened_reward(const char *name, retecs_error *error);

typedef const void *program_finder(const char *name, program_role role);
/* Sets the function that looks up opened programs. The library by itself has no such function, and
 * so finds none. */
void use_program_finder(program_finder *find);

#endif
