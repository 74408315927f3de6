/* One agent's way through a history: a pure function of the history and the settings, seed included. */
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

/* The history must outlive the run and stay as it is. The settings are copied. */
RETECS_API retecs_run *retecs_run_new(const retecs_history *history, const retecs_settings *settings,
                                      retecs_error *error);
RETECS_API void retecs_run_free(retecs_run *run);
/* From `cycle` on, follows other settings and keeps what was learned. Call it in order of cycles, ahead of them. */
RETECS_API bool retecs_run_change(retecs_run *run, size_t cycle, const retecs_settings *settings, retecs_error *error);
RETECS_API bool retecs_run_done(const retecs_run *run);
/* Runs the next cycle. The run owns the record, which lasts until the next step. */
RETECS_API const retecs_record *retecs_run_step(retecs_run *run, retecs_error *error);
/* The metrics of every cycle so far, the first at index 0. The run owns them. */
RETECS_API const retecs_metrics *retecs_run_metrics(const retecs_run *run);
RETECS_API void retecs_summarize(const retecs_metrics *cycles, size_t count, retecs_summary *summary);

#endif
