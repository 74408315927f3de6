/* Filling in the durations that a history's file left empty. */
#ifndef RETECS_IO_CSV_EMPTY_DURATIONS_H
#define RETECS_IO_CSV_EMPTY_DURATIONS_H

#include "engine/history.h"

/* Replaces each negative duration with the median of its test's known durations, or of all known
 * ones if the test has none. At least one duration must be known. */
bool fill_empty_durations(retecs_history *history, retecs_error *error);

#endif
