/* How much each part of the state raises the priority, found by asking the policy. */
#ifndef RETECS_ENGINE_EXPLAIN_EFFECTS_H
#define RETECS_ENGINE_EXPLAIN_EFFECTS_H

#include "engine/run.h"

/* Of a long history, only the newest results are measured. */
enum { MOST_EFFECTS = 24, MOST_MEASURED_RESULTS = 8 };

/* Measures each part's effect: the priority with that part high, less the priority with it low, as
 * a mean over a sample of the latest cycle's rows. High is the longest duration, the longest ago,
 * failed, or a feature's highest value. An effect is NaN where the agent gave no answer. Returns
 * how many effects there are, which is the same in every cycle. */
size_t effects_find(const retecs_run *run, retecs_named_value effects[MOST_EFFECTS]);

#endif
