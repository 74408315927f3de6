/* Commands, and their parsed arguments. */
#ifndef RETECS_CLI_COMMAND_H
#define RETECS_CLI_COMMAND_H

#include "study/recipe.h"
#include "study/study.h"

typedef struct {
    const char *name;
    /* A placeholder such as FILE, or choices such as text|csv. It is NULL for a switch. */
    const char *value;
    const char *help;
} flag;

/* At the end of a flag's help, this stands for the names of all metrics. */
#define LIST_OF_METRICS "{metrics}"

/* A flag as it stands on the command line. */
typedef struct {
    const char *name, *value;
    const setting *setting; /* NULL unless the flag is a setting */
} given_flag;

#define JUNIT_FLAKY_FLAG                                                                           \
    { "flaky", "pass|fail", "how to count a test that passed on a rerun (default pass)" }

#define JUNIT_KEEP_GOING_FLAG                                                                      \
    { "keep-going", NULL, "pass over a file that cannot be read, with a note" }

typedef struct command command;

typedef struct {
    const command *command;
    given_flag *given; /* in the order of the command line */
    size_t given_count;
    char **operands;
    size_t operand_count;
    read_options reading;
    char **words; /* the whole command line, as typed; ends with NULL */
} arguments;

/* The groups of flags that a command may take besides its own. */
enum { TAKES_SETTINGS = 1, TAKES_READING = 2 };

struct command {
    const char *name, *usage, *summary;
    const flag *flags; /* ends with a NULL name */
    unsigned takes;
    size_t min_operands, max_operands;
    bool (*run)(const arguments *args, retecs_error *error);
};

extern const command explore_command, run_command, compare_command, paper_command, inspect_command,
    generate_command;
extern const command diagnose_command, import_command, plan_command, learn_command, prune_command;

/* Parses a command line, whose `argv[0]` is the command's name. Free the arguments whether this
 * succeeds or not. */
bool arguments_parse(arguments *args, const command *cmd, int argc, char **argv,
                     retecs_error *error);
void arguments_free(arguments *args);
/* Refuses too few or too many operands, unless --help is given. */
bool arguments_check_operands(const arguments *args, size_t least, size_t most,
                              retecs_error *error);
/* Refuses an output flag that names one of the inputs. */
bool arguments_check_output(const arguments *args, const char *name, retecs_error *error);

bool flag_is(const given_flag *given, const char *name);
/* Returns a flag's last value. That is "" for a switch, and NULL if the flag was not given. */
const char *argument(const arguments *args, const char *name);
/* Returns a flag's last value, or `otherwise` if the flag was not given. */
const char *argument_or(const arguments *args, const char *name, const char *otherwise);
bool has_argument(const arguments *args, const char *name);
bool argument_is(const arguments *args, const char *name, const char *value);
/* Returns the first of `names` that was given as a flag, or NULL if none was. */
const char *first_given(const arguments *args, const char *const *names, size_t count);
/* Reads a flag's value as a whole number from `low` to `high`. It leaves `value` alone if the flag
 * was not given. */
bool argument_count(const arguments *args, const char *name, size_t low, size_t high, size_t *value,
                    retecs_error *error);

/* Tells whether a setting is the agent or the reward, either of which may be a program. */
bool is_agent_or_reward(const setting *which);
/* Starts the programs that --agent and --reward name. By giving those flags, the user consents to
 * running them. */
bool arguments_open_agents(const arguments *args, retecs_error *error);
/* Applies the preset, --config and the flags, in that order. Marks what was set in `is_set`, which
 * may be NULL. */
bool arguments_settings(const arguments *args, retecs_settings *settings, bool *is_set,
                        retecs_error *error);
/* Finds the setting that an --option's NAME=VALUE names. */
const setting *arguments_option(const char *assignment, const retecs_settings *settings,
                                retecs_error *error);
/* Applies an --option's NAME=VALUE. Marks the setting in `is_set`, which may be NULL. */
bool arguments_apply_option(const char *assignment, retecs_settings *settings, bool *is_set,
                            retecs_error *error);
/* Opens the data and --load-agent, and works out the settings. Close the input whether this
 * succeeds or not. */
bool arguments_input(const arguments *args, const char *path, bool hash, run_input *input,
                     retecs_settings *settings, retecs_error *error);

/* Prints the answer to --help: the command's own flags, and the settings that most users need. */
void command_print_help(const command *cmd, FILE *out);
/* Prints the answer to `retecs help COMMAND`: every flag, with each agent's settings under that
 * agent. */
void command_print_all_help(const command *cmd, FILE *out);

/* Does `retecs run --workspace`. */
bool score_workspaces(const arguments *args, retecs_error *error);
/* Opens the study as a sweep, taking it over. */
bool explore_study(const arguments *args, study *grid, retecs_error *error);

/* Prints a line on standard error, after the program's name. */
void print_note(const char *format, ...) PRINTF_LIKE(1, 2);
/* Prints each note and warning of a list. `about` is the file or the command that they concern. */
void print_notes(const char *about, const note_list *notes);
/* Runs an agent or a reward from outside twice, and warns if it does not do the same both times.
 * Call this after the real run, so that an agent that hangs is waited for only once. */
void warn_if_unrepeatable(const run_input *input, const retecs_settings *settings);

#endif
