/* Splits a difference of priorities among a row's features, asking nothing of the agent but one call of its policy. */
#ifndef RETECS_ENGINE_SHAPLEY_H
#define RETECS_ENGINE_SHAPLEY_H

#include <retecs/agent.h>

/* The scene's rows from `first`, up to but not including `end`. */
typedef struct {
    size_t first, end;
} row_range;

/* `base` becomes the mean priority of the references, and the parts lead from there to the row's. False if out of
 * memory. */
bool shapley_explain(const void *agent, const retecs_scene *scene, size_t row, row_range references,
                     retecs_explanation *explanation);

#endif
