/* One of the explorer's runs: its timeline, and what the views need of all its cycles at once. */
#ifndef RETECS_EXPLORER_EXPLORER_RUN_H
#define RETECS_EXPLORER_EXPLORER_RUN_H

#include "base/system.h"
#include "engine/edits.h"
#include "engine/explain/what_if.h"
#include "engine/timeline.h"
#include "study/diagnosis/diagnosis.h"
#include "study/diagnosis/findings.h"
#include "study/diagnosis/loss.h"
#include "study/recipe.h"

enum { BAND_SEEDS = 10 };

/* What became of one row of the history. */
typedef struct {
    double priority, reward;
    uint32_t position, rank;
} ledger_entry;

typedef enum {
    FILTER_ALL,
    FILTER_FAILED,
    FILTER_MISSED,
    FILTER_SCHEDULED,
    FILTER_NEW,
    FILTER_EXPLORED,
    FILTER_FORMULA, /* filters_passed lets every row pass, since only the model has the formula */
    FILTER_COUNT
} filter;

const char *filter_name_at(size_t index);
/* The filters that a row passes, as a set with bit N for filter N. */
unsigned filters_passed(const retecs_record *record, size_t row);

static inline bool filters_include(unsigned filters, size_t wanted) {
    return (filters >> wanted & 1) != 0;
}

enum { BASELINE_SORTING, BASELINE_RANDOM, BASELINE_COUNT };

typedef struct {
    run_recipe recipe;
    size_t serial;     /* from 1; it stays with the run through undo and redo */
    size_t last_cycle; /* the run is computed no further */
    bool stopped;      /* by an error */
    retecs_timeline *timeline;
    /* The baselines are NULL for a pipeline's log, which no other agent could have run. */
    retecs_run *baselines[BASELINE_COUNT];
    /* For a fork, the same recipe without its last stage. It is NULL for any other run. */
    retecs_run *parent;

    ledger_entry *ledger;  /* by row of the history */
    uint8_t *test_filters; /* for each test, the filters that any of its rows has passed */

    quick_watch watcher;
    loss_tally *loss;
    loss_tally *sorting_loss; /* NULL without baselines */
    term_series *terms;       /* of the last stage's reward */
    diagnosis *diagnosed;     /* NULL until the experiments have run */
    bool diagnosis_declined;  /* the experiments were cancelled, or failed */

    size_t gauge_count;
    retecs_named_value gauge_names[RETECS_MAX_GAUGES];
    double *gauges; /* for each gauge, a series of all cycles */
    size_t effect_count;
    retecs_named_value effect_names[MOST_EFFECTS];
    double *effects; /* for each effect, a series of all cycles */

    file_stamp reward_file, policy_file; /* as last seen */

    /* The band is the same recipe run under BAND_SEEDS seeds. */
    bool wants_band;
    size_t band_done;     /* how many seeds have reached the end */
    retecs_run *band_run; /* the seed in hand, or NULL */
    cycle_score *band;    /* for each seed, a series of all cycles */
} explorer_run;

explorer_run *explorer_run_new(const run_recipe *recipe, const run_input *input,
                               retecs_error *error);
void explorer_run_free(explorer_run *self);
/* Notes the present state of the reward's and the policy's file, so that only a later change to
 * them causes a reload. */
void explorer_run_forget_file_changes(explorer_run *self);
/* Sets the last cycle to compute, which is at least 1. A played run ends no later than the last
 * cycle for which it has an order. */
void explorer_run_end_at(explorer_run *self, size_t cycle);
/* How many cycles have been computed. */
size_t explorer_run_computed(const explorer_run *self);
/* Whether the run has reached its last cycle, or was stopped by an error. */
bool explorer_run_complete(const explorer_run *self);
const retecs_metrics *explorer_run_metrics(const explorer_run *self);
const cycle_score *explorer_run_scores(const explorer_run *self);
/* Whether a row of the history fails in this run, whose verdicts may have been edited. */
bool explorer_run_fails(const explorer_run *self, size_t history_row);
/* The settings in force in a cycle, with `auto` knowledge settled. */
const retecs_settings *explorer_run_settings(const explorer_run *self, size_t cycle);
/* Computes one more cycle. An error stops the run. */
bool explorer_run_advance(explorer_run *self, retecs_error *error);
/* Computes all the cycles that are left. */
bool explorer_run_finish(explorer_run *self, retecs_error *error);
/* Computes one more cycle of the band. After an error, the run no longer wants a band. */
bool explorer_run_advance_band(explorer_run *self, const run_input *input, retecs_error *error);
bool explorer_run_has_band(const explorer_run *self);

#endif
