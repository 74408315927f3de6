/* The scheduler that chooses by worth for each unit of time, and then runs by priority. */
#ifndef RETECS_ENGINE_DENSITY_H
#define RETECS_ENGINE_DENSITY_H

#include "engine/timetable.h"

bool density_schedule(timetable *table);

#endif
