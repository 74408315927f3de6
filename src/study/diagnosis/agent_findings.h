/* What is wrong with the agent, where the reward is not at fault. These checks run after the
 * remedies have been confirmed, since they blame the settings that the remedies change. */
#ifndef RETECS_STUDY_DIAGNOSIS_AGENT_FINDINGS_H
#define RETECS_STUDY_DIAGNOSIS_AGENT_FINDINGS_H

#include "study/diagnosis/checks.h"

/* Finds dead units, and a policy that gives nearly all tests one priority. */
diagnosis_check check_policy;
/* Finds an agent that is no better than Random, although a better order exists. */
diagnosis_check check_against_random;
/* Finds an agent that does better if it never learns. */
diagnosis_check check_learning;
/* Finds an agent that does better with more training. */
diagnosis_check check_training;
/* Finds an agent that has barely moved from its start. */
diagnosis_check check_movement;
/* Finds an agent that does better if it stops learning part of the way through. */
diagnosis_check check_forgetting;
/* Finds an agent that does better if it explores less. */
diagnosis_check check_noise;

#endif
