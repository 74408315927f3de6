/* What is wrong with the agent, where the reward is not at fault. These checks follow the remedies.
 */
#ifndef RETECS_STUDY_DIAGNOSIS_AGENT_FINDINGS_H
#define RETECS_STUDY_DIAGNOSIS_AGENT_FINDINGS_H

#include "study/diagnosis/checks.h"

diagnosis_check check_against_random, check_learning, check_training, check_movement,
    check_forgetting, check_noise, check_policy;

#endif
