/* Schedulers fit the order of priorities into the budget of one or more workers. */
#ifndef RETECS_ENGINE_SCHEDULE_SCHEDULER_H
#define RETECS_ENGINE_SCHEDULE_SCHEDULER_H

#include "engine/schedule/timetable.h"

/* The schedulers' names by index; NULL past the last. */
const char *scheduler_name_at(size_t index);
/* Schedules the rows that have no rank yet, then sets the cut-off. False if out of memory. */
bool scheduler_run(size_t scheduler, timetable *table);
/* The scheduler itself if its choice depends on the order alone, and else `fill`, which stands in
 * for it where there are no real priorities. */
size_t scheduler_by_order(size_t scheduler);
/* Sets the cut-off: how many rows at the top of the order are all scheduled. */
void schedule_set_cutoff(retecs_record *record);

#endif
