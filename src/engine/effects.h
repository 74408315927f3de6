/* How much each feature of the state moves the priority, found by asking the policy. */
#ifndef RETECS_ENGINE_EFFECTS_H
#define RETECS_ENGINE_EFFECTS_H

#include "engine/run.h"

/* Of a long history, only the newest results are measured. */
enum { MOST_EFFECTS = 24, MOST_MEASURED_RESULTS = 8 };

/* Over a sample of the latest cycle's rows: the mean priority with a feature high, less that with it low. High is the
 * longest duration, the longest ago, failed, and a feature's highest value. Returns how many there are, always the
 * same; NaN where the agent gave no answer. */
size_t effects_measure(const retecs_run *run, retecs_named_value effects[MOST_EFFECTS]);

#endif
