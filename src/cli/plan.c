/* `retecs plan`: prints the tests to run in a pipeline's next cycle. */
#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "cli/state_arguments.h"
#include "engine/schedule/scheduler.h"
#include "io/csv/changes.h"
#include "io/text/text.h"
#include "pipeline/carried_columns.h"
#include "pipeline/pipeline.h"
#include "pipeline/plan.h"
#include "pipeline/test_list.h"

/* ---- What `retecs plan` says on stderr about the plan that it has made. */

enum { MOST_NAMED = 10 };

static void name_too_long(const retecs_run *run, const plan_request *request, size_t row) {
    const retecs_record *const record = &run->record;
    char row_status[80] = "";
    if (record->rank[row]) {
        text_append(row_status, sizeof row_status, "it is tried now, %son top of the budget",
                    request->suite ? "" : "last and ");
    } else if (!awaits_retry(run, request, row)) {
        text_append(row_status, sizeof row_status, "only --always can run it");
    } else if (request->sources[row] == DURATION_DEFAULT) {
        text_append(row_status, sizeof row_status, "that is the guess of --default-duration");
    } else {
        text_append(row_status, sizeof row_status, "it will be tried again within %s",
                    counted(cycles_until_retry(run, row), "cycle").text);
    }
    const double own = record->rows[row].duration;
    print_note("note: '%.200s' is expected to take %.6g s, %slonger than the whole budget; %s",
               retecs_history_test_name(run->history, record->rows[row].test), own,
               own > record->metrics.budget ? "" : "and with what it needs ", row_status);
}

/* Those that run come first, since they explain a cycle that takes too long. */
static void note_too_long(const retecs_run *run, const plan_request *request) {
    const retecs_record *const record = &run->record;
    size_t count = 0;
    for (int runs = 1; runs >= 0; runs--) {
        for (size_t row = 0; row < record->count; row++) {
            if (packing_too_long(request->packed, (uint32_t)row) && !request->forced[row] &&
                (record->rank[row] != 0) == runs && count++ < MOST_NAMED)
                name_too_long(run, request, row);
        }
    }
    if (count > MOST_NAMED) {
        print_note("note: the same holds for %s; --format json names them",
                   counted(count - MOST_NAMED, "more test").text);
    }
}

static void note_failures_left_out(const retecs_run *run) {
    const retecs_record *const record = &run->record;
    size_t count = 0;
    for (size_t row = 0; row < record->count; row++) {
        if (!record->rank[row] && run->known[record->rows[row].test].failing &&
            count++ < MOST_NAMED) {
            print_note("warning: '%.200s' failed when it last ran and is left out, so this run can "
                       "be green in spite of it; --always-failed runs it",
                       retecs_history_test_name(run->history, record->rows[row].test));
        }
    }
    if (count > MOST_NAMED) {
        print_note("warning: the same holds for %s; --format json names them",
                   counted(count - MOST_NAMED, "more test").text);
    }
}

static void note_max_wait(const retecs_run *run, const plan_request *request) {
    const retecs_settings *const settings = run->scene.settings;
    uint8_t *guessed = allocate(run->record.count, 1, NULL);
    for (size_t row = 0; guessed && row < run->record.count; row++)
        guessed[row] = request->sources[row] == DURATION_DEFAULT;
    const wait_shortfall shortfall = turns_shortfall(&run->turns, &run->record, settings, guessed);
    free(guessed);
    char why[256] = "";
    shortfall_explain(&shortfall, settings->max_wait, why, sizeof why);
    if (shortfall.late) {
        print_note("note: --max-wait %zu is not kept: %s found no room.%s", settings->max_wait,
                   counted(shortfall.late, "overdue test").text, why);
    } else if (why[0]) {
        print_note("note: --max-wait %zu will not be kept.%s", settings->max_wait, why);
    }
}

static void print_plan_notes(const retecs_run *run, const plan_request *request, size_t cycle) {
    const retecs_record *const record = &run->record;
    const double allowed = record->metrics.budget * (double)run->scene.settings->workers;
    size_t guessed = 0;
    double forced = 0;
    for (size_t row = 0; row < record->count; row++) {
        guessed += request->sources[row] == DURATION_DEFAULT;
        if (request->forced[row])
            forced += record->rows[row].duration;
    }
    print_note("cycle %zu: %zu of %s planned, %.6g of %.6g s", cycle, record->metrics.scheduled,
               counted(record->count, "test").text, record->metrics.used, allowed);
    if (guessed) {
        print_note("note: %s without a known duration counted as %.6g s",
                   counted(guessed, "test").text, request->default_duration);
    }
    if (packing_overhead(request->packed) > 0) {
        print_note("note: the setup that every test needs takes %.6g s, longer than the budget, "
                   "and comes on top of it",
                   packing_overhead(request->packed));
    }
    note_too_long(run, request);
    note_failures_left_out(run);
    note_max_wait(run, request);
    if (forced > allowed * (1 + 1e-9)) {
        print_note("note: the tests forced by --always%s exceed the budget",
                   request->always_failed ? " and --always-failed" : "");
    }
}

/* ---- `retecs plan`: prints the tests to run in a pipeline's next cycle. */

enum { PLAN_JSON_VERSION = 1, MOST_CHANGED_MIB = 256 };

typedef struct {
    const retecs_run *run;
    const plan_request *request;
    size_t cycle, worker; /* worker 0 is all */
} made_plan;

static void mark_forced(const arguments *args, const retecs_history *tests, uint8_t *forced) {
    for (const given_flag *given = args->given; given < args->given + args->given_count; given++) {
        if (strcmp(given->name, "always") != 0)
            continue;
        bool any = false;
        for (size_t row = 0; row < tests->rows; row++) {
            const char *const name = retecs_history_test_name(tests, tests->test[row]);
            if (strcmp(given->value, name) == 0 || fnmatch(given->value, name, 0) == 0) {
                forced[row] = FORCED_BY_NAME;
                any = true;
            }
        }
        if (!any) {
            print_note("note: --always '%s' matches no test; it must match a whole name, as "
                       "'*smoke*' does",
                       given->value);
        }
    }
}

static void describe_reason(const made_plan *plan, size_t row, char *text, size_t size) {
    const retecs_record *const record = &plan->run->record;
    const retecs_past *const past = &record->rows[row].past;
    const size_t scheduler = plan->run->scene.settings->scheduler;
    if (plan->request->forced[row]) {
        snprintf(text, size, "forced by --always%s",
                 plan->request->forced[row] == FORCED_BY_FAILURE ? "-failed" : "");
    } else if (packing_was_needed(plan->request->packed, (uint32_t)row)) {
        snprintf(text, size, "another test needs it");
    } else if (record->rank[row] && awaits_retry(plan->run, plan->request, row)) {
        snprintf(text, size, "retried on top of the budget, which it is expected to exceed");
    } else if (record->rank[row] && plan->run->turns.reserved[row]) {
        snprintf(text, size, "its turn under --max-wait, after %s left out",
                 counted(plan->run->turns.waits[row], "cycle").text);
    } else if (record->rank[row]) {
        snprintf(text, size, "%s at position %u",
                 record->position[row] <= record->metrics.cutoff ? "fits"
                 : scheduler == scheduler_by_order(scheduler)    ? "back-filled"
                                                                 : "chosen",
                 record->position[row]);
    } else {
        snprintf(text, size, "%s at position %u",
                 packing_too_long(plan->request->packed, (uint32_t)row)
                     ? "longer than the whole budget,"
                     : "no time left",
                 record->position[row]);
    }
    if (!past->runs) {
        text_append(text, size, "; it has never run");
    } else if (past->failures && !past->since_failure) {
        text_append(text, size, "; it failed last time");
    } else {
        text_append(text, size, "; it failed %u of %s", past->failures,
                    counted(past->runs, "run").text);
    }
    const change_set *const changes = plan->run->history->changes;
    if (changes && changes->nearest[row] != NO_NAME) {
        text_append(text, size, "; the nearest change is %.200s",
                    names_get(&changes->paths, changes->nearest[row]));
    }
    if (record->explored[row] == RETECS_RANDOM_PICK)
        text_append(text, size, "; its priority is a random pick");
}

static void add_test(json_builder *json, cJSON *list, const made_plan *plan, size_t row) {
    static const char *const sources[] = {"given", "estimate", "default"};
    const retecs_record *const record = &plan->run->record;
    cJSON *const entry = json_add(json, list, NULL, cJSON_CreateObject());
    json_add_string(json, entry, "test",
                    retecs_history_test_name(plan->run->history, record->rows[row].test));
    const bool runs = record->rank[row] != 0;
    const retecs_named_value values[] = {{"priority", record->priority[row]},
                                         {"policy", record->policy[row]},
                                         {"position", record->position[row]},
                                         {"rank", runs ? (double)record->rank[row] : NAN},
                                         {"worker", runs ? record->worker[row] + 1.0 : NAN},
                                         {"start", runs ? record->start[row] : NAN},
                                         {"duration", record->rows[row].duration}};
    json_add_numbers(json, entry, values, COUNT_OF(values));
    json_add_string(json, entry, "duration_source", sources[plan->request->sources[row]]);
    json_add(json, entry, "failing",
             cJSON_CreateBool(plan->run->known[record->rows[row].test].failing != 0));
    char reason[500];
    describe_reason(plan, row, reason, sizeof reason);
    json_add_string(json, entry, "reason", reason);
}

static bool is_wanted(const made_plan *plan, size_t row) {
    return !plan->worker || plan->run->record.worker[row] + 1 == plan->worker;
}

static bool print_json(const made_plan *plan, retecs_error *error) {
    const retecs_record *const record = &plan->run->record;
    json_builder json = json_start("retecs-schedule", PLAN_JSON_VERSION);
    json_add_number(&json, json.root, "cycle", (double)plan->cycle);
    settings_to_json(&json, json.root, "settings", plan->run->scene.settings);
    json_add_number(&json, json.root, "budget", record->metrics.budget);
    json_add_number(&json, json.root, "used", record->metrics.used);
    json_add_number(&json, json.root, "default_duration", plan->request->default_duration);
    cJSON *const scheduled = json_add(&json, json.root, "scheduled", cJSON_CreateArray());
    cJSON *const left_out = json_add(&json, json.root, "left_out", cJSON_CreateArray());
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        if (is_wanted(plan, record->schedule[place]))
            add_test(&json, scheduled, plan, record->schedule[place]);
    }
    for (size_t place = 0; place < record->count; place++) {
        if (!record->rank[record->order[place]])
            add_test(&json, left_out, plan, record->order[place]);
    }
    return json_write(&json, stdout, error);
}

static bool print_plan(const arguments *args, const made_plan *plan, retecs_error *error) {
    const retecs_record *const record = &plan->run->record;
    print_plan_notes(plan->run, plan->request, plan->cycle);
    if (argument_is(args, "format", "json"))
        return print_json(plan, error);
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        if (!is_wanted(plan, record->schedule[place]))
            continue;
        write_plain(stdout, retecs_history_test_name(plan->run->history,
                                                     record->rows[record->schedule[place]].test));
        fputc('\n', stdout);
    }
    return true;
}

/* Which columns are needed is known only once the state is open. */
static bool read_list(const arguments *args, const whole_text *list,
                      const retecs_settings *settings, plan_request *request, note_list *notes,
                      retecs_error *error) {
    read_options reading = args->reading;
    if (settings)
        text_append(reading.wanted, sizeof reading.wanted, "%s", carried_columns(settings).text);
    if (settings && !reading.wanted[0])
        return true;
    retecs_history_free(request->tests);
    notes->count = 0;
    suite_free(request->suite);
    request->suite = NULL;
    request->tests =
        test_list_parse(argument(args, "tests"), list, &reading, &request->suite, notes, error);
    return request->tests != NULL;
}

/* The first plan fixes whether the state has the changes' features. Without --changed, a cycle's
 * are unknown. */
static bool use_changes(const arguments *args, const whole_text *changed, retecs_settings *settings,
                        bool is_new, retecs_error *error) {
    if (changed->text && is_new && !settings_use_changes(settings, true, error))
        return false;
    if (changed->text && !has_change_features(settings->features)) {
        print_note("warning: %s began without --changed, so its agent does not see changes; a new "
                   "state folder would",
                   state_path(args));
    }
    return true;
}

static bool match_changes(const whole_text *changed, const retecs_settings *settings,
                          retecs_history *tests, note_list *notes, retecs_error *error) {
    if (!has_change_features(settings->features) || history_column(tests, CHANGED_SELF))
        return true;
    if (!changes_begin(tests, error) ||
        (changed->text && !changes_add_lines(tests, 0, changed->text, changed->size, error)) ||
        !changes_match(tests, true, error))
        return false;
    note_useless_changes(tests, notes);
    return true;
}

static bool mark_rows(const arguments *args, plan_request *request, retecs_error *error) {
    request->sources = allocate(2, request->tests->rows, error);
    if (!request->sources)
        return false;
    uint8_t *const forced = request->sources + request->tests->rows;
    mark_forced(args, request->tests, forced);
    request->forced = forced;
    return true;
}

static bool plan_tests(const arguments *args, const whole_text *list, const whole_text *changed,
                       plan_request *request, retecs_error *error) {
    state_folder state;
    made_plan plan = {.request = request};
    note_list notes = {0};
    if (!read_list(args, list, NULL, request, &notes, error))
        return false;
    char *const columns = test_list_columns(argument(args, "tests"), list, &args->reading);
    if (!columns)
        return FAIL_MEMORY(error);
    const bool ready =
        arguments_state(args, columns, &state, error) &&
        argument_count(args, "worker", 1, state.settings.workers, &plan.worker, error) &&
        use_changes(args, changed, &state.settings, !state.planned && !state.start, error) &&
        read_list(args, list, &state.settings, request, &notes, error) &&
        match_changes(changed, &state.settings, request->tests, &notes, error) &&
        carried_check(request->tests, &state.settings, error);
    free(columns);
    print_notes(source_name(argument(args, "tests")), &notes);
    retecs_run *run =
        ready && mark_rows(args, request, error) ? pipeline_plan(&state, request, error) : NULL;
    plan.run = run;
    plan.cycle = state.cycles + 1;
    state_close(&state); /* a slow reader of the output must not hold the lock */
    const bool ok = run && print_plan(args, &plan, error);
    retecs_run_free(run);
    return ok;
}

static bool plan_cycle(const arguments *args, retecs_error *error) {
    const char *const path = argument(args, "tests");
    const char *const fallback = argument(args, "default-duration");
    plan_request request = {.always_failed = argument(args, "always-failed") != NULL,
                            .default_duration = -1};
    bool has_unit;
    if (!path)
        return FAIL_USAGE(error, "--tests FILE is missing: it lists the tests that exist now");
    if (fallback &&
        !(duration_parse(fallback, strlen(fallback), POINT_MARK, &request.default_duration,
                         &has_unit) &&
          request.default_duration >= 0 && request.default_duration <= LONGEST_DURATION)) {
        return FAIL_USAGE(error, "--default-duration must be a time such as 30s, not '%.60s'",
                          fallback);
    }
    if (args->reading.changes[0])
        return FAIL_USAGE(error, "a plan takes its changed files with --changed");
    if (argument_is(args, "changed", "-") && argument_is(args, "tests", "-"))
        return FAIL_USAGE(error, "--changed and --tests cannot both be standard input");
    whole_text list;
    whole_text changed = {0};
    if (!test_list_text(path, &args->reading, &list, error))
        return false;
    const source_spec diff = {.path = argument(args, "changed")};
    const bool ok = (!diff.path || source_read_all(&diff, MOST_CHANGED_MIB, &changed, error)) &&
                    plan_tests(args, &list, &changed, &request, error);
    free(changed.text);
    free(list.text);
    free(request.sources);
    packing_free(request.packed);
    suite_free(request.suite);
    retecs_history_free(request.tests);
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

const command plan_command = {"plan",
                              "--state DIR --tests FILE [settings] [flags]",
                              "Print the tests to run in this CI cycle, in order.\nThe first plan "
                              "creates the state and fixes its settings, but for the limits.",
                              flags,
                              TAKES_SETTINGS | TAKES_READING,
                              0,
                              0,
                              plan_cycle};
