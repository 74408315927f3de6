/* Facts about a history that bound what any agent and any reward can do with it. */
#ifndef RETECS_STUDY_DIAGNOSIS_DATA_FINDINGS_H
#define RETECS_STUDY_DIAGNOSIS_DATA_FINDINGS_H

#include "study/diagnosis/findings.h"
#include "study/diagnosis/loss.h"

/* Adds the findings about the data. They need one run's account, and no experiment. */
void data_findings(const retecs_history *history, const retecs_settings *settings,
                   const loss_account *account, finding_list *findings);

#endif
