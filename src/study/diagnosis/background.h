/* A diagnosis on threads of its own, or in small steps where there are none, so that keys never
 * wait for it. */
#ifndef RETECS_STUDY_DIAGNOSIS_BACKGROUND_H
#define RETECS_STUDY_DIAGNOSIS_BACKGROUND_H

#include "study/diagnosis/diagnosis.h"

typedef struct background_diagnosis background_diagnosis;

/* The input must outlive it; the recipe is copied. */
background_diagnosis *background_diagnosis_start(const run_input *input, const run_recipe *recipe,
                                                 retecs_error *error);
/* Waits or works for a moment. True once it has ended. */
bool background_diagnosis_has_ended(background_diagnosis *self);
/* What it is doing, and how far it is, from 0 to 1. */
const char *background_diagnosis_progress(const background_diagnosis *self, double *share);
/* Frees it, cancelling it if it has not ended. The result is the caller's; NULL if it failed or was
 * cancelled. */
diagnosis *background_diagnosis_finish(background_diagnosis *self, retecs_error *error);

#endif
