/* What a run sees of a cycle before it, and what it remembers of it afterwards. */
#ifndef RETECS_ENGINE_OBSERVATION_H
#define RETECS_ENGINE_OBSERVATION_H

#include "engine/run.h"

/* Starts the record of the run's next cycle with its states, and sets the agent's scene. */
bool observe_states(retecs_run *run, retecs_error *error);

/* Adds the executed cycle to what is known of its tests. `measured` has the rows' real durations,
 * negative where there is none; if it is NULL, the history's hold. */
void remember_results(retecs_run *run, const double *measured);

#endif
