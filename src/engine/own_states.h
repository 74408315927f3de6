/* The states that a run works out for itself, from what it knows of each test. */
#ifndef RETECS_ENGINE_OWN_STATES_H
#define RETECS_ENGINE_OWN_STATES_H

#include "engine/run.h"

/* Works out the states of the run's next cycle, and the durations that its scheduler sees. They
 * stay in the run's arrays until the next call. False if out of memory. */
bool own_states_find(retecs_run *run, const retecs_settings *settings, cycle_states *states);

#endif
