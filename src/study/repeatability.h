/* Whether an agent or a reward from outside does the same when it is run again. Experiments assume
 * that it does, and so does going back to an earlier cycle. */
#ifndef RETECS_STUDY_REPEATABILITY_H
#define RETECS_STUDY_REPEATABILITY_H

#include "study/run_input.h"

/* Runs the first cycles twice, and returns the first that came out differently. A run that fails is
 * compared only as far as it got, since the real run will report the failure. */
unrepeatable first_unrepeatable(const run_input *input, const retecs_settings *settings);
/* Appends to `text` the warning about such a cycle. */
void describe_unrepeatable(const retecs_settings *settings, unrepeatable found, char *text,
                           size_t size);

#endif
