/* Commands, and their parsed arguments. */
#ifndef RETECS_CLI_COMMAND_H
#define RETECS_CLI_COMMAND_H

#include "study/recipe.h"
#include "study/study.h"

typedef struct {
    const char *name;
    const char
        *value; /* a placeholder such as FILE, or choices such as text|csv; NULL for a switch */
    const char *help;
} flag;

/* At the end of a flag's help, this stands for the names of all metrics. */
#define LIST_OF_METRICS "{metrics}"

typedef struct {
    const char *name, *value;
    const setting *which; /* NULL unless it is a setting */
} given_flag;

#define JUNIT_FLAKY_FLAG                                                                           \
    { "flaky", "pass|fail", "how to count a test that passed on a rerun (default pass)" }

#define JUNIT_KEEP_GOING_FLAG                                                                      \
    { "keep-going", NULL, "pass over a file that cannot be read, with a note" }

typedef struct command command;

typedef struct {
    const command *which;
    given_flag *given;
    size_t given_count;
    char **operands;
    size_t operand_count;
    read_options reading;
    char **words; /* the whole command line, as typed; ends with NULL */
} arguments;

enum { TAKES_SETTINGS = 1, TAKES_READING = 2 };

struct command {
    const char *name, *usage, *summary;
    const flag *flags; /* ends with a NULL name */
    unsigned takes;
    size_t least, most; /* operands */
    bool (*run)(const arguments *args, retecs_error *error);
};

extern const command explore_command, run_command, compare_command, paper_command, inspect_command,
    generate_command;
extern const command diagnose_command, import_command, plan_command, learn_command, prune_command;

/* `argv[0]` is the command's name. Free the arguments whether this succeeds or not. */
bool arguments_parse(arguments *args, const command *which, int argc, char **argv,
                     retecs_error *error);
bool arguments_count_operands(const arguments *args, size_t least, size_t most,
                              retecs_error *error);
/* Starts the programs that --agent and --reward name. Those flags are the user's word for running
 * them. */
bool arguments_open_agents(const arguments *args, retecs_error *error);
void arguments_free(arguments *args);
/* For --help: its own flags, and the settings that most users need. */
void command_print_help(const command *which, FILE *out);
/* For `retecs help COMMAND`: every flag, with each agent's settings under that agent. */
void command_print_all_help(const command *which, FILE *out);

/* A flag's last value: "" for a switch, NULL if it was not given. */
const char *argument(const arguments *args, const char *name);
bool argument_is(const arguments *args, const char *name, const char *value);
/* Leaves `value` alone if the flag was not given. */
bool argument_count(const arguments *args, const char *name, size_t low, size_t high, size_t *value,
                    retecs_error *error);
/* Applies the preset, --config and the flags, in that order. Marks what was set in `given`, which
 * may be NULL. */
bool arguments_settings(const arguments *args, retecs_settings *settings, bool *given,
                        retecs_error *error);
/* Opens the data and --load-agent, and works out the settings. Close the input whether this
 * succeeds or not. */
bool arguments_input(const arguments *args, const char *path, bool hash, run_input *opened,
                     retecs_settings *settings, retecs_error *error);
/* Refuses an output flag that names one of the inputs. */
/* The setting that the value of an --option names. */
const setting *arguments_option(const char *assignment, const retecs_settings *settings,
                                retecs_error *error);
bool arguments_check_output(const arguments *args, const char *name, retecs_error *error);

bool score_workspaces(const arguments *args, retecs_error *error);
/* Opens the study as a sweep, taking it over. */
bool explore_study(const arguments *args, study *work, retecs_error *error);

/* A line on stderr. */
void print_note(const char *format, ...) PRINTF_LIKE(1, 2);
/* Tries an agent from outside twice, and says so if it does not do the same. */
/* Call it after the real run, so that an agent that hangs is waited for once. */
void warn_if_unrepeatable(const run_input *origin, const retecs_settings *settings);
void print_notes(const char *about, const note_list *notes);

#endif
