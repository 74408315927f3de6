/* The later phases of a cycle, for a caller who looks at the cycle between them. */
#ifndef RETECS_ENGINE_STEP_H
#define RETECS_ENGINE_STEP_H

#include "engine/run.h"

/* Gives the scheduled cycle its verdicts and scores it. Without `results`, the history's hold. */
void step_execute(retecs_run *run, const retecs_results *results);
bool step_reward(retecs_run *run, retecs_error *error);
bool step_learn(retecs_run *run, retecs_error *error);
/* Adds the cycle to what is known of its tests, and moves the run on to the next. `measured` is
 * the results' durations, or NULL. */
void step_finish(retecs_run *run, const double *measured);

#endif
