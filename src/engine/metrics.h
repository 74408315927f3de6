/* NAPFD, and the other measures that a cycle is judged by. */
#ifndef RETECS_ENGINE_METRICS_H
#define RETECS_ENGINE_METRICS_H

#include <retecs/run.h>

#include "base/base.h"
#include "engine/settings/values.h"

/* NAPFD = found - lateness + centring */
typedef struct {
    double found, lateness, centring;
    size_t faults, tests; /* the m and n that it divides by */
} napfd_terms;

/* For a cycle in which a failure was detected. */
napfd_terms napfd_terms_of(const retecs_metrics *metrics, size_t form);
/* Fills the metrics that follow from the record's schedule and verdicts. */
void metrics_compute(retecs_record *record, double total_duration, size_t form);

/* A summary in the making. It starts as zeros. */
typedef struct {
    retecs_summary sums;
    size_t finding; /* cycles */
} summing;

/* `time_left` sums, over the failures found, the time from the middle of each to the end of all
 * tests. */
double apfdc_from(const retecs_metrics *metrics, double time_left, double total_duration);

/* retecs_metrics is public and cannot grow, so the later measures stand beside it. */
typedef struct {
    retecs_metrics basic;
    bool counts;        /* in summaries: it is past the warm-up, and large enough */
    double total_time;  /* of all its tests, by their true durations */
    double overrun;     /* how long after the budget's end the last test ended; 0 if before */
    double nrpa;        /* NaN if it was not computed */
    double napfd_first; /* over new and first failures alone; NaN if there are none */
} cycle_score;

typedef struct {
    const char *name;
    const char *title;
    const char *mean_name; /* of its mean over the cycles */
    bool is_share;         /* lies from 0 to 1 */
    bool lower_is_better;
    bool needs_a_find;                          /* which cycles have it depends on the agent */
    double (*value)(const cycle_score *score);  /* NaN where it is undefined */
    double (*weight)(const cycle_score *score); /* in the mean; NULL for 1 */
} metric;

/* The order is that of the columns. */
enum {
    NAPFD_ALL,
    NAPFD_FAILING,
    RECALL,
    APFDC,
    FIRST_RANK,
    FIRST_TIME,
    RAPFD,
    NRPA,
    NTR,
    CHANGE_RECALL,
    NAPFD_FIRST,
    OVERRUN,
    METRIC_COUNT
};
enum { BASIC_METRICS = RAPFD };
extern const metric metric_table[METRIC_COUNT];

const char *metric_name_at(size_t index);
/* Those that the explorer charts, NAPFD first; NULL past the last. */
const metric *charted_metric(size_t index);
enum { CHARTED_METRICS = 10 };

/* Over the cycles that count and have it. */
double metric_mean(const metric *which, const cycle_score *cycles, size_t count);
/* As retecs_summarize, over the cycles that count. */
retecs_summary scores_summarize(const cycle_score *cycles, size_t count);

#endif
