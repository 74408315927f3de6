/* NAPFD and its companions. */
#ifndef RETECS_ENGINE_METRICS_H
#define RETECS_ENGINE_METRICS_H

#include <retecs/run.h>

#include "engine/settings_values.h"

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

void summing_add(summing *self, const retecs_metrics *cycle);
retecs_summary summing_means(const summing *self);
/* `time_left` sums, over the failures found, the time from the middle of each to the end of all tests. */
double apfdc_from(const retecs_metrics *metrics, double time_left, double total_duration);

#endif
