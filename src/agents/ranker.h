/* What the ranker shares with its worked update. */
#ifndef RETECS_AGENTS_RANKER_H
#define RETECS_AGENTS_RANKER_H

#include <retecs/describe.h>

enum { RANKER_PAIRS = 128 }; /* the most that one step learns from */

size_t ranker_weight_count(const void *agent);
retecs_named_value ranker_weight(const void *agent, const retecs_scene *scene, size_t feature);
/* The learned part of a row's score. */
double ranker_score(const void *agent, const retecs_scene *scene, size_t row);
/* Pairs join a row that ran and earned more than this with one that ran and did not. */
double ranker_dividing_reward(const retecs_scene *scene, const retecs_outcome *outcome);

retecs_update_filler ranker_update;

#endif
