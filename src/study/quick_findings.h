/* The faults of a reward that one run shows beyond doubt, at next to no cost. */
#ifndef RETECS_STUDY_QUICK_FINDINGS_H
#define RETECS_STUDY_QUICK_FINDINGS_H

#include "engine/settings.h"
#include "study/finding.h"

typedef struct {
    size_t count;
    example first;
} occasions;

/* Zeroed, it has seen nothing. */
typedef struct {
    size_t mixed; /* cycles that ran both a failure and a pass */
    occasions blind, favours_passing;
} quick_watch;

void quick_observe(quick_watch *self, const retecs_record *record);
/* An agent that learns nothing gets none. */
void quick_findings(const quick_watch *self, const retecs_settings *settings, finding_list *findings);

static inline void note_occasion(occasions *seen, example where) {
    if (!seen->count++) seen->first = where;
}

#endif
