/* A diagnosis on threads of its own, or in small steps where there are none, so that keys never wait for it. */
#ifndef RETECS_EXPLORER_EXPERIMENT_H
#define RETECS_EXPLORER_EXPERIMENT_H

#include "study/diagnosis.h"

typedef struct experiment experiment;

/* The origin must outlive it; the plan is copied. */
experiment *experiment_start(const subject *origin, const recipe *plan, retecs_error *error);
/* Waits or works for a moment. True once it has ended. */
bool experiment_has_ended(experiment *self);
/* What it is doing, and how far it is, from 0 to 1. */
const char *experiment_progress(const experiment *self, double *share);
/* Frees it, cancelling it if it has not ended. The result is the caller's; NULL if it failed or was cancelled. */
diagnosis *experiment_finish(experiment *self, retecs_error *error);

#endif
