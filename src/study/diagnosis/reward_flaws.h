/* A reward's flaws: what is wrong with it under any learner, whatever it costs. */
#ifndef RETECS_STUDY_DIAGNOSIS_REWARD_FLAWS_H
#define RETECS_STUDY_DIAGNOSIS_REWARD_FLAWS_H

#include "study/diagnosis/reward_watch.h"

/* Adds a finding for each flaw that the watch has seen. */
void find_flaws(const reward_watch *watch, const retecs_settings *settings, finding_list *findings);
/* Adds a finding if most passes would earn more by being left out, and by more than `share` of what
 * failing adds. It returns whether it added one. */
bool find_pay_for_not_running(const reward_watch *watch, double share, finding_list *findings);

#endif
