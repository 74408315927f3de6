/* Splits a difference of priorities among a row's features, asking nothing of the agent but one
 * call of its policy.
 *
 * A feature's Shapley value is its mean effect over all orders of switching the features from a
 * reference row to the real one. Every order ends at the real row, so the values add up to the
 * difference, whether the orders are sampled or not. */
#ifndef RETECS_ENGINE_EXPLAIN_SHAPLEY_H
#define RETECS_ENGINE_EXPLAIN_SHAPLEY_H

#include <retecs/agent.h>

/* The scene's rows from `first`, up to but not including `end`. */
typedef struct {
    size_t first, end;
} reference_rows;

/* Fills an empty explanation. Its `base` becomes the mean priority of the references, and its parts
 * lead from there to the row's. False if out of memory. */
bool shapley_explain(const void *agent, const retecs_scene *scene, size_t row,
                     reference_rows references, retecs_explanation *explanation);

#endif
