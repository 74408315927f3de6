/* Filling in a history's empty durations. */
#ifndef RETECS_IO_CSV_EMPTY_DURATIONS_H
#define RETECS_IO_CSV_EMPTY_DURATIONS_H

#include "engine/history.h"

/* A negative one becomes the median of its test's others, or failing that of all. There must be some. */
bool fill_empty_durations(retecs_history *history, retecs_error *error);

#endif
