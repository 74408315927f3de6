/* A cycle as it would have gone without exploration. */
#ifndef RETECS_ENGINE_GREEDY_H
#define RETECS_ENGINE_GREEDY_H

#include "engine/run.h"

/* The NAPFD of the run's latest cycle, had the policy's own priorities been scheduled. Where they tie, the real order
 * stands. NaN if memory ran out. */
double greedy_napfd(const retecs_run *run);

#endif
