/* Questions about a cycle that did not happen that way. */
#ifndef RETECS_ENGINE_EXPLAIN_WHAT_IF_H
#define RETECS_ENGINE_EXPLAIN_WHAT_IF_H

#include "engine/run.h"

/* The least priority that would have got a row scheduled, all else unchanged. It is infinite if
 * none would, and NaN if memory ran out. */
double priority_needed(const retecs_run *run, uint32_t row);

/* A row with all that an agent may see of it, to be changed at will. */
typedef struct {
    retecs_observation seen;
    retecs_feature features[RETECS_MAX_FEATURES];
    bool fails;
} imagined_row;

imagined_row imagine_row(const retecs_scene *scene, size_t row);
/* The policy's priorities for imagined rows, in one call of it. They are NaN if memory ran out. */
void agent_ask(const void *agent, const retecs_scene *scene, const imagined_row *rows, size_t count,
               double *priorities);
/* The scene's next higher value of a feature, or with a negative step its next lower; past the
 * last, one beyond it. */
double feature_step(const retecs_scene *scene, size_t index, double value, int step);

/* A row of the run's latest cycle with another history, h1..hH as bits. */
void imagine_results(const retecs_run *run, retecs_observation *row, uint64_t results);
void imagine_duration(const retecs_run *run, retecs_observation *row, double duration);
/* From 0, just run, to 1, longest ago. */
void imagine_recency(const retecs_run *run, retecs_observation *row, double recency);
/* A row's recency on that scale, before any grouping. */
double recency_of(const retecs_run *run, const retecs_observation *row);

/* Whether the policy gives rows other priorities when some are taken away. Imagined rows then tell
 * nothing. */
bool policy_is_relative(const void *agent, const retecs_scene *scene);

/* Of a long history, only the newest results are measured. */
enum { MOST_EFFECTS = 24, MOST_MEASURED_RESULTS = 8 };

/* Over a sample of the latest cycle's rows: the mean priority with a feature high, less that with
 * it low. High is the longest duration, the longest ago, failed, and a feature's highest value.
 * Returns how many there are, always the same; NaN where the agent gave no answer. */
size_t effects_measure(const retecs_run *run, retecs_named_value effects[MOST_EFFECTS]);

/* The NAPFD of the run's latest cycle, had the policy's own priorities been scheduled. Where they
 * tie, the real order stands. NaN if memory ran out. */
double greedy_napfd(const retecs_run *run);

typedef struct {
    size_t position; /* 0 if memory ran out */
    bool scheduled;
} greedy_place;

/* Where a row would stand in that schedule with this priority and duration, under the same budget.
 */
greedy_place greedy_place_of(const retecs_run *run, size_t row, double priority, double duration);

#endif
