/* Names for the way in which a reward goes wrong. They describe a harm that has been shown, and prove none. */
#ifndef RETECS_STUDY_REWARD_PATTERNS_H
#define RETECS_STUDY_REWARD_PATTERNS_H

#include "study/inquiry.h"

/* Adds a finding for each pattern that fits. */
void name_patterns(const inquiry *self);

#endif
