/* `retecs prune`: drops a state folder's old cycles and vanished tests. */
#include "pipeline/prune.h"
#include "cli/state_arguments.h"
#include "pipeline/test_list.h"

static void print_outcome(const prune_outcome *outcome, bool dry_run) {
    printf("%s %s and %s %s; %s and %s remain.\n", dry_run ? "Would drop" : "Dropped",
           counted(outcome->cycles_dropped, "cycle").text, dry_run ? "forget" : "forgot",
           counted(outcome->tests_forgotten, "test").text,
           counted(outcome->cycles_kept, "cycle").text, counted(outcome->tests_kept, "test").text);
    if (outcome->tests_held) {
        print_note("note: the agent's memory still refers to %s; prune again once it has moved on",
                   counted(outcome->tests_held, "vanished test").text);
    }
}

static bool prune(const arguments *args, retecs_error *error) {
    const char *const path = argument(args, "tests");
    prune_request request = {.dry_run = argument(args, "dry-run") != NULL};
    if (!argument_count(args, "keep", 1, INT32_MAX, &request.keep, error))
        return false;
    if (!request.keep && !path)
        return FAIL_USAGE(error, "say what stays: --keep N cycles, or the --tests in FILE");
    note_list notes = {0};
    retecs_history *tests = path ? test_list_read(path, &args->reading, &notes, error) : NULL;
    if (path)
        print_notes(source_name(path), &notes);
    if (path && !tests)
        return false;
    request.tests = tests;
    state_folder state;
    prune_outcome outcome;
    const bool ok = state_open(&state, state_path(args), STATE_CHANGE, error) &&
                    pipeline_prune(&state, &request, &outcome, error);
    state_close(&state);
    retecs_history_free(tests);
    if (ok)
        print_outcome(&outcome, request.dry_run);
    return ok;
}

static const flag flags[] = {
    STATE_FLAG,
    {"keep", "N", "keep only the latest N cycles, and forget the tests that none of them lists"},
    {"tests", "FILE", "forget instead the tests that this list, as for plan, does not name"},
    {"dry-run", NULL, "say what would go, and change nothing"},
    {0},
};

const command prune_command = {"prune",
                               "--state DIR [--keep N] [--tests FILE] [flags]",
                               "Drop a state folder's old cycles and vanished tests.\n"
                               "The agent keeps all that it has learned of the other tests.",
                               flags,
                               TAKES_READING,
                               0,
                               0,
                               prune};
