/* Whether an agent or reward from outside does the same when it is run again, as going back and experiments assume. */
#ifndef RETECS_STUDY_REPEATABILITY_H
#define RETECS_STUDY_REPEATABILITY_H

#include "engine/run.h"
#include "study/subject.h"

/* Runs the first cycles twice. It finds nothing if a run fails: the real run will report that. */
unrepeatable first_unrepeatable(const subject *origin, const retecs_settings *settings);
/* The warning. */
void describe_unrepeatable(const retecs_settings *settings, unrepeatable found, char *text, size_t size);

#endif
