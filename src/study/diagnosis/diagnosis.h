/* Why a run scores as it does, and what would help: found by running it again with one thing
 * changed. */
#ifndef RETECS_STUDY_DIAGNOSIS_DIAGNOSIS_H
#define RETECS_STUDY_DIAGNOSIS_DIAGNOSIS_H

#include <stdatomic.h>

#include "engine/settings/settings.h"
#include "study/diagnosis/loss.h"
#include "study/diagnosis/result.h"
#include "study/recipe.h"

enum { DIAGNOSIS_SEEDS = 10 };

typedef struct {
    size_t seeds;                 /* at least 2; where they leave a claim open, more are taken */
    size_t threads;               /* no result depends on it; with 0, each advance is short */
    const atomic_bool *cancelled; /* may be NULL */
    /* Called from any thread, one at a time; may be NULL. `doing` is a constant, and `share` rises
     * from 0 to 1. */
    void (*progress)(void *context, const char *doing, double share);
    void *context;
    bool only_reward; /* no remedies are sought, and the agent is not judged */
} diagnosis_options;

/* It only reads `input`, so that other threads may too, provided that a run has been made of it
 * before. A change applies to a fork's last stage; or to all of them, for a setting that cannot
 * change mid-run (see recipe_change). */
diagnosis *diagnose(const run_input *input, const run_recipe *recipe,
                    const diagnosis_options *options, retecs_error *error);

/* The same in steps. The recipe must outlive the job. */
typedef struct diagnosis_job diagnosis_job;
diagnosis_job *diagnosis_start(const run_input *input, const run_recipe *recipe,
                               const diagnosis_options *options, retecs_error *error);
bool diagnosis_advance(diagnosis_job *job, retecs_error *error);
bool diagnosis_is_done(const diagnosis_job *job);
/* Frees the job. NULL unless it was done. */
diagnosis *diagnosis_finish(diagnosis_job *job);

typedef struct {
    char text[600];
} conclusion;

/* What it comes to, in a sentence. It says "no fault" only without a finding, a warning or a
 * sizeable remedy. */
conclusion diagnosis_conclusion(const diagnosis *self);
/* What was checked, and what could not be. */
conclusion diagnosis_checks(const diagnosis *self, bool of_the_agent_too);
void diagnosis_free(diagnosis *self);

/* They need no experiment. */
void data_findings(const retecs_history *history, const retecs_settings *settings,
                   const loss_account *account, finding_list *findings);

#endif
