/* Why a run scores as it does, and what would help: found by running it again with one thing
 * changed. */
#ifndef RETECS_STUDY_DIAGNOSIS_DIAGNOSIS_H
#define RETECS_STUDY_DIAGNOSIS_DIAGNOSIS_H

#include <stdatomic.h>

#include "engine/settings/settings.h"
#include "study/diagnosis/conclusion.h"
#include "study/diagnosis/data_findings.h"
#include "study/diagnosis/loss.h"
#include "study/diagnosis/result.h"
#include "study/recipe.h"

enum { DIAGNOSIS_SEEDS = 10 };

typedef struct {
    size_t seeds;                 /* at least 2; where they leave a claim open, more are taken */
    size_t threads;               /* no result depends on it; with 0, each advance is short */
    const atomic_bool *cancelled; /* may be NULL */
    /* This is called from any thread, but one at a time, and may be NULL. `doing` is a constant
     * string, and `share` rises from 0 to 1. */
    void (*progress)(void *context, const char *doing, double share);
    void *context;
    bool only_reward; /* no remedies are sought, and the agent is not judged */
} diagnosis_options;

/* Diagnoses the run that a recipe makes of an input. A change applies to a fork's last stage, or to
 * all stages if the setting cannot change mid-run (see recipe_change). If a run has been made of
 * the input before, the input is only read, so other threads may read it too. */
diagnosis *diagnose(const run_input *input, const run_recipe *recipe,
                    const diagnosis_options *options, retecs_error *error);
void diagnosis_free(diagnosis *self);

/* A job does what diagnose does, in steps. */
typedef struct diagnosis_job diagnosis_job;

/* Starts a job. The recipe must outlive it. */
diagnosis_job *diagnosis_start(const run_input *input, const run_recipe *recipe,
                               const diagnosis_options *options, retecs_error *error);
/* Does the job's next step: one cycle of a run, or one check. */
bool diagnosis_advance(diagnosis_job *job, retecs_error *error);
bool diagnosis_is_done(const diagnosis_job *job);
/* Frees the job, which may be NULL. It returns the diagnosis if the job was done, or else NULL. */
diagnosis *diagnosis_finish(diagnosis_job *job);

#endif
