#include "engine/scoring.h"

#include <math.h>

#include "engine/metrics.h"
#include "engine/schedule/scheduler.h"

/* ---- Scoring an executed cycle, by the durations that its tests really took. */

/* The schedule stands as planned, but each test starts when the one before it on its worker really
 * ends. */
static void time_truly(retecs_record *record, const double *durations, cycle_score *score) {
    retecs_metrics *const metrics = &record->metrics;
    double load[MAX_WORKERS] = {0};
    double time_left = 0;
    metrics->first_time = NAN;
    score->total_time = 0;
    for (size_t row = 0; row < record->count; row++)
        score->total_time += durations[row];
    for (size_t place = 0; place < metrics->scheduled; place++) {
        const uint32_t row = record->schedule[place];
        const double end = load[record->worker[row]] += durations[row];
        score->overrun = MAX(score->overrun, end - metrics->budget);
        if (!record->failed[row])
            continue;
        if (!(metrics->first_time <= end))
            metrics->first_time = end;
        time_left += score->total_time - end + durations[row] / 2;
    }
    if (metrics->detected)
        metrics->apfdc = apfdc_from(metrics, time_left, score->total_time);
}

/* Rows that were left out follow the schedule, by priority. Rows that tie in the best order share
 * it as they ran. */
static double nrpa_of(retecs_run *run, const double *durations) {
    const retecs_record *const record = &run->record;
    const size_t count = record->count;
    const size_t failures = record->metrics.failures;
    uint32_t *const best = run->best_order;
    uint32_t *const place_of = run->best_order + count;
    size_t failing = 0;
    size_t passing = failures;
    for (size_t i = 0; i < record->metrics.scheduled + count; i++) {
        const bool ran = i < record->metrics.scheduled;
        const uint32_t row =
            ran ? record->schedule[i] : record->order[i - record->metrics.scheduled];
        if (!ran && record->rank[row])
            continue;
        place_of[row] = (uint32_t)(failing + passing - failures);
        best[record->failed[row] ? failing++ : passing++] = row;
    }
    sort_indices(best, failures, durations, ASCENDING, run->sorting);
    sort_indices(best + failures, count - failures, durations, ASCENDING, run->sorting);
    double own = 0;
    double most = 0;
    for (size_t place = 0; place < count; place++) {
        const double worth = (double)(count - place);
        own += worth * (double)(count - place_of[best[place]]);
        most += worth * worth;
    }
    return own / most;
}

/* A failure repeats if its test's last row in an earlier cycle failed, whatever the agent knew. */
static double napfd_of_first_failures(const retecs_run *run) {
    const retecs_record *const record = &run->record;
    const retecs_observation *const rows = record->rows;
    const uint8_t *const failed = record->failed;
    uint8_t *const failed_last = run->failed_last;
    const size_t tests = record->count;
    double sum = 0;
    double count = 0;
    for (size_t row = 0; record->metrics.failures && row < tests; row++) {
        /* One test, not two: whether a row failed is too irregular for the processor to predict. */
        if (failed[row] <= failed_last[rows[row].test])
            continue;
        count++;
        if (record->rank[row])
            sum += 1 - (record->rank[row] - 0.5) / (double)tests;
    }
    for (size_t row = 0; row < tests; row++)
        failed_last[rows[row].test] = failed[row];
    return count > 0 ? sum / count : NAN;
}

cycle_score score_cycle(retecs_run *run, const double *durations) {
    retecs_record *const record = &run->record;
    const retecs_settings *const settings = run->scene.settings;
    cycle_score score = {.counts = record->cycle > settings->warm_up &&
                                   record->count >= settings->min_tests,
                         .total_time = run->scene.total_duration,
                         .nrpa = NAN};
    if (run_estimates_durations(run, settings))
        time_truly(record, durations, &score);
    if (!run->skip_nrpa)
        score.nrpa = nrpa_of(run, durations);
    score.napfd_first = run->skip_napfd_first ? NAN : napfd_of_first_failures(run);
    score.basic = record->metrics;
    return score;
}

/* ---- The NAPFD of someone who knows the verdicts, and runs the failures first, shortest first. */

double oracle_napfd(const retecs_record *record, const retecs_scene *scene, const double *durations,
                    retecs_record *oracle, sort_item *scratch) {
    const retecs_settings *const settings = scene->settings;
    const size_t failures = record->metrics.failures;
    if (!failures)
        return 1;
    oracle->count = record->count;
    oracle->rows = record->rows;
    oracle->failed = record->failed;
    size_t failing = 0;
    size_t passing = failures;
    for (uint32_t row = 0; row < record->count; row++)
        oracle->order[record->failed[row] ? failing++ : passing++] = row;
    sort_indices(oracle->order, failures, durations, ASCENDING, scratch);
    if (settings->napfd ==
        NAPFD_PRINTED) { /* the only form that depends on what follows the failures */
        sort_indices(oracle->order + failures, record->count - failures, durations, ASCENDING,
                     scratch);
    }
    timetable table;
    timetable_start(&table, oracle, scene, scratch);
    scheduler_run(scheduler_by_order(settings->scheduler), &table);
    metrics_compute(oracle, scene->total_duration, settings->napfd);
    return oracle->metrics.napfd;
}
