/* A schedule in the making: rows placed on workers, within a budget. */
#ifndef RETECS_ENGINE_SCHEDULE_TIMETABLE_H
#define RETECS_ENGINE_SCHEDULE_TIMETABLE_H

#include "base/sort.h"
#include "engine/settings/values.h"

/* The schedule itself is kept in the record, in its arrays schedule, rank, worker and start. */
typedef struct {
    retecs_record *record;
    /* The rows' durations side by side, which are quicker to reach than the record's; or NULL. */
    const double *durations;
    double budget; /* of each worker */
    double total;  /* of the cycle's durations */
    size_t workers;
    size_t idlest;            /* the worker that is free first */
    double load[MAX_WORKERS]; /* the time that each worker has been given */
    sort_item *scratch;       /* two for each row */
} timetable;

/* Empties the record's schedule, to make a new one. */
void timetable_start(timetable *table, retecs_record *record, const retecs_scene *scene,
                     sort_item *scratch);
/* Goes on with the schedule that the record holds. */
void timetable_resume(timetable *table, retecs_record *record, const retecs_scene *scene,
                      sort_item *scratch);
/* Puts a row on a worker, whether it fits or not. */
void timetable_place(timetable *table, uint32_t row, size_t worker);
/* Puts the rows that are marked on the workers, by priority, whether they fit or not. */
void timetable_place_forced(timetable *table, const uint8_t *forced);
/* Puts a row on the worker that is free first, if it fits there. */
bool timetable_try(timetable *table, uint32_t row);
/* Tries the rows that have no rank yet, by priority. Without `back_fill`, it stops at the first
 * that does not fit. */
void timetable_walk(timetable *table, bool back_fill);
/* Sorts the schedule by the rows' starting times, and ranks them in that order. */
void timetable_rank_by_start(timetable *table);
/* Has each worker run its rows by priority. Rows marked in `first`, which may be NULL, go before
 * the others. */
void timetable_run_by_priority(timetable *table, const uint8_t *first);

#endif
