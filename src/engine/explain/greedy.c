#include "engine/explain/greedy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/metrics.h"

/* Schedules a copy of the cycle by its priorities. False if out of memory. Either way, the caller
 * must call schedule_free. */
static bool schedule_again(const retecs_run *run, const retecs_scene *scene, retecs_record *trial) {
    if (!schedule_allocate(trial, trial->count))
        return false;
    memcpy(trial->order, run->record.order, trial->count * sizeof *trial->order);
    sort_indices(trial->order, trial->count, trial->priority, DESCENDING, run->sorting);

    timetable table;
    timetable_start(&table, trial, scene, run->sorting);
    return turns_schedule(&run->turns, scene->settings->scheduler, &table, NULL);
}

double greedy_napfd(const retecs_run *run) {
    const retecs_record *const real = &run->record;
    if (!real->metrics.failures)
        return real->metrics.napfd;
    const bool was_greedy =
        memcmp(real->policy, real->priority, real->count * sizeof *real->policy) == 0;
    if (was_greedy)
        return real->metrics.napfd;

    retecs_record trial = {
        .count = real->count,
        .rows = real->rows,
        .failed = real->failed,
        .priority = real->policy,
    };
    double napfd = NAN;
    if (schedule_again(run, &run->scene, &trial)) {
        basic_metrics_compute(&trial, run->scene.total_duration, run->scene.settings->napfd);
        napfd = trial.metrics.napfd;
    }
    schedule_free(&trial);
    return napfd;
}

/* Fills `trial` with the cycle in which the row has this priority and duration, and schedules it.
 * False if out of memory. */
static bool schedule_changed_row(const retecs_run *run, size_t row, double priority,
                                 double duration, retecs_record *trial) {
    const retecs_record *const real = &run->record;
    trial->count = real->count;
    if (!RESIZE(trial->rows, real->count) || !RESIZE(trial->priority, real->count))
        return false;
    memcpy(trial->rows, real->rows, real->count * sizeof *trial->rows);
    memcpy(trial->priority, real->policy, real->count * sizeof *trial->priority);
    trial->rows[row].duration = duration;
    trial->priority[row] = priority;

    retecs_scene scene = run->scene;
    scene.total_duration += duration - real->rows[row].duration;
    return schedule_again(run, &scene, trial);
}

static greedy_place place_in(const retecs_record *record, size_t row) {
    for (size_t place = 0; place < record->count; place++) {
        if (record->order[place] == row)
            return (greedy_place){.position = place + 1, .scheduled = record->rank[row] != 0};
    }
    return (greedy_place){0};
}

greedy_place greedy_place_of(const retecs_run *run, size_t row, double priority, double duration) {
    retecs_record trial = {0};
    greedy_place found = {0};
    if (schedule_changed_row(run, row, priority, duration, &trial))
        found = place_in(&trial, row);
    schedule_free(&trial);
    free(trial.rows);
    free(trial.priority);
    return found;
}
