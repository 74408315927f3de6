/* The patterns that explain why a reward is costly. They describe a harm that has been shown, and
 * prove none themselves. */
#ifndef RETECS_STUDY_DIAGNOSIS_REWARD_PATTERNS_H
#define RETECS_STUDY_DIAGNOSIS_REWARD_PATTERNS_H

#include "study/diagnosis/checks.h"

/* Adds a finding to the result for each pattern that fits the reward. */
void name_patterns(const check_context *self);

#endif
