/* One agent's way through a history: a pure function of the history and the settings, seed
 * included. */
#ifndef RETECS_RUN_H
#define RETECS_RUN_H

#include <retecs/history.h>
#include <retecs/record.h>
#include <retecs/settings.h>

typedef struct retecs_run retecs_run;

/* Means over the cycles so far. A mean of nothing is NaN. */
typedef struct {
    size_t cycles, failing_cycles, failures, detected;
    double napfd_all;
    double napfd_failing, oracle, recall, apfdc; /* over cycles with a failure */
    double first_rank, first_time;               /* over cycles in which one was found */
} retecs_summary;

/* Makes a run that has done no cycle. The history must outlive the run. It may gain cycles between
 * steps, unless other threads use it. The settings are copied. */
RETECS_API retecs_run *retecs_run_new(const retecs_history *history,
                                      const retecs_settings *settings, retecs_error *error);
RETECS_API void retecs_run_free(retecs_run *run);
/* From `cycle` on, follows other settings and keeps what was learned. Call it in order of cycles,
 * ahead of them. */
RETECS_API bool retecs_run_change(retecs_run *run, size_t cycle, const retecs_settings *settings,
                                  retecs_error *error);
RETECS_API bool retecs_run_done(const retecs_run *run);
/* Runs the next cycle. The run owns the record, which lasts until the next step. */
RETECS_API const retecs_record *retecs_run_step(retecs_run *run, retecs_error *error);

/* A step in two halves, for a caller who runs the tests in between, or who is the agent. Each call
 * returns the run's record, filled as far as the cycle has come. */

/* The next cycle's rows and their states. It may be left out: planning observes too. */
RETECS_API const retecs_record *retecs_run_observe(retecs_run *run, retecs_error *error);
/* How many values a row's state vector has: s_duration, s_recency, h1 to hH and the features, less
 * what is dropped. */
RETECS_API size_t retecs_run_state_size(const retecs_run *run);
/* Writes the state vectors of the observed cycle, row after row. */
RETECS_API void retecs_run_states(const retecs_run *run, double *states);
/* Orders and schedules the next cycle; planning again replaces the plan. `priorities` has one for
 * each row, or is NULL for the agent's. The agent learns nothing from a cycle whose priorities were
 * not its own. Rows marked in `first`, which may be NULL, lead the schedule whether they fit or
 * not. */
RETECS_API const retecs_record *retecs_run_plan(retecs_run *run, const double *priorities,
                                                const uint8_t *first, retecs_error *error);

/* What came of a plan, with an entry for each row. */
typedef struct {
    /* The verdicts. Under knowledge `observed`, the agent is told only of the rows that ran. */
    const uint8_t *failed;
    /* The order in which they ran, from 1, and 0 for those that did not; NULL if as planned. */
    const uint32_t *rank;
    /* As measured, and negative where unknown; NULL if as in the history. */
    const double *duration;
} retecs_results;

/* Scores and rewards the planned cycle, and learns from it. With NULL `results`, the verdicts are
 * the history's. */
RETECS_API const retecs_record *retecs_run_learn(retecs_run *run, const retecs_results *results,
                                                 retecs_error *error);

/* The metrics of every cycle so far, the first at index 0. The run owns them. */
RETECS_API const retecs_metrics *retecs_run_metrics(const retecs_run *run);
RETECS_API void retecs_summarize(const retecs_metrics *cycles, size_t count,
                                 retecs_summary *summary);

#endif
