/* What would help: one change at a time, screened on a few seeds and confirmed on fresh ones. */
#ifndef RETECS_STUDY_DIAGNOSIS_REMEDIES_H
#define RETECS_STUDY_DIAGNOSIS_REMEDIES_H

#include "study/diagnosis/checks.h"

/* Tries many changes on a few seeds, and leaves the best in the result as its remedies. */
diagnosis_check screen_changes;
/* Keeps the remedies that gain on fresh seeds too, and puts the best first. */
diagnosis_check confirm_changes;

#endif
