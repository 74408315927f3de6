#include "engine/own_states.h"

#include <math.h>
#include <string.h>

#include "engine/edits.h"

/* A test that has never run gets the usual duration of those that have. False if out of memory. */
static bool estimate_durations(retecs_run *run) {
    const uint32_t *const tests = run->history->test + run_first_row(run);
    const size_t count = run_row_count(run);
    double usual = -1; /* it takes a sort, so it is found only when a test needs it */
    for (size_t row = 0; row < count; row++) {
        const double estimate = run->known[tests[row]].estimate;
        if (estimate < 0 && usual < 0)
            usual = knowledge_usual_duration(run->known, run->tests);
        run->durations[row] = estimate < 0 ? usual : estimate;
    }
    return !isnan(usual);
}

static bool find_durations(retecs_run *run, const retecs_settings *settings) {
    if (run_estimates_durations(run, settings))
        return estimate_durations(run);
    const double *const listed = run->history->duration + run_first_row(run);
    memcpy(run->durations, listed, run_row_count(run) * sizeof *listed);
    return true;
}

/* The file's LastResults know of no edit, so an edited test's results come from its rows. */
static retecs_past recorded_past(const retecs_run *run, const edit_list *edits,
                                 size_t history_row) {
    const retecs_history *const history = run->history;
    const uint32_t test = history->test[history_row];
    if (!edits->count || !was_edited_before(edits, test, run->done + 1))
        return history->recorded[history_row];

    retecs_past past = run->known[test].past;
    past.last_run = history->recorded[history_row].last_run;
    past.last_failure = 0;
    return past;
}

bool own_states_find(retecs_run *run, const retecs_settings *settings, cycle_states *states) {
    if (!find_durations(run, settings))
        return false;

    const size_t first = run_first_row(run);
    const size_t count = run_row_count(run);
    const bool is_recorded = settings->knowledge == KNOWLEDGE_RECORDED;
    retecs_observation *const rows = run->own_rows;
    double total = 0;
    for (size_t row = 0; row < count; row++) {
        rows[row].test = run->history->test[first + row];
        rows[row].duration = run->durations[row];
        if (is_recorded) {
            rows[row].past = recorded_past(run, &settings->edits, first + row);
        } else {
            rows[row].past = run->known[rows[row].test].past;
        }
        total += rows[row].duration;
    }

    *states = (cycle_states){
        .rows = rows,
        .total_duration = total,
        .scale = state_scale_of(rows, count, settings_budget(settings, total), settings),
    };
    state_fill(&states->scale, rows, count);
    return true;
}
