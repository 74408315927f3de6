/* Rows that never were, and asking the policy about them. */
#ifndef RETECS_ENGINE_EXPLAIN_IMAGINED_ROWS_H
#define RETECS_ENGINE_EXPLAIN_IMAGINED_ROWS_H

#include "engine/run.h"

/* A row with all that an agent may see of it, to be changed at will. */
typedef struct {
    retecs_observation seen;
    retecs_feature features[RETECS_MAX_FEATURES];
    bool fails;
} imagined_row;

/* A copy of one of the scene's rows. */
imagined_row imagine_row(const retecs_scene *scene, size_t row);

/* Gives a row of the run's latest cycle other results: h1..hH as bits, h1 lowest. */
void imagine_results(const retecs_run *run, retecs_observation *row, uint64_t results);
/* Gives such a row another duration. */
void imagine_duration(const retecs_run *run, retecs_observation *row, double duration);
/* Gives such a row another recency, from 0 for just run to 1 for longest ago. */
void imagine_recency(const retecs_run *run, retecs_observation *row, double recency);
/* A row's recency on the scale of imagine_recency, before any grouping. */
double recency_of(const retecs_run *run, const retecs_observation *row);
/* The next higher value that the feature at `index` has in the scene, or with a negative `step` the
 * next lower. Past the last, it moves on by the value's own size, and at least by 1. */
double feature_step(const retecs_scene *scene, size_t index, double value, int step);

/* Writes the policy's priorities for imagined rows, from one call of it. They are NaN if memory ran
 * out. */
void agent_ask(const void *agent, const retecs_scene *scene, const imagined_row *rows, size_t count,
               double *priorities);
/* Whether the policy gives rows other priorities when some are taken away. If it does, imagined
 * rows tell nothing. */
bool policy_is_relative(const void *agent, const retecs_scene *scene);

#endif
