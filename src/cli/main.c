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

static const command *const commands[] = {&explore_command,  &run_command,    &diagnose_command,
                                          &compare_command,  &paper_command,  &inspect_command,
                                          &generate_command, &import_command, &plan_command,
                                          &learn_command,    &prune_command};

static DEFINE_NAME_LIST(command_name_at, commands, ->name)

static void print_overview(void) {
    puts("retecs explores reinforcement-learning test prioritization, cycle by cycle.\n\n"
         "Usage: retecs [COMMAND] [ARGUMENTS]    (with none, it explores a synthetic sample)\n");
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        printf("  %-10s%.*s\n", commands[i]->name, (int)strcspn(commands[i]->summary, "\n"),
               commands[i]->summary);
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

/* A first word that is no command is the explorer's, unless it can only be a mistyped command. */
static const command *find_command(const char *word, bool *named, retecs_error *error) {
    size_t index;
    *named = word && name_find("command or file", word, command_name_at, &index, error);
    if (*named)
        return commands[index];
    return !word || word[0] == '-' || strpbrk(word, "./:") || access(word, F_OK) == 0 ? commands[0]
                                                                                      : NULL;
}

/* For a word that is no command, the overview lists those that are. */
static void print_help_on(const char *word) {
    size_t index;
    if (word && name_find("command", word, command_name_at, &index, NULL)) {
        command_print_all_help(commands[index], stdout);
    } else {
        print_overview();
    }
}

static bool dispatch(int argc, char **argv, retecs_error *error) {
    const char *const first = argc > 1 ? argv[1] : NULL;
    if (first && (strcmp(first, "--version") == 0 || strcmp(first, "-V") == 0)) {
        puts("retecs " RETECS_VERSION);
        return true;
    }
    if (first &&
        (strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0 || strcmp(first, "help") == 0)) {
        print_help_on(argc > 2 ? argv[2] : NULL);
        return true;
    }
    bool named;
    const command *const which = find_command(first, &named, error);
    if (!which)
        return false;
    arguments args;
    bool ok = arguments_parse(&args, which, argc - named, argv + named, error);
    args.words = argv;
    ok = ok && arguments_open_agents(&args, error);
    if (ok && argument(&args, "help")) {
        command_print_help(which, stdout);
    } else if (ok) {
        ok = which->run(&args, error);
    }
    arguments_free(&args);
    outside_close_all();
    return ok;
}

/* Repeats the formula that the message quotes, with a caret under the mistake. */
static void point_at_column(const retecs_error *error) {
    const char *start = strstr(error->message, "reward '");
    if (!start)
        start = strstr(error->message, "policy '");
    const char *const end = start ? strstr(start, "': column") : NULL;
    if (!end || error->column > 200)
        return;
    start = strchr(start, '\'') + 1;
    char text[256];
    snprintf(text, sizeof text, "%.*s", (int)(end - start), start);
    fputs("    ", stderr);
    write_plain(stderr, text);
    fprintf(stderr, "\n    %*s\n", (int)error->column, "^");
}

int main(int argc, char **argv) {
    outside_start();
    setlocale(LC_CTYPE, "");
    signal(SIGXFSZ, SIG_IGN); /* a size limit is then reported like a full disk */
    retecs_error error = {0};
    bool ok = dispatch(argc, argv, &error);
    if (ok && (fflush(stdout) != 0 || ferror(stdout))) {
        if (errno == EPIPE)
            return 1;
        ok = FAIL(&error, "cannot write to standard output: %s", strerror(errno));
    }
    if (ok)
        return 0;
    print_note("%s", error.message);
    if (error.column)
        point_at_column(&error);
    return error.status == RETECS_BAD_USAGE ? 2 : 1;
}
