/* Rows that stand in for a scene's own, so that one call of the policy answers for them all. */
#ifndef RETECS_ENGINE_EXPLAIN_ROW_BATCH_H
#define RETECS_ENGINE_EXPLAIN_ROW_BATCH_H

#include <retecs/agent.h>

typedef struct {
    size_t count; /* of the rows that have been filled in */
    retecs_observation *rows;
    retecs_feature *features; /* as many for each row as the scene has, row after row */
    uint8_t *verdicts;        /* the agent sees them only if it sees the scene's */
} row_batch;

/* Makes an empty batch with room for `capacity` rows. False if out of memory. Either way, the
 * caller must free it. */
bool row_batch_allocate(row_batch *batch, const retecs_scene *scene, size_t capacity);
void row_batch_free(row_batch *batch);
/* Writes the policy's priority for each of the batch's rows. */
void row_batch_ask(const row_batch *batch, const void *agent, const retecs_scene *scene,
                   double *priorities);

#endif
