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

typedef struct {
    const char *name;
    const char *title;
    bool is_share;                                  /* lies from 0 to 1 */
    double (*value)(const retecs_metrics *metrics); /* NaN for a cycle without a failure, or where it is undefined */
} metric;

extern const metric metric_table[];
extern const size_t metric_count;

#endif
