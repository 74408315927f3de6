/* The ways in which a reward goes wrong. */
#ifndef RETECS_STUDY_DIAGNOSIS_REWARD_PATTERNS_H
#define RETECS_STUDY_DIAGNOSIS_REWARD_PATTERNS_H

#include "study/diagnosis/checks.h"

/* Adds a finding for each flaw: what is wrong with the reward under any learner, whatever it costs.
 */
void find_flaws(const reward_watch *seen, const retecs_settings *settings, finding_list *to);
/* Adds one for each further pattern that fits. These describe a harm that has been shown, and prove
 * none. */
void name_patterns(const check_context *self);

#endif
