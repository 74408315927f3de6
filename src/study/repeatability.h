/* Whether an agent from outside does the same when it is run again, as going back and every experiment assume. */
#ifndef RETECS_STUDY_REPEATABILITY_H
#define RETECS_STUDY_REPEATABILITY_H

#include "study/subject.h"

/* Runs the first cycles twice. Returns the first cycle whose priorities differ, or 0 if there is none or a run fails:
 * the real run will report that. */
size_t first_unrepeatable_cycle(const subject *origin, const retecs_settings *settings);
/* The warning. */
void describe_unrepeatable(const retecs_agent_type *agent, size_t cycle, char *text, size_t size);

#endif
