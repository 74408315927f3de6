/* What became of a row: whether it ran, and whether it fails. */
#ifndef RETECS_STUDY_FATE_H
#define RETECS_STUDY_FATE_H

#include <retecs/record.h>

typedef enum { FATE_FOUND, FATE_PASSED, FATE_MISSED, FATE_UNSCHEDULED, FATE_COUNT } fate;

static inline fate fate_from(bool ran, bool failed) {
    return ran ? (failed ? FATE_FOUND : FATE_PASSED) : (failed ? FATE_MISSED : FATE_UNSCHEDULED);
}

static inline fate fate_of(const retecs_record *record, size_t row) {
    return fate_from(record->rank[row] != 0, record->failed[row]);
}

#endif
