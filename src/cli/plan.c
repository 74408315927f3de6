/* `retecs plan`: prints the tests to run in a pipeline's next cycle. */
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "cli/plan_notes.h"
#include "cli/plan_output.h"
#include "cli/state_arguments.h"
#include "io/csv/changes.h"
#include "io/text/text.h"
#include "pipeline/carried_columns.h"
#include "pipeline/pipeline.h"
#include "pipeline/test_list.h"

enum { MOST_CHANGED_MIB = 256 };

/* A plan in the making. */
typedef struct {
    const arguments *args;
    whole_text list;    /* the file of --tests */
    whole_text changed; /* the file of --changed; its text is NULL without that flag */
    plan_request request;
    note_list notes; /* about the list */
    size_t worker;   /* 0 without --worker */
} planning;

static void planning_free(planning *self) {
    free(self->changed.text);
    free(self->list.text);
    free(self->request.sources);
    free(self->request.forced);
    packing_free(self->request.packing);
    suite_free(self->request.suite);
    retecs_history_free(self->request.tests);
}

/* Parses the list of tests, and replaces whatever an earlier parse has left. */
static bool parse_list(planning *self, const read_options *reading, retecs_error *error) {
    plan_request *const request = &self->request;
    retecs_history_free(request->tests);
    suite_free(request->suite);
    request->suite = NULL;
    self->notes.count = 0;

    request->tests = test_list_parse(argument(self->args, "tests"), &self->list, reading,
                                     &request->suite, &self->notes, error);
    return request->tests != NULL;
}

/* Which columns the settings need is known only once the state is open. If they need any, the list
 * is parsed a second time. */
static bool parse_needed_columns(planning *self, const retecs_settings *settings,
                                 retecs_error *error) {
    read_options reading = self->args->reading;
    text_append(reading.wanted, sizeof reading.wanted, "%s", carried_columns(settings).text);
    if (!reading.wanted[0])
        return true;
    return parse_list(self, &reading, error);
}

/* The first plan decides, by --changed, whether the state's agent has the features of changes. */
static bool use_changes(const planning *self, state_folder *state, retecs_error *error) {
    if (!self->changed.text)
        return true;
    const bool is_new = !state->planned && !state->start;
    if (is_new && !settings_use_changes(&state->settings, true, error))
        return false;
    if (!has_change_features(state->settings.features)) {
        print_note("warning: %s began without --changed, so its agent does not see changes; a new "
                   "state folder would",
                   state_path(self->args));
    }
    return true;
}

/* Matches the changed files to the tests, unless the list has a column that does so already.
 * Without --changed, the cycle's changes are unknown. */
static bool match_changes(planning *self, const retecs_settings *settings, retecs_error *error) {
    retecs_history *const tests = self->request.tests;
    if (!has_change_features(settings->features) || history_column(tests, CHANGED_SELF))
        return true;

    if (!changes_begin(tests, error))
        return false;
    const whole_text *const changed = &self->changed;
    if (changed->text && !changes_add_lines(tests, 0, changed->text, changed->size, error))
        return false;
    if (!changes_match(tests, true, error))
        return false;
    note_useless_changes(tests, &self->notes);
    return true;
}

/* Opens the state, and gives the tests all that its settings need. Close the state whether this
 * succeeds or not. */
static bool open_state(planning *self, const char *columns, state_folder *state,
                       retecs_error *error) {
    if (!arguments_state(self->args, columns, state, error))
        return false;
    if (!argument_count(self->args, "worker", 1, state->settings.workers, &self->worker, error))
        return false;
    if (!use_changes(self, state, error))
        return false;
    if (!parse_needed_columns(self, &state->settings, error))
        return false;
    if (!match_changes(self, &state->settings, error))
        return false;
    return carried_check(self->request.tests, &state->settings, error);
}

/* A name is compared as it stands too, since it may hold brackets that a glob would misread. */
static void force_matching(plan_request *request, const char *pattern) {
    const retecs_history *const tests = request->tests;
    bool any_matches = false;
    for (size_t row = 0; row < tests->rows; row++) {
        const char *const name = retecs_history_test_name(tests, tests->test[row]);
        if (strcmp(pattern, name) == 0 || fnmatch(pattern, name, 0) == 0) {
            request->forced[row] = FORCED_BY_NAME;
            any_matches = true;
        }
    }
    if (!any_matches) {
        print_note("note: --always '%s' matches no test; it must match a whole name, as "
                   "'*smoke*' does",
                   pattern);
    }
}

/* Returns the run whose record is the plan. The caller frees it. */
static retecs_run *make_plan(planning *self, state_folder *state, retecs_error *error) {
    plan_request *const request = &self->request;
    request->sources = allocate(request->tests->rows, sizeof *request->sources, error);
    request->forced = allocate(request->tests->rows, sizeof *request->forced, error);
    if (!request->sources || !request->forced)
        return NULL;

    const arguments *const args = self->args;
    for (size_t i = 0; i < args->given_count; i++) {
        if (flag_is(&args->given[i], "always"))
            force_matching(request, args->given[i].value);
    }
    return pipeline_plan(state, request, error);
}

static bool print_plan(const planning *self, const retecs_run *run, size_t cycle,
                       retecs_error *error) {
    print_plan_notes(run, &self->request, cycle);
    const cycle_plan plan = {
        .run = run,
        .request = &self->request,
        .cycle = cycle,
        .worker = self->worker,
    };
    if (argument_is(self->args, "format", "json"))
        return print_plan_json(&plan, error);
    print_plan_names(&plan);
    return true;
}

static bool plan_tests(planning *self, retecs_error *error) {
    const char *const path = argument(self->args, "tests");
    char *const columns = test_list_columns(path, &self->list, &self->args->reading);
    if (!columns)
        return FAIL_MEMORY(error);
    state_folder state;
    const bool is_ready = open_state(self, columns, &state, error);
    free(columns);
    print_notes(source_name(path), &self->notes);

    retecs_run *run = NULL;
    if (is_ready)
        run = make_plan(self, &state, error);
    const size_t cycle = state.cycles + 1;
    state_close(&state); /* a slow reader of the output must not hold the lock */
    if (!run)
        return false;

    const bool ok = print_plan(self, run, cycle, error);
    retecs_run_free(run);
    return ok;
}

static bool read_and_plan(planning *self, retecs_error *error) {
    const source_spec changed = {.path = argument(self->args, "changed")};
    if (changed.path && !source_read_all(&changed, MOST_CHANGED_MIB, &self->changed, error))
        return false;
    if (!parse_list(self, &self->args->reading, error))
        return false;
    return plan_tests(self, error);
}

/* Without the flag, the duration is negative, which asks for the median of the known ones. */
static bool read_default_duration(const arguments *args, double *seconds, retecs_error *error) {
    *seconds = -1;
    const char *const text = argument(args, "default-duration");
    if (!text)
        return true;
    bool has_unit;
    const bool is_time = duration_parse(text, strlen(text), POINT_MARK, seconds, &has_unit);
    if (is_time && *seconds >= 0 && *seconds <= LONGEST_DURATION)
        return true;
    return FAIL_USAGE(error, "--default-duration must be a time such as 30s, not '%.60s'", text);
}

static bool plan_cycle(const arguments *args, retecs_error *error) {
    const char *const path = argument(args, "tests");
    if (!path)
        return FAIL_USAGE(error, "--tests FILE is missing: it lists the tests that exist now");
    planning self = {.args = args};
    self.request.always_failed = has_argument(args, "always-failed");
    if (!read_default_duration(args, &self.request.default_duration, error))
        return false;
    if (args->reading.changes[0])
        return FAIL_USAGE(error, "a plan takes its changed files with --changed");
    if (argument_is(args, "changed", "-") && argument_is(args, "tests", "-"))
        return FAIL_USAGE(error, "--changed and --tests cannot both be standard input");

    if (!test_list_read_text(path, &args->reading, &self.list, error))
        return false;
    const bool ok = read_and_plan(&self, error);
    planning_free(&self);
    return ok;
}

static const flag flags[] = {
    STATE_FLAG,
    {"tests", "FILE",
     "the tests that exist now: a name a line, or a CSV with test and duration; - is standard "
     "input"},
    {"changed", "FILE",
     "the files that this cycle changes, as `git diff --name-only` prints them; - is standard "
     "input"},
    {"always", "PATTERN",
     "run tests that match this glob first, whether they fit or not; may be repeated"},
    {"always-failed", NULL,
     "run every test whose last result is a failure, whether it fits or not"},
    {"default-duration", "TIME",
     "for a test that has never run (default: the median of those that have, or 1s)"},
    {"worker", "K", "print only the share of machine K, from 1"},
    {"format", "text|json", "names alone, or with priorities, reasons and the tests left out"},
    START_FLAG,
    {0},
};

const command plan_command = {
    .name = "plan",
    .usage = "--state DIR --tests FILE [settings] [flags]",
    .summary = "Print the tests to run in this CI cycle, in order.\n"
               "The first plan creates the state and fixes its settings, but for the limits.",
    .flags = flags,
    .takes = TAKES_SETTINGS | TAKES_READING,
    .run = plan_cycle,
};
