/* The table of the metrics that a cycle is judged by. Outputs, help and charts follow from it. */
#ifndef RETECS_ENGINE_METRICS_H
#define RETECS_ENGINE_METRICS_H

#include "base/sort.h"
#include "engine/napfd.h"

/* A cycle that has been executed, as a metric's arithmetic sees it. */
typedef struct {
    const retecs_record *record;
    /* How long each row really took. The record's rows may hold estimates. */
    const double *durations;
    double total_time; /* the sum of those */
    double overrun;    /* how long after the budget's end the last test ended; 0 if before */
    /* By test: whether its last row in an earlier cycle failed, whatever the agent knew. */
    const uint8_t *failed_before;
    /* Scratch space: two numbers for each row, and what sort_indices needs for all rows. */
    uint32_t *scratch_rows;
    sort_item *scratch_sorting;
} executed_cycle;

/* A row of the table. Only `name` and `compute` are required. */
typedef struct {
    const char *name; /* in flags, CSV and JSON */
    /* Its value in one cycle, or NaN if it has none there. */
    double (*compute)(const executed_cycle *cycle);

    /* What people read. Use the functions below, which fill in for a text that is left out. */
    const char *title;        /* on a chart */
    const char *report_title; /* on a report's figure */
    const char *heading;      /* above a report's column */
    const char *remark;       /* beside its mean in the summary of `run` */

    /* It has a value only in cycles with a failure, and is not computed in the others. */
    bool needs_a_failure;
    /* Which cycles have a value depends on the agent, so two runs' cycles cannot be paired. */
    bool needs_a_detection;
    /* It has a value in every cycle, but the shortcut (shortcut.h) cannot change that value. */
    bool allows_shortcut;
    /* It says nothing unless durations are estimated, and `run` prints it only then. */
    bool needs_estimates;
    bool is_share; /* it lies from 0 to 1 */
    bool lower_is_better;
    bool weighted_by_time; /* in its mean, a cycle weighs as much as its tests take */
    bool has_no_chart;

    /* Its turn, from 1, as the explorer goes through the charts. Those without one come last. */
    size_t chart_turn;
    const char *workspace_name; /* of its chart, if that is not `name` */
} metric;

/* The first rows, which retecs_summary has too, and which code may name. */
enum { NAPFD_ALL, NAPFD_FAILING, RECALL, APFDC, FIRST_RANK, FIRST_TIME, BASIC_METRICS };

/* The size of arrays that hold a value for each metric. */
enum { MOST_METRICS = 20 };

extern const metric metric_table[];
extern const size_t metric_count;

/* NULL past the last. */
const char *metric_name_at(size_t index);
const char *metric_title(const metric *which);
const char *metric_report_title(const metric *which);
const char *metric_report_heading(const metric *which);
const char *metric_remark(const metric *which);
const char *metric_workspace_name(const metric *which);

/* Whether it needs every cycle's schedule, so that runs which do not show it save time by leaving
 * it out. */
bool metric_is_costly(const metric *which);

/* The metrics that the explorer charts, NAPFD first; NULL past the last. */
const metric *charted_metric(size_t turn);
size_t charted_metric_count(void);

/* All that one cycle scored. retecs_metrics is public and cannot grow, so this surrounds it. */
typedef struct {
    retecs_metrics basic;
    bool counts;       /* in summaries: it is past the warm-up, and has enough tests */
    double total_time; /* of all its tests, by their true durations */
    double values[MOST_METRICS];
} cycle_score;

/* Fills `values` with every metric of the cycle. Costly ones are NaN if they are skipped. */
void metric_values_compute(const executed_cycle *cycle, bool skip_costly, double *values);

/* NaN if the cycle has none. */
double metric_value(const metric *which, const cycle_score *cycle);
/* How much the cycle weighs in the metric's mean. */
double metric_weight(const metric *which, const cycle_score *cycle);
/* The mean over the cycles that count and have a value; NaN if there is none. */
double metric_mean(const metric *which, const cycle_score *cycles, size_t count);
/* As retecs_summarize, over the cycles that count. */
retecs_summary scores_summarize(const cycle_score *cycles, size_t count);

#endif
