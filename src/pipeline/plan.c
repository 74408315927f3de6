/* Planning a cycle: fills in unknown durations, and takes the first half of the step. */
#include "pipeline/pipeline.h"
#include "pipeline/retries.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/settings/settings.h"
#include "io/csv/changes.h"
#include "pipeline/carried_columns.h"
#include "pipeline/spellings.h"
#include "pipeline/state_commit.h"

static duration_source source_of_duration(double given, double estimate) {
    if (given >= 0)
        return DURATION_GIVEN;
    return estimate >= 0 ? DURATION_ESTIMATED : DURATION_DEFAULT;
}

static bool fill_durations(const retecs_run *run, plan_request *request, retecs_error *error) {
    if (request->default_duration < 0)
        request->default_duration = knowledge_usual_duration(run->known, run->tests);
    if (isnan(request->default_duration))
        return FAIL_MEMORY(error);

    retecs_history *const tests = request->tests;
    for (size_t row = 0; row < tests->rows; row++) {
        const double estimate = MIN(run->known[tests->test[row]].estimate, LONGEST_DURATION);
        request->sources[row] = (uint8_t)source_of_duration(tests->duration[row], estimate);
        if (tests->duration[row] < 0)
            tests->duration[row] = estimate >= 0 ? estimate : request->default_duration;
    }
    return true;
}

/* Tells whether the row's last result is a failure, and the request is to run such tests. */
static bool is_wanted_failure(const retecs_run *run, const plan_request *request, size_t row) {
    return request->always_failed && run->known[request->tests->test[row]].failing;
}

/* A failure that is longer than the whole budget is left to force_failures_on_top, so that it
 * crowds nothing out. */
static void force_failures_that_fit(const retecs_run *run, plan_request *request) {
    const retecs_history *const tests = request->tests;
    double total = 0;
    for (size_t row = 0; row < tests->rows; row++)
        total += tests->duration[row];
    const double budget = settings_budget(&run->stages->settings, total);

    for (size_t row = 0; row < tests->rows; row++) {
        if (request->forced[row] || !is_wanted_failure(run, request, row))
            continue;
        if (tests->duration[row] <= budget)
            request->forced[row] = FORCED_BY_FAILURE;
    }
}

static void force_failures_on_top(const retecs_run *run, plan_request *request) {
    for (uint32_t row = 0; row < request->tests->rows; row++) {
        if (request->forced[row] || !is_wanted_failure(run, request, row))
            continue;
        packing_take(request->packing, row, ON_TOP);
        request->forced[row] = FORCED_BY_FAILURE;
    }
}

static void take_forced_rows(const plan_request *request, const uint32_t *rows, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const uint32_t row = rows[i];
        if (!request->forced[row])
            continue;
        if (request->forced[row] == FORCED_BY_FAILURE && packing_too_long(request->packing, row)) {
            packing_take(request->packing, row, ON_TOP);
        } else {
            packing_take(request->packing, row, IN_ANY_CASE);
        }
    }
}

static void take_rows_that_fit(packing *packed, const uint32_t *rows, size_t count) {
    for (size_t i = 0; i < count; i++)
        packing_take(packed, rows[i], IF_IT_FITS);
}

/* A test may have failed for want of an earlier one of its group, and would then fail for ever. */
static bool take_tests_before_failures(const retecs_run *run, const plan_request *request,
                                       retecs_error *error) {
    const size_t rows = run->record.count;
    bool *const has_later_failure = allocate(rows, sizeof *has_later_failure, error);
    if (!has_later_failure)
        return false;

    for (size_t left = rows; left > 0; left--) {
        const uint32_t row = (uint32_t)left - 1;
        const uint32_t group = request->suite->group[row];
        if (has_later_failure[group])
            packing_take(request->packing, row, IF_IT_FITS);
        if (is_wanted_failure(run, request, row))
            has_later_failure[group] = true;
    }
    free(has_later_failure);
    return true;
}

/* The scheduler knows nothing of a suite, so the schedule is filled anew. The `chosen` rows, which
 * the scheduler took, say only in what order to try the tests. */
static bool refill_schedule(retecs_run *run, plan_request *request, const uint32_t *chosen,
                            size_t chosen_count, retecs_error *error) {
    request->packing = packing_new(run, request->suite, error);
    if (!request->packing)
        return false;

    take_forced_rows(request, chosen, chosen_count);
    force_failures_on_top(run, request);
    take_rows_that_fit(request->packing, run->turns.queue, run->turns.count);
    if (!take_tests_before_failures(run, request, error))
        return false;
    take_rows_that_fit(request->packing, chosen, chosen_count);
    take_rows_that_fit(request->packing, run->record.order, run->record.count);
    return true;
}

static bool pack_suite(retecs_run *run, plan_request *request, retecs_error *error) {
    const size_t chosen_count = run->record.metrics.scheduled;
    uint32_t *const chosen = allocate(chosen_count, sizeof *chosen, error);
    if (!chosen)
        return false;
    memcpy(chosen, run->record.schedule, chosen_count * sizeof *chosen);

    const bool refilled = refill_schedule(run, request, chosen, chosen_count, error);
    free(chosen);
    return refilled;
}

/* Tests that stand alone keep the scheduler's choice. */
static bool pack_lone_tests(retecs_run *run, plan_request *request, retecs_error *error) {
    request->packing = packing_new(run, NULL, error);
    if (!request->packing)
        return false;
    force_failures_on_top(run, request);
    return true;
}

static bool pack(retecs_run *run, plan_request *request, retecs_error *error) {
    const bool packed =
        request->suite ? pack_suite(run, request, error) : pack_lone_tests(run, request, error);
    if (!packed)
        return false;
    if (!retries_add(run, request, error))
        return false;
    return packing_finish(request->packing, request->forced, error);
}

static bool save_plan(state_folder *state, const retecs_run *run, retecs_error *error) {
    const retecs_record *const record = &run->record;
    json_builder json = state_start_plan(state);
    cJSON *const tests = json_add(&json, json.root, "tests", cJSON_CreateArray());
    for (size_t row = 0; row < record->count; row++) {
        const char *const name = retecs_history_test_name(run->history, record->rows[row].test);
        cJSON *const entry = json_add(&json, tests, NULL, cJSON_CreateObject());
        json_add_string(&json, entry, "test", name);
        json_add_number(&json, entry, "duration", record->rows[row].duration);
        json_add_number(&json, entry, "rank", record->rank[row]);
        carried_to_plan(&json, entry, run->history, row);
    }
    if (changes_at(run->history, 0))
        json_add(&json, json.root, "changes", changes_to_json(run->history, 0));
    return state_save_plan(state, &json, error);
}

/* Returns the log's text with the carried columns in its header, for the caller to free. */
static char *widened_log(const state_folder *state, retecs_error *error) {
    if (!state->history_hash.size)
        return carried_widen_log(STATE_HEADER, &state->settings, error);

    char *const log = state_history_text(state, error);
    if (!log)
        return NULL;
    char *const wider = carried_widen_log(log, &state->settings, error);
    free(log);
    return wider;
}

/* Stores the run's agent and its settings. From here on, the log has the carried columns too. */
static bool commit_settings(state_folder *state, retecs_run *run, retecs_error *error) {
    const column_names columns = carried_columns(&state->settings);
    if (!columns.text[0])
        return state_commit(state, run, "", NULL, error);

    char *const log = widened_log(state, error);
    if (!log)
        return false;
    json_builder agent = agent_file_make(run);
    const bool stored = state_rewrite(state, &agent, log, error);
    free(log);
    return stored;
}

static bool replay_and_commit(state_folder *state, retecs_run *run, retecs_error *error) {
    while (!retecs_run_done(run)) {
        if (!retecs_run_step(run, error))
            return false;
    }
    state->planned = true;
    if (!commit_settings(state, run, error))
        return false;

    cJSON *const agent = state_read_agent(state, error);
    if (!agent)
        return false;
    cJSON_Delete(state->agent);
    state->agent = agent;
    state->learned = NULL; /* it pointed into the old document */
    return true;
}

/* Replaces the state's agent by one that has learned `log` under the state's settings. */
static bool learn_again(state_folder *state, retecs_history *log, retecs_error *error) {
    if (!carried_from_plan(log, NULL, &state->settings, error))
        return false;
    retecs_run *const run = agent_file_resume(state->start, log, &state->settings, FULL_RUN, error);
    if (!run)
        return false;
    const bool committed = replay_and_commit(state, run, error);
    retecs_run_free(run);
    return committed;
}

/* The first plan fixes the settings. Cycles learned before it are learned again under them. */
static bool fix_settings(state_folder *state, retecs_error *error) {
    state->former.count = 0;
    state->latest = limits_of(&state->settings);

    if (!state->cycles) {
        retecs_history *const empty = retecs_history_new(error);
        if (!empty)
            return false;
        const bool learned = learn_again(state, empty, error);
        retecs_history_free(empty);
        return learned;
    }

    dataset *const log = state_history(state, error);
    if (!log)
        return false;
    const bool learned = learn_again(state, log->history, error);
    dataset_free(log);
    return learned;
}

static bool plan_cycle(state_folder *state, retecs_run *run, plan_request *request,
                       retecs_error *error) {
    if (!fill_durations(run, request, error))
        return false;
    force_failures_that_fit(run, request);
    if (!retecs_run_plan(run, NULL, request->forced, error))
        return false;
    if (!pack(run, request, error))
        return false;
    return save_plan(state, run, error);
}

retecs_run *pipeline_plan(state_folder *state, plan_request *request, retecs_error *error) {
    if (!state->planned && !fix_settings(state, error))
        return NULL;
    if (!adopt_spellings(state->agent, request->tests, error))
        return NULL;

    const run_options options = {.durations_are_estimates = true};
    retecs_run *const run =
        agent_file_resume(state->agent, request->tests, &state->settings, options, error);
    if (!run)
        return NULL;
    if (!plan_cycle(state, run, request, error)) {
        retecs_run_free(run);
        return NULL;
    }
    return run;
}
