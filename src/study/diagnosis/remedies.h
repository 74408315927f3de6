/* What would help: one change at a time, screened on a few seeds and confirmed on fresh ones. */
#ifndef RETECS_STUDY_DIAGNOSIS_REMEDIES_H
#define RETECS_STUDY_DIAGNOSIS_REMEDIES_H

#include "study/diagnosis/checks.h"

/* The first leaves its best changes in the result, and the second keeps those that hold. */
diagnosis_check screen_changes, confirm_changes;

#endif
