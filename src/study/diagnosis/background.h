/* A diagnosis on threads of its own, or in small steps where there are none, so that keys never
 * wait for it. */
#ifndef RETECS_STUDY_DIAGNOSIS_BACKGROUND_H
#define RETECS_STUDY_DIAGNOSIS_BACKGROUND_H

#include "study/diagnosis/diagnosis.h"

typedef struct background_diagnosis background_diagnosis;

/* Starts a diagnosis in the background. The input must outlive it, but the recipe is copied. */
background_diagnosis *background_diagnosis_start(const run_input *input, const run_recipe *recipe,
                                                 retecs_error *error);
/* Waits a moment for it or, without threads, computes a little of it. Returns whether it has
 * ended. */
bool background_diagnosis_advance(background_diagnosis *self);
/* Returns what it is doing, and sets `*share` to how far it is, from 0 to 1. */
const char *background_diagnosis_progress(const background_diagnosis *self, double *share);
/* Frees it, and cancels it first if it has not ended. It returns the diagnosis for the caller to
 * free, or NULL if that failed or was cancelled. */
diagnosis *background_diagnosis_finish(background_diagnosis *self, retecs_error *error);

#endif
