/* The entry point: finds the command, runs it, and turns its error into a message and an exit
 * status. */
#include <errno.h>
#include <locale.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "cli/command.h"
#include "io/text/text.h"
#include "outside/outside.h"

enum { STATUS_OK = 0, STATUS_FAILED = 1, STATUS_BAD_USAGE = 2 };

/* A mistake further along a formula than this gets no caret. */
enum { LAST_POINTED_COLUMN = 200 };

static const command *const commands[] = {&explore_command,  &run_command,    &diagnose_command,
                                          &compare_command,  &paper_command,  &inspect_command,
                                          &generate_command, &import_command, &plan_command,
                                          &learn_command,    &prune_command};

static DEFINE_NAME_LIST(command_name_at, commands, ->name)

static void print_overview(void) {
    puts("retecs explores reinforcement-learning test prioritization, cycle by cycle.\n\n"
         "Usage: retecs [COMMAND] [ARGUMENTS]    (with none, it explores a synthetic sample)\n");
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        const char *const summary = commands[i]->summary;
        const int first_line_length = (int)strcspn(summary, "\n");
        printf("  %-10s%.*s\n", commands[i]->name, first_line_length, summary);
    }
    puts("\nTo begin:\n"
         "  retecs --tour                                     a guided walk\n"
         "  retecs --lesson list                              lessons, from reinforcement "
         "learning's basics on\n"
         "  retecs history.csv                                it needs the columns cycle, test and "
         "verdict\n"
         "  retecs history.csv --agent ranker --budget 0.3    in the explorer, ? lists what you "
         "can do\n"
         "  retecs diagnose history.csv --reward 'failed / (1 + duration)'\n"
         "  retecs compare history.csv --agent sorting,network,ranker\n\n"
         "`retecs COMMAND --help` gives a command's main flags, and `retecs help COMMAND` all of "
         "them.\n"
         "The explorer's are those of `explore`.\n"
         "`retecs --version` prints the version.");
}

/* Returns NULL if the word is NULL or names no command. */
static const command *find_command(const char *what, const char *word, retecs_error *error) {
    size_t index;
    if (!word || !name_find(what, word, command_name_at, &index, error))
        return NULL;
    return commands[index];
}

/* A first word that is no command is the explorer's, unless it can only be a mistyped command. */
static bool is_for_explorer(const char *word) {
    if (!word || word[0] == '-')
        return true;
    const bool looks_like_data = strpbrk(word, "./:") != NULL;
    return looks_like_data || access(word, F_OK) == 0;
}

/* For a word that is no command, the overview lists those that are. */
static void print_help_on(const char *word) {
    const command *const cmd = find_command("command", word, NULL);
    if (cmd) {
        command_print_all_help(cmd, stdout);
    } else {
        print_overview();
    }
}

static bool run_parsed(const arguments *args, retecs_error *error) {
    if (!arguments_open_agents(args, error))
        return false;
    if (has_argument(args, "help")) {
        command_print_help(args->command, stdout);
        return true;
    }
    return args->command->run(args, error);
}

/* `name_index` is the word after which the command's arguments start. */
static bool parse_and_run(const command *cmd, int argc, char **argv, int name_index,
                          retecs_error *error) {
    arguments args;
    bool ok = arguments_parse(&args, cmd, argc - name_index, argv + name_index, error);
    args.words = argv;
    if (ok)
        ok = run_parsed(&args, error);
    arguments_free(&args);
    outside_close_all();
    return ok;
}

static bool word_is(const char *word, const char *text) {
    return word && strcmp(word, text) == 0;
}

static bool dispatch(int argc, char **argv, retecs_error *error) {
    const char *const first = argc > 1 ? argv[1] : NULL;
    if (word_is(first, "--version") || word_is(first, "-V")) {
        puts("retecs " RETECS_VERSION);
        return true;
    }
    if (word_is(first, "--help") || word_is(first, "-h") || word_is(first, "help")) {
        print_help_on(argc > 2 ? argv[2] : NULL);
        return true;
    }

    const command *const named = find_command("command or file", first, error);
    if (named)
        return parse_and_run(named, argc, argv, 1, error);
    if (!is_for_explorer(first))
        return false;
    return parse_and_run(&explore_command, argc, argv, 0, error);
}

/* Repeats the formula that the message quotes, with a caret under the mistake. */
static void point_at_column(const retecs_error *error) {
    const char *mention = strstr(error->message, "reward '");
    if (!mention)
        mention = strstr(error->message, "policy '");
    if (!mention)
        return;
    const char *const end = strstr(mention, "': column");
    if (!end || error->column > LAST_POINTED_COLUMN)
        return;

    const char *const start = strchr(mention, '\'') + 1;
    char text[256];
    snprintf(text, sizeof text, "%.*s", (int)(end - start), start);
    fputs("    ", stderr);
    write_plain(stderr, text);
    fprintf(stderr, "\n    %*s\n", (int)error->column, "^");
}

/* Prints the error, and returns the exit status for it. */
static int report_error(const retecs_error *error) {
    print_note("%s", error->message);
    if (error->column)
        point_at_column(error);
    return error->status == RETECS_BAD_USAGE ? STATUS_BAD_USAGE : STATUS_FAILED;
}

int main(int argc, char **argv) {
    outside_start();
    setlocale(LC_CTYPE, "");
    /* A limit on the size of files is then reported like a full disk. */
    signal(SIGXFSZ, SIG_IGN);

    retecs_error error = {0};
    if (!dispatch(argc, argv, &error))
        return report_error(&error);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return STATUS_OK;

    /* A reader that has left early, as `head` does, needs no message. */
    if (errno == EPIPE)
        return STATUS_FAILED;
    error_set(&error, RETECS_BAD_DATA, "cannot write to standard output: %s", strerror(errno));
    return report_error(&error);
}
