/* The scheduler that chooses rows by worth per unit of time, and then runs them by priority. */
#ifndef RETECS_ENGINE_SCHEDULE_DENSITY_H
#define RETECS_ENGINE_SCHEDULE_DENSITY_H

#include "engine/schedule/timetable.h"

/* Schedules the rows that have no rank yet, after those that have. False if out of memory. */
bool density_schedule(timetable *table);

#endif
