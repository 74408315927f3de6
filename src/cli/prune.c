/* `retecs prune`: drops a state folder's old cycles and vanished tests. */
#include "pipeline/prune.h"
#include "cli/state_arguments.h"
#include "pipeline/test_list.h"

static void print_outcome(const prune_outcome *outcome, bool dry_run) {
    const char *const dropped = dry_run ? "Would drop" : "Dropped";
    const char *const forgot = dry_run ? "forget" : "forgot";
    printf("%s %s and %s %s; %s and %s remain.\n", dropped,
           counted(outcome->cycles_dropped, "cycle").text, forgot,
           counted(outcome->tests_forgotten, "test").text,
           counted(outcome->cycles_kept, "cycle").text, counted(outcome->tests_kept, "test").text);
    if (outcome->tests_held) {
        print_note("note: the agent's memory still refers to %s; prune again once it has moved on",
                   counted(outcome->tests_held, "vanished test").text);
    }
}

static bool prune_state(const arguments *args, const prune_request *request, retecs_error *error) {
    state_folder state;
    prune_outcome outcome;
    bool ok = state_open(&state, state_path(args), STATE_CHANGE, error);
    if (ok)
        ok = pipeline_prune(&state, request, &outcome, error);
    state_close(&state);
    if (ok)
        print_outcome(&outcome, request->dry_run);
    return ok;
}

static bool prune(const arguments *args, retecs_error *error) {
    prune_request request = {.dry_run = has_argument(args, "dry-run")};
    if (!argument_count(args, "keep", 1, INT32_MAX, &request.keep, error))
        return false;
    const char *const path = argument(args, "tests");
    if (!request.keep && !path)
        return FAIL_USAGE(error, "say what stays: --keep N cycles, or the --tests in FILE");
    if (!path)
        return prune_state(args, &request, error);

    note_list notes = {0};
    retecs_history *const tests = test_list_read(path, &args->reading, &notes, error);
    print_notes(source_name(path), &notes);
    if (!tests)
        return false;
    request.tests = tests;
    const bool ok = prune_state(args, &request, error);
    retecs_history_free(tests);
    return ok;
}

static const flag flags[] = {
    STATE_FLAG,
    {"keep", "N", "keep only the latest N cycles, and forget the tests that none of them lists"},
    {"tests", "FILE", "forget instead the tests that this list, as for plan, does not name"},
    {"dry-run", NULL, "say what would go, and change nothing"},
    {0},
};

const command prune_command = {
    .name = "prune",
    .usage = "--state DIR [--keep N] [--tests FILE] [flags]",
    .summary = "Drop a state folder's old cycles and vanished tests.\n"
               "The agent keeps all that it has learned of the other tests.",
    .flags = flags,
    .takes = TAKES_READING,
    .run = prune,
};
