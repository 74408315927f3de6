/* What is wrong with a reward, measured from a run. */
#ifndef RETECS_STUDY_DIAGNOSIS_H
#define RETECS_STUDY_DIAGNOSIS_H

#include "engine/history.h"
#include "engine/settings.h"

typedef enum { FATE_FOUND, FATE_PASSED, FATE_MISSED, FATE_UNSCHEDULED, FATE_COUNT } fate;

static inline fate fate_from(bool ran, bool failed) {
    return ran ? (failed ? FATE_FOUND : FATE_PASSED) : (failed ? FATE_MISSED : FATE_UNSCHEDULED);
}

static inline fate fate_of(const retecs_record *record, size_t row) {
    return fate_from(record->rank[row] != 0, record->failed[row]);
}

typedef struct {
    size_t cycle; /* 0 for none */
    uint32_t row;
} example;

typedef struct {
    const char *id;
    double value;
    example where;
    char text[320];
} finding;

enum { MOST_FINDINGS = 6 };

typedef struct diagnosis diagnosis;

diagnosis *diagnosis_new(const retecs_history *history, const retecs_agent_type *agent, retecs_error *error);
void diagnosis_free(diagnosis *self);
/* Takes in every cycle, in order. */
void diagnosis_observe(diagnosis *self, const retecs_record *record);
/* Fills at most MOST_FINDINGS, and returns how many. `cycles` are the metrics of those observed. */
size_t diagnosis_findings(const diagnosis *self, const retecs_settings *settings, const retecs_metrics *cycles,
                          finding *findings);

#endif
