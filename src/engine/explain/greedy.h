/* A cycle as it would have gone without exploration. The policy's own priorities are scheduled, and
 * where they tie, the real order stands. */
#ifndef RETECS_ENGINE_EXPLAIN_GREEDY_H
#define RETECS_ENGINE_EXPLAIN_GREEDY_H

#include "engine/run.h"

/* The NAPFD that the run's latest cycle would have had. NaN if memory ran out. */
double greedy_napfd(const retecs_run *run);

typedef struct {
    size_t position; /* from 1; 0 if memory ran out */
    bool scheduled;
} greedy_place;

/* Where a row would have stood if it had this priority and duration, under the same budget. */
greedy_place greedy_place_of(const retecs_run *run, size_t row, double priority, double duration);

#endif
