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
    FILTER_FORMULA, /* every row passes this here; the model knows the formula */
    FILTER_COUNT
} filter;

const char *filter_name_at(size_t index);
/* The filters that a row passes, as bits. */
unsigned filters_passed(const retecs_record *record, size_t row);

enum { BASELINE_SORTING, BASELINE_RANDOM, BASELINE_COUNT };

typedef struct {
    run_recipe recipe;
    size_t serial;     /* from 1; it stays with the run through undo and redo */
    size_t last_cycle; /* it is computed no further */
    retecs_timeline *timeline;
    retecs_run *baselines[BASELINE_COUNT]; /* NULL for a pipeline's log, which no other agent could
                                              have run */
    retecs_run *parent;                    /* a fork without its last stage; else NULL */
    ledger_entry *ledger;
    uint8_t *test_filters; /* those that any row of a test has passed */
    quick_watch watcher;
    loss_tally *loss, *sorting_loss; /* the latter is NULL without baselines */
    term_series *terms;              /* of the last stage's reward */
    diagnosis *diagnosed;            /* NULL until the experiments have run */
    bool diagnosis_declined;         /* they were cancelled, or failed */
    size_t gauge_count;
    retecs_named_value gauge_names[RETECS_MAX_GAUGES];
    double *gauges; /* a series of all cycles for each */
    size_t effect_count;
    retecs_named_value effect_names[MOST_EFFECTS];
    double *effects;                     /* likewise */
    bool stopped;                        /* by an error */
    file_stamp reward_file, policy_file; /* as last seen */
    /* The same run under further seeds. */
    bool wants_band;
    size_t band_done;
    retecs_run *band_run;
    cycle_score *band; /* all cycles for each seed */
} explorer_run;

explorer_run *explorer_run_new(const run_recipe *recipe, const run_input *input,
                               retecs_error *error);
void explorer_run_free(explorer_run *self);
/* Takes the formulas' files as they are now for those that the run was made from. */
void explorer_run_forget_file_changes(explorer_run *self);
/* A played run ends with its last order even so, or with cycle 1 if it has none. */
void explorer_run_end_at(explorer_run *self, size_t cycle);
size_t explorer_run_computed(const explorer_run *self);
bool explorer_run_complete(const explorer_run *self);
const retecs_metrics *explorer_run_metrics(const explorer_run *self);
const cycle_score *explorer_run_scores(const explorer_run *self);
/* The verdict that the run meets in a row of the history. */
bool explorer_run_fails(const explorer_run *self, size_t history_row);
/* With `auto` knowledge settled. */
const retecs_settings *explorer_run_settings(const explorer_run *self, size_t cycle);
/* Computes one more cycle. */
bool explorer_run_advance(explorer_run *self, retecs_error *error);
/* Computes one more cycle of the band. */
bool explorer_run_advance_band(explorer_run *self, const run_input *input, retecs_error *error);
bool explorer_run_has_band(const explorer_run *self);

#endif
