/* Whether the reward costs NAPFD, and which part of its formula does. */
#ifndef RETECS_STUDY_REWARD_FINDINGS_H
#define RETECS_STUDY_REWARD_FINDINGS_H

#include "study/inquiry.h"

inquiry_check check_reward;

#endif
