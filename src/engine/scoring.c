#include "engine/scoring.h"

#include <math.h>

#include "engine/metrics.h"
#include "engine/schedule/scheduler.h"

static void list_failures_first(const retecs_record *record, uint32_t *order) {
    size_t next_failure = 0;
    size_t next_pass = record->metrics.failures;
    for (uint32_t row = 0; row < record->count; row++) {
        if (record->failed[row]) {
            order[next_failure++] = row;
        } else {
            order[next_pass++] = row;
        }
    }
}

double oracle_napfd(const retecs_record *record, const retecs_scene *scene, const double *durations,
                    retecs_record *oracle, sort_item *scratch) {
    const retecs_settings *const settings = scene->settings;
    const size_t failures = record->metrics.failures;
    if (!failures)
        return 1;

    oracle->count = record->count;
    oracle->rows = record->rows;
    oracle->failed = record->failed;
    list_failures_first(record, oracle->order);
    sort_indices(oracle->order, failures, durations, ASCENDING, scratch);
    /* Only the printed form depends on what follows the failures. */
    if (settings->napfd == NAPFD_PRINTED) {
        sort_indices(oracle->order + failures, record->count - failures, durations, ASCENDING,
                     scratch);
    }

    timetable table;
    timetable_start(&table, oracle, scene, scratch);
    scheduler_run(scheduler_by_order(settings->scheduler), &table);
    basic_metrics_compute(oracle, scene->total_duration, settings->napfd);
    return oracle->metrics.napfd;
}

/* The durations that the rows really took. Measured ones replace those in `run->durations`. */
static const double *true_durations(retecs_run *run, const double *measured) {
    const double *const listed = run->history->duration + run_first_row(run);
    if (!measured)
        return listed;
    for (size_t row = 0; row < run->record.count; row++)
        run->durations[row] = measured[row] < 0 ? listed[row] : measured[row];
    return run->durations;
}

/* Corrects the times of a schedule that was made from estimates. It stands as planned, but each
 * test starts when the one before it on its worker really ends. */
static void use_true_times(retecs_record *record, executed_cycle *cycle) {
    retecs_metrics *const metrics = &record->metrics;
    cycle->total_time = 0;
    for (size_t row = 0; row < record->count; row++)
        cycle->total_time += cycle->durations[row];

    double load[MAX_WORKERS] = {0};
    double time_left = 0;
    metrics->first_time = NAN;
    for (size_t place = 0; place < metrics->scheduled; place++) {
        const uint32_t row = record->schedule[place];
        load[record->worker[row]] += cycle->durations[row];
        const double end = load[record->worker[row]];
        cycle->overrun = MAX(cycle->overrun, end - metrics->budget);
        if (!record->failed[row])
            continue;
        if (isnan(metrics->first_time) || end < metrics->first_time)
            metrics->first_time = end;
        time_left += cycle->total_time - end + cycle->durations[row] / 2;
    }
    if (metrics->detected)
        metrics->apfdc = apfdc_from(metrics, time_left, cycle->total_time);
}

static void remember_verdicts(retecs_run *run) {
    const size_t count = run->record.count;
    const uint32_t *const tests = run->history->test + run_first_row(run);
    const uint8_t *const failed = run->record.failed;
    uint8_t *const failed_before = run->failed_before;
    for (size_t row = 0; row < count; row++)
        failed_before[tests[row]] = failed[row];
}

void score_cycle(retecs_run *run, const double *measured) {
    retecs_record *const record = &run->record;
    const retecs_settings *const settings = run->scene.settings;
    basic_metrics_compute(record, run->scene.total_duration, settings->napfd);
    if (!run->options.skip_oracle) {
        record->metrics.oracle =
            oracle_napfd(record, &run->scene, run->durations, &run->oracle, run->sorting);
    }

    executed_cycle cycle = {
        .record = record,
        .durations = true_durations(run, measured),
        .total_time = run->scene.total_duration,
        .failed_before = run->failed_before,
        .scratch_rows = run->scratch_rows,
        .scratch_sorting = run->sorting,
    };
    if (run_estimates_durations(run, settings))
        use_true_times(record, &cycle);

    cycle_score *const score = &run->scores[run->done];
    score->basic = record->metrics;
    score->counts = record->cycle > settings->warm_up && record->count >= settings->min_tests;
    score->total_time = cycle.total_time;
    metric_values_compute(&cycle, run->options.skip_costly_metrics, score->values);
    remember_verdicts(run);
}
