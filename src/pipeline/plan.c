#include "pipeline/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/schedule/scheduler.h"
#include "engine/settings/settings.h"
#include "io/csv/changes.h"
#include "pipeline/carried_columns.h"
#include "pipeline/spellings.h"

/* ---- Tests that are expected to take longer than the whole budget. The expectation may rest on
 * one hang, and only a run can correct it, so they are tried again: last, and on top of the budget.
 */

enum { RETRY_WITHIN = 5 };

bool awaits_retry(const retecs_run *run, const plan_request *request, size_t row) {
    return run->record.metrics.budget > 0 && packing_too_long(request->packed, (uint32_t)row) &&
           request->sources[row] != DURATION_GIVEN && !request->forced[row];
}

size_t cycles_until_retry(const retecs_run *run, size_t row) {
    const size_t max_wait = run->scene.settings->max_wait;
    const size_t within = max_wait ? MIN(max_wait, RETRY_WITHIN) : RETRY_WITHIN;
    return within - MIN(within, (size_t)run->turns.waits[row] + 1);
}

/* Many that hung at once are spread over the cycles that are left. */
static size_t share_of_this_cycle(const retecs_run *run, const plan_request *request,
                                  const uint32_t *longest_waiting) {
    size_t queued = 0;
    size_t share = 0;
    for (size_t place = 0; place < run->record.count; place++) {
        const uint32_t row = longest_waiting[place];
        if (!awaits_retry(run, request, row) || request->sources[row] != DURATION_ESTIMATED)
            continue;
        queued++;
        share = MAX(share, queued / (cycles_until_retry(run, row) + 1));
    }
    return share;
}

/* Adds the retries that are due to the run's schedule. */
static bool retries_add(retecs_run *run, const plan_request *request, retecs_error *error) {
    retecs_record *const record = &run->record;
    for (size_t row = 0; row < record->count; row++)
        run->turns.keys[row] = run->turns.waits[row];
    uint32_t *queue = sorted_indices(run->turns.keys, record->count, DESCENDING);
    if (!queue)
        return FAIL_MEMORY(error);

    /* A default duration may stand for thousands of tests, and one run of them corrects it. */
    size_t left[] = {
        [DURATION_ESTIMATED] = share_of_this_cycle(run, request, queue), [DURATION_DEFAULT] = 1};
    for (size_t place = 0; place < record->count; place++) {
        const uint32_t row = queue[place];
        if (!awaits_retry(run, request, row) || record->rank[row])
            continue;
        const uint8_t origin = request->sources[row];
        const bool due =
            left[origin] && (origin == DURATION_ESTIMATED || !cycles_until_retry(run, row));
        /* An empty plan has no results, so no cycle would pass and no retry would ever come. */
        if (!due && record->metrics.scheduled)
            continue;
        left[origin] -= left[origin] > 0;
        packing_take(request->packed, row, ON_TOP);
    }

    free(queue);
    return true;
}

/* ---- Planning a cycle: fills in unknown durations, and takes the first half of the step. */

static bool fill_durations(const retecs_run *run, plan_request *request, retecs_error *error) {
    retecs_history *const tests = request->tests;
    if (request->default_duration < 0)
        request->default_duration = knowledge_usual_duration(run->known, run->tests);
    if (isnan(request->default_duration))
        return FAIL_MEMORY(error);
    for (size_t row = 0; row < tests->rows; row++) {
        const double expected = MIN(run->known[tests->test[row]].estimate, LONGEST_DURATION);
        request->sources[row] = tests->duration[row] >= 0 ? DURATION_GIVEN
                                : expected >= 0           ? DURATION_ESTIMATED
                                                          : DURATION_DEFAULT;
        if (tests->duration[row] < 0)
            tests->duration[row] = expected >= 0 ? expected : request->default_duration;
    }
    return true;
}

static bool is_known_failure(const retecs_run *run, const plan_request *request, size_t row) {
    return request->always_failed && run->known[request->tests->test[row]].failing;
}

/* A failure that is longer than the whole budget comes on top of it later, so that it crowds
 * nothing out. */
static void force_failures(const retecs_run *run, plan_request *request, bool too_long_ones) {
    const retecs_history *const tests = request->tests;
    double total = 0;
    for (size_t row = 0; row < tests->rows; row++)
        total += tests->duration[row];
    for (uint32_t row = 0; row < tests->rows; row++) {
        if (request->forced[row] || !is_known_failure(run, request, row))
            continue;
        if (too_long_ones)
            packing_take(request->packed, row, ON_TOP);
        if (too_long_ones || tests->duration[row] <= settings_budget(&run->stages->settings, total))
            request->forced[row] = FORCED_BY_FAILURE;
    }
}

/* A test may have failed for want of an earlier one of its group, and would then fail for ever. */
static void take_tests_before_failures(const retecs_run *run, const plan_request *request,
                                       uint8_t *has_later_failure) {
    for (uint32_t row = (uint32_t)run->record.count; row-- > 0;) {
        uint8_t *const wanted = &has_later_failure[request->suite->group[row]];
        if (*wanted)
            packing_take(request->packed, row, IF_IT_FITS);
        *wanted |= is_known_failure(run, request, row);
    }
}

/* The scheduler knows nothing of a suite, so its choice is the order in which tests are tried once
 * more. */
static bool pack(retecs_run *run, plan_request *request, retecs_error *error) {
    const retecs_record *const record = &run->record;
    const size_t chosen_count = request->suite ? record->metrics.scheduled : 0;
    uint32_t *const chosen = allocate(record->count, sizeof *chosen, error);
    uint8_t *const by_group = allocate(record->count, 1, error);
    if (chosen)
        memcpy(chosen, record->schedule, chosen_count * sizeof *chosen);
    packing *const packed = request->packed =
        chosen && by_group ? packing_new(run, request->suite, error) : NULL;
    for (size_t i = 0; packed && i < chosen_count; i++) {
        if (request->forced[chosen[i]]) {
            packing_take(packed, chosen[i],
                         request->forced[chosen[i]] == FORCED_BY_FAILURE &&
                                 packing_too_long(packed, chosen[i])
                             ? ON_TOP
                             : IN_ANY_CASE);
        }
    }
    if (packed)
        force_failures(run, request, true);
    if (packed && request->suite) {
        for (size_t i = 0; i < run->turns.count; i++)
            packing_take(packed, run->turns.queue[i], IF_IT_FITS);
        take_tests_before_failures(run, request, by_group);
        for (size_t i = 0; i < chosen_count; i++)
            packing_take(packed, chosen[i], IF_IT_FITS);
        for (size_t place = 0; place < record->count; place++)
            packing_take(packed, record->order[place], IF_IT_FITS);
    }
    free(chosen);
    free(by_group);
    return packed && retries_add(run, request, error) &&
           packing_finish(packed, request->forced, error);
}

static bool save_plan(state_folder *state, const retecs_run *run, retecs_error *error) {
    const retecs_record *const record = &run->record;
    json_builder json = state_start_plan(state);
    cJSON *const tests = json_add(&json, json.root, "tests", cJSON_CreateArray());
    for (size_t row = 0; row < record->count; row++) {
        cJSON *const entry = json_add(&json, tests, NULL, cJSON_CreateObject());
        json_add_string(&json, entry, "test",
                        retecs_history_test_name(run->history, record->rows[row].test));
        json_add_number(&json, entry, "duration", record->rows[row].duration);
        json_add_number(&json, entry, "rank", record->rank[row]);
        carried_to_plan(&json, entry, run->history, row);
    }
    if (changes_at(run->history, 0))
        json_add(&json, json.root, "changes", changes_to_json(run->history, 0));
    return state_save_plan(state, &json, error);
}

/* From here on the log has the features' columns too. */
static bool commit_settings(state_folder *state, retecs_run *run, retecs_error *error) {
    if (!carried_columns(&state->settings).text[0])
        return state_commit(state, run, "", NULL, error);
    char *const log = state->history.size ? state_history_text(state, error) : NULL;
    char *const wider = log || !state->history.size
                            ? carried_widen_log(log ? log : STATE_HEADER, &state->settings, error)
                            : NULL;
    json_builder agent = wider ? agent_file_make(run) : (json_builder){0};
    const bool ok = wider && state_rewrite(state, &agent, wider, error);
    free(log);
    free(wider);
    return ok;
}

/* The first plan fixes the settings. Cycles learned before it are learned again under them. */
static cJSON *fix_settings(state_folder *state, retecs_error *error) {
    state->former.count = 0;
    state->latest = limits_of(&state->settings);
    dataset *log = state->cycles ? state_history(state, error) : NULL;
    retecs_history *history =
        state->cycles ? (log ? log->history : NULL) : retecs_history_new(error);
    retecs_run *run =
        history && carried_from_plan(history, NULL, &state->settings, error)
            ? agent_file_resume(state->start, history, &state->settings, FULL_RUN, error)
            : NULL;
    bool ok = run != NULL;
    while (ok && !retecs_run_done(run))
        ok = retecs_run_step(run, error) != NULL;
    state->planned = true;
    cJSON *agent = ok && commit_settings(state, run, error) ? state_read_agent(state, error) : NULL;
    retecs_run_free(run);
    if (!log)
        retecs_history_free(history);
    dataset_free(log);
    return agent;
}

retecs_run *pipeline_plan(state_folder *state, plan_request *request, retecs_error *error) {
    if (!state->planned) {
        cJSON *const agent = fix_settings(state, error);
        if (!agent)
            return NULL;
        cJSON_Delete(state->agent);
        state->agent = agent;
        state->learned = NULL;
    }
    if (!adopt_spellings(state->agent, request->tests, error))
        return NULL;
    const run_options options = {.durations_are_estimates = true};
    retecs_run *run =
        agent_file_resume(state->agent, request->tests, &state->settings, options, error);
    const bool filled = run && fill_durations(run, request, error);
    if (filled)
        force_failures(run, request, false);
    if (filled && retecs_run_plan(run, NULL, request->forced, error) && pack(run, request, error) &&
        save_plan(state, run, error))
        return run;
    retecs_run_free(run);
    return NULL;
}
