#include "engine/explain/row_batch.h"

#include <stdlib.h>

#include "engine/settings/values.h"

bool row_batch_allocate(row_batch *batch, const retecs_scene *scene, size_t capacity) {
    *batch = (row_batch){0};
    return RESIZE(batch->rows, capacity) && RESIZE(batch->verdicts, capacity) &&
           RESIZE(batch->features, capacity * scene->feature_count);
}

void row_batch_free(row_batch *batch) {
    free(batch->rows);
    free(batch->features);
    free(batch->verdicts);
}

void row_batch_ask(const row_batch *batch, const void *agent, const retecs_scene *scene,
                   double *priorities) {
    retecs_scene imagined = *scene;
    imagined.count = batch->count;
    imagined.rows = batch->rows;
    imagined.features = batch->features;
    if (scene->verdicts)
        imagined.verdicts = batch->verdicts;
    scene->settings->agent->policy(agent, &imagined, priorities);
}
