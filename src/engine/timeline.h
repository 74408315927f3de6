/* What the explorer reads from a timeline besides records. */
#ifndef RETECS_ENGINE_TIMELINE_H
#define RETECS_ENGINE_TIMELINE_H

#include <retecs/timeline.h>

#include "engine/run.h"

/* The run that computes new cycles. */
const retecs_run *timeline_frontier(const retecs_timeline *timeline);
/* The run at the cycle last sought: its record, its scene, and the agent after learning. */
const retecs_run *timeline_cursor(const retecs_timeline *timeline);
/* Makes a separate run that stands at the last checkpoint before a cycle. The caller frees it. */
retecs_run *timeline_branch(retecs_timeline *timeline, size_t cycle, retecs_error *error);
/* The first cycle that came out differently when it was replayed. */
unrepeatable timeline_unrepeatable(const retecs_timeline *timeline);
/* The agent as it was when it gave the priorities of the cycle last sought. */
const void *timeline_agent_before(const retecs_timeline *timeline);

#endif
