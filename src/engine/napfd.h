/* NAPFD and the other members of the public retecs_metrics, and their summary over cycles. */
#ifndef RETECS_ENGINE_NAPFD_H
#define RETECS_ENGINE_NAPFD_H

#include <retecs/run.h>

#include "base/base.h"
#include "engine/settings/values.h"

/* NAPFD = found - lateness + centring */
typedef struct {
    double found, lateness, centring;
    size_t failures, tests; /* the m and n that it divides by */
} napfd_terms;

/* Splits the NAPFD of a cycle in which a failure was detected. `form` is the setting `napfd`. */
napfd_terms napfd_terms_of(const retecs_metrics *metrics, size_t form);

/* The cost-aware APFD. `time_left` sums, over the failures found, the time from the middle of each
 * to the end of all tests. */
double apfdc_from(const retecs_metrics *metrics, double time_left, double total_duration);

/* Fills the metrics that follow from the record's schedule and verdicts. */
void basic_metrics_compute(retecs_record *record, double total_duration, size_t form);

/* The sums from which a retecs_summary is made. They start as zeros. */
typedef struct {
    retecs_summary sums;
    size_t cycles_with_a_detection;
} summary_sums;

void summary_sums_add(summary_sums *self, const retecs_metrics *cycle);
retecs_summary summary_of_sums(const summary_sums *self);

#endif
