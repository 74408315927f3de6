/* A finished diagnosis in words: what it comes to, and what was checked. */
#ifndef RETECS_STUDY_DIAGNOSIS_CONCLUSION_H
#define RETECS_STUDY_DIAGNOSIS_CONCLUSION_H

#include "study/diagnosis/result.h"

typedef struct {
    char text[600];
} conclusion;

/* Says what the diagnosis comes to, followed by its warning if it has one. It says "no fault" only
 * without a finding, a warning or a sizeable remedy. */
conclusion diagnosis_conclusion(const diagnosis *self);
/* Says what was checked, and what could not be. */
conclusion diagnosis_what_was_checked(const diagnosis *self, bool of_the_agent_too);

#endif
