/* Many runs: cells, each a data set under one combination of settings, repeated over seeds. */
#ifndef RETECS_STUDY_STUDY_H
#define RETECS_STUDY_STUDY_H

#include <stdio.h>

#include <retecs/run.h>

#include "engine/settings/settings.h"
#include "io/csv/dataset.h"
#include "io/store/agent_file.h"
#include "study/blocks.h"

enum { MOST_CELLS = 10000, MOST_RUNS = 100000, MOST_JOBS = 10000000 };

typedef struct {
    uint32_t data; /* the number of its path in the study's `paths` */
    sha256_text hash;
    retecs_history *history;  /* NULL for a cell that was only read from a file of runs */
    retecs_settings settings; /* run k uses seed + k */
    double *curve;            /* if not NULL, receives each cycle's NAPFD, summed over the runs */
    bool leaks;               /* it reads a column that gives away the verdict */
} study_cell;

/* A job is one run of one cell: job j is run j % runs of cell j / runs. */
typedef struct study {
    name_table paths;
    name_table
        extra_columns; /* the keys of the options and optional settings that some cell uses */
    study_cell *cells;
    size_t cell_count, capacity, runs;
    const cJSON *saved_agent; /* the agent that every run goes on from, or NULL */
    sha256_text agent_hash;
    bool wants_every_metric; /* if false, a costly metric is computed only if it is tested */
    size_t tested;           /* the index of the metric that cells are compared by */

    /* These four have an element for each job. */
    double (*results)[MOST_METRICS];
    block_series *series; /* of the tested metric */
    bool *done;
    /* A bit for each metric that the job lacks, because it was read from an older raw file. */
    uint32_t *lacking;
} study;

/* Adds a cell, with `auto` knowledge settled. */
bool study_add(study *self, dataset *data, const retecs_settings *settings, retecs_error *error);
/* Adds to `extra_columns` the options and optional settings that these settings use. */
bool study_note_extra_columns(study *self, const retecs_settings *settings, retecs_error *error);
/* Writes a CSV line's last columns, each after a comma: their values under `settings`, or their
 * keys if that is NULL. */
void study_write_extra_columns(const study *self, const retecs_settings *settings, FILE *out);
/* Makes room for the results, once all cells are there. */
bool study_prepare(study *self, size_t runs, retecs_error *error);
void study_free(study *self);

typedef struct {
    size_t threads;
    size_t shard, shards; /* only jobs with job % shards == shard are run */
    void *context;
    /* These two are called on the caller's thread after each job, in the order of the jobs. Either
     * may be NULL. */
    bool (*finished)(void *context, const study *self, size_t job, retecs_error *error);
    void (*progress)(void *context, size_t done, size_t total);
} study_options;

/* Runs the jobs that are not done. No result depends on the number of threads. */
bool study_run(study *self, const study_options *options, retecs_error *error);

/* Starts a job for a caller who steps it with run_step_for_scores. `states` may be NULL. */
retecs_run *study_start_job(const study *self, size_t job, const struct shared_states *states,
                            retecs_error *error);
/* Takes the results of a job whose run has ended. */
void study_keep_job(const study *self, size_t job, const retecs_run *run);

/* How many combinations of settings each history has, or 0 if a history was given twice. With n of
 * them, cell c is combination c % n of history c / n. */
size_t study_combinations(const study *self);
/* The tested metric's mean over a cell's runs that are done, or NaN if there is none. */
double study_mean(const study *self, size_t cell);
/* Copies one metric of each of a cell's runs to `values`, with NaN for a run that is not done. */
void study_values(const study *self, size_t cell, size_t metric_index, double *values);

/* The factor, 1 or -1, that makes the better of two values of the tested metric the higher. */
static inline double study_sign(const study *self) {
    return metric_table[self->tested].lower_is_better ? -1 : 1;
}

static inline double *study_value(const study *self, size_t job, size_t metric_index) {
    return &self->results[job][metric_index];
}

static inline bool cell_sees_verdicts(const study_cell *cell) {
    return cell->settings.agent->flags & RETECS_SEES_VERDICTS;
}

#endif
