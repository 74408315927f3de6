#include "engine/oracle.h"

#include "engine/metrics.h"
#include "engine/scheduler.h"

double oracle_napfd(const retecs_record *record, const retecs_scene *scene, const double *durations,
                    retecs_record *oracle, sort_item *scratch) {
    const retecs_settings *const settings = scene->settings;
    const size_t failures = record->metrics.failures;
    if (!failures) return 1;
    oracle->count = record->count;
    oracle->rows = record->rows;
    oracle->failed = record->failed;
    size_t failing = 0, passing = failures;
    for (uint32_t row = 0; row < record->count; row++) oracle->order[record->failed[row] ? failing++ : passing++] = row;
    sort_indices(oracle->order, failures, durations, ASCENDING, scratch);
    if (settings->napfd == NAPFD_PRINTED) /* the only form that depends on what follows the failures */
        sort_indices(oracle->order + failures, record->count - failures, durations, ASCENDING, scratch);
    timetable table;
    timetable_start(&table, oracle, scene, scratch);
    scheduler_run(scheduler_by_order(settings->scheduler), &table);
    metrics_compute(oracle, scene->total_duration, settings->napfd);
    return oracle->metrics.napfd;
}
