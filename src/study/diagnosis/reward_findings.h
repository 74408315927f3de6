/* Whether the reward is flawed or costs NAPFD, and the findings that say so. */
#ifndef RETECS_STUDY_DIAGNOSIS_REWARD_FINDINGS_H
#define RETECS_STUDY_DIAGNOSIS_REWARD_FINDINGS_H

#include "study/diagnosis/checks.h"

/* Judges the reward. If it is at fault, the findings say how, and name the culprit. No check before
 * this one may add a finding. */
diagnosis_check check_reward;
/* Runs after the remedies. Where the best of them is not the culprit's removal, it says why. */
diagnosis_check reconcile_culprit;

#endif
