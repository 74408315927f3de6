/* Scoring an executed cycle, by the durations that its tests really took. */
#ifndef RETECS_ENGINE_JUDGING_H
#define RETECS_ENGINE_JUDGING_H

#include "engine/run.h"

/* Under estimated durations it also corrects the record's metrics of time. */
cycle_score judge_cycle(retecs_run *run, const double *durations);

#endif
