/* Whether the reward is flawed or costs NAPFD, and which part of its formula is to blame. */
#ifndef RETECS_STUDY_DIAGNOSIS_REWARD_FINDINGS_H
#define RETECS_STUDY_DIAGNOSIS_REWARD_FINDINGS_H

#include "study/diagnosis/checks.h"

/* The second follows the remedies: where the best of them is not the culprit's removal, it says
 * why. */
diagnosis_check check_reward, reconcile_culprit;

/* Watches a run of the experiment for flaws of its reward, once. One that fails has them. */
bool has_sound_reward(check_context *self, experiment *which, bool *sound, retecs_error *error);

#endif
