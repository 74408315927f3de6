/* Facts about a history that bound what any agent and any reward can do with it. */
#ifndef RETECS_STUDY_DATA_FINDINGS_H
#define RETECS_STUDY_DATA_FINDINGS_H

#include "engine/settings.h"
#include "study/loss.h"

/* They need no experiment. */
void data_findings(const retecs_history *history, const retecs_settings *settings, const loss_account *account,
                   finding_list *findings);

#endif
