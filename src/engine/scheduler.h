/* Schedulers fit the order of priorities into the budget of one or more workers. */
#ifndef RETECS_ENGINE_SCHEDULER_H
#define RETECS_ENGINE_SCHEDULER_H

#include "base/sort.h"
#include "engine/settings.h"

/* A schedule in the making. It writes the record's schedule, rank, worker and start. */
typedef struct {
    retecs_record *record;
    double budget;
    double total; /* of the cycle's durations */
    size_t workers;
    size_t idlest; /* the worker that is free first */
    double load[MAX_WORKERS];
    sort_item *scratch; /* two for each row */
} timetable;

void timetable_start(timetable *table, retecs_record *record, const retecs_scene *scene, sort_item *scratch);
/* Puts a row on a worker, whether it fits or not. */
void timetable_place(timetable *table, uint32_t row, size_t worker);
/* Puts a row on the worker that is free first, if it fits there. */
bool timetable_try(timetable *table, uint32_t row);

const char *scheduler_name_at(size_t index);
/* Schedules the rows that have no rank yet, then sets the cut-off. False if out of memory. */
bool scheduler_run(size_t scheduler, timetable *table);
/* The scheduler whose choice depends on the order alone that stands in for this one. */
size_t scheduler_by_order(size_t scheduler);
void schedule_set_cutoff(retecs_record *record);

bool knapsack_schedule(timetable *table);

#endif
