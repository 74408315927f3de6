#include "engine/greedy.h"

#include <math.h>
#include <string.h>

#include "engine/metrics.h"

double greedy_napfd(const retecs_run *run) {
    const retecs_record *const real = &run->record;
    const size_t count = real->count;
    if (!real->metrics.failures || memcmp(real->policy, real->priority, count * sizeof *real->policy) == 0)
        return real->metrics.napfd;
    retecs_record trial = {.count = count, .rows = real->rows, .failed = real->failed, .priority = real->policy};
    double napfd = NAN;
    if (schedule_allocate(&trial, count)) {
        memcpy(trial.order, real->order, count * sizeof *trial.order);
        sort_indices(trial.order, count, real->policy, DESCENDING, run->sorting);
        timetable table;
        timetable_start(&table, &trial, &run->scene, run->sorting);
        if (turns_schedule(&run->turns, run->scene.settings->scheduler, &table, NULL)) {
            metrics_compute(&trial, run->scene.total_duration, run->scene.settings->napfd);
            napfd = trial.metrics.napfd;
        }
    }
    schedule_free(&trial);
    return napfd;
}
