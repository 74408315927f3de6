/* `retecs run --workspace`: scores handed-in workspaces, a CSV line each. */
#include <math.h>
#include <string.h>

#include "agents/player.h"
#include "cli/command.h"
#include "explorer/describe.h"
#include "explorer/workspace/document.h"
#include "io/text/text.h"

#define SCORES "cycles,napfd_failing,napfd_all,failures,detected,with_hindsight,edits,data_changed"
/* How many fields of a line lie between the file's name and the problem. */
enum { RESULT_FIELDS = 12 };

/* Returns the run to score: the one that was played as a game, or else the one that was shown. */
static const run_recipe *handed_in(const model_start *start) {
    for (size_t i = 0; i < start->run_count; i++) {
        if (is_played(start->recipes[i].settings))
            return &start->recipes[i];
    }
    return &start->recipes[start->at.run];
}

/* Returns NaN for a run that is no game. */
static double cycles_with_hindsight(const retecs_settings *settings) {
    if (!is_played(settings))
        return NAN;
    size_t count = 0;
    for (const played_cycle *turn = settings->played; turn; turn = turn->earlier) {
        if (turn->with_hindsight)
            count++;
    }
    return (double)count;
}

static void print_text_field(const char *text) {
    putchar(',');
    write_csv_cleaned(stdout, text);
}

static void print_number_field(double value) {
    putchar(',');
    if (!isnan(value))
        fputs(number_text(value).text, stdout);
}

static void print_scores(const document *opened, const run_recipe *recipe, const retecs_run *run) {
    const dataset *const data = opened->input.data;
    const retecs_settings *const settings = recipe_last(recipe);
    print_text_field(data->name);
    print_text_field(settings->agent->name);
    print_text_field(settings->reward);

    const retecs_summary summary = scores_summarize(run->scores, run->done);
    const bool data_changed = strcmp(data->hash.hex, opened->workspace->data_hash) != 0;
    print_number_field((double)run->done);
    print_number_field(summary.napfd_failing);
    print_number_field(summary.napfd_all);
    print_number_field((double)summary.failures);
    print_number_field((double)summary.detected);
    print_number_field(cycles_with_hindsight(settings));
    print_number_field((double)settings->edits.count);
    print_number_field(data_changed ? 1 : 0);

    char changes[MAX_FORMULA];
    describe_changes(settings, changes, sizeof changes);
    print_text_field(changes + strspn(changes, " "));
}

static bool check_named_files(const workspace *saved, retecs_error *error) {
    if (!can_be_reopened(saved->data_path, error))
        return false;
    if (saved->agent_path)
        return can_be_reopened(saved->agent_path, error);
    return true;
}

/* Neither the workspace nor a file that it names may be a pipe, which we could wait on for ever. */
static bool check_no_pipes(const char *path, retecs_error *error) {
    if (!can_be_reopened(path, error))
        return false;
    workspace *const saved = workspace_read(&(source_spec){.path = path}, NULL);
    if (!saved)
        return true; /* opening it will say what is wrong */
    const bool ok = check_named_files(saved, error);
    workspace_free(saved);
    return ok;
}

/* Nobody vouches for these files, so they may name no pipe to wait on, and nothing to unpickle. */
static document *open_untrusted(const char *path, retecs_error *error) {
    if (!check_no_pipes(path, error))
        return NULL;
    document *const opened = document_of_workspace(path, NULL, NULL, error);
    if (!opened)
        return NULL;

    consent wanted;
    if (consent_needed_to_load(opened, &wanted)) {
        error_set(error, RETECS_BAD_DATA, "it names a saved agent, which could run any code");
        document_free(opened);
        return NULL;
    }
    return opened;
}

/* A game is replayed only as far as it was played. */
static bool replay(retecs_run *run, const retecs_settings *settings, retecs_error *error) {
    while (!retecs_run_done(run)) {
        if (is_played(settings) && run->done >= cycles_played(settings))
            break;
        if (!retecs_run_step(run, error))
            return false;
    }
    return true;
}

static bool score_document(const document *opened, retecs_error *error) {
    const run_recipe *const recipe = handed_in(&opened->workspace->start);
    retecs_run *const run = recipe_start(recipe, &opened->input, 0, FULL_RUN, error);
    if (!run)
        return false;
    const bool ok = replay(run, recipe->settings, error);
    if (ok)
        print_scores(opened, recipe, run);
    retecs_run_free(run);
    return ok;
}

static bool score_workspace(const char *path, retecs_error *error) {
    document *const opened = open_untrusted(path, error);
    if (!opened)
        return false;
    const bool ok = score_document(opened, error);
    document_free(opened);
    return ok;
}

/* Prints a workspace's line, with its scores or its problem. Returns whether it was scored. */
static bool print_line(const char *path) {
    write_csv_cleaned(stdout, path);
    retecs_error problem = {0};
    if (score_workspace(path, &problem)) {
        puts(",");
        return true;
    }
    for (size_t field = 0; field < RESULT_FIELDS; field++)
        putchar(',');
    print_text_field(problem.message);
    putchar('\n');
    return false;
}

/* Naming a program allows the workspaces to run it, and --format csv asks for what is printed
 * anyway. */
static bool goes_with_workspace(const arguments *args, const given_flag *given) {
    if (flag_is(given, "workspace"))
        return true;
    if (flag_is(given, "format"))
        return argument_is(args, "format", "csv");
    return given->setting && given->setting->type >= SET_AGENT && names_a_program(given->value);
}

bool score_workspaces(const arguments *args, retecs_error *error) {
    for (size_t i = 0; i < args->given_count; i++) {
        if (!goes_with_workspace(args, &args->given[i])) {
            return FAIL_USAGE(error,
                              "--%s cannot go with --workspace, which holds its own settings",
                              args->given[i].name);
        }
    }

    puts("file,data,agent,reward," SCORES ",settings,problem");
    size_t failed = 0;
    for (size_t i = 0; i < args->given_count; i++) {
        if (!flag_is(&args->given[i], "workspace"))
            continue;
        if (!print_line(args->given[i].value))
            failed++;
    }
    /* In `--workspace *.json`, every file but the first is an operand. */
    for (size_t i = 0; i < args->operand_count; i++) {
        if (!print_line(args->operands[i]))
            failed++;
    }

    if (failed) {
        return FAIL(error, "%s could not be scored; the column `problem` says why",
                    counted(failed, "file").text);
    }
    return true;
}
