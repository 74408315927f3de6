#include "engine/record_arrays.h"

#include <stdlib.h>

#include "base/base.h"

bool schedule_allocate(retecs_record *record, size_t rows) {
    return RESIZE(record->order, rows) && RESIZE(record->schedule, rows) &&
           RESIZE(record->rank, rows) && RESIZE(record->worker, rows) &&
           RESIZE(record->start, rows);
}

void schedule_free(retecs_record *record) {
    free(record->order);
    free(record->schedule);
    free(record->rank);
    free(record->worker);
    free(record->start);
}

bool record_arrays_allocate(retecs_record *record, size_t rows) {
    if (!schedule_allocate(record, rows))
        return false;
    return RESIZE(record->policy, rows) && RESIZE(record->priority, rows) &&
           RESIZE(record->explored, rows) && RESIZE(record->position, rows) &&
           RESIZE(record->failed, rows) && RESIZE(record->reward, rows) &&
           RESIZE(record->learned, rows);
}

void record_arrays_free(retecs_record *record) {
    schedule_free(record);
    free(record->policy);
    free(record->priority);
    free(record->explored);
    free(record->position);
    free(record->failed);
    free(record->reward);
    free(record->learned);
}
