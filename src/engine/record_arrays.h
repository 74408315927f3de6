/* Allocating and freeing the arrays of a record. */
#ifndef RETECS_ENGINE_RECORD_ARRAYS_H
#define RETECS_ENGINE_RECORD_ARRAYS_H

#include <retecs/record.h>

/* Sizes the arrays that a scheduler needs: order, schedule, rank, worker and start. False if out
 * of memory, in which case they must still be freed. */
bool schedule_allocate(retecs_record *record, size_t rows);
void schedule_free(retecs_record *record);

/* Sizes all the arrays that a step fills, apart from `rows` and the features. False if out of
 * memory, in which case they must still be freed. */
bool record_arrays_allocate(retecs_record *record, size_t rows);
void record_arrays_free(retecs_record *record);

#endif
