/* Questions about a cycle that did not happen that way. */
#ifndef RETECS_ENGINE_WHAT_IF_H
#define RETECS_ENGINE_WHAT_IF_H

#include "engine/run.h"

/* The least priority that would have got a row scheduled, all else unchanged. It is infinite if none would, and
 * NaN if memory ran out. */
double priority_needed(const retecs_run *run, uint32_t row);

/* The policy's priority for one row, real or imagined, in this scene. */
double agent_ask(const void *agent, const retecs_scene *scene, const retecs_observation *row, bool fails);

/* A row of the run's latest cycle with another history, h1..hH as bits. */
void imagine_results(const retecs_run *run, retecs_observation *row, uint64_t results);
void imagine_duration(const retecs_run *run, retecs_observation *row, double duration);
/* From 0, just run, to 1, longest ago. */
void imagine_recency(const retecs_run *run, retecs_observation *row, double recency);
/* A row's recency on that scale, before any grouping. */
double recency_of(const retecs_run *run, const retecs_observation *row);

#endif
