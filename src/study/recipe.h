/* The settings of a run, cycle by cycle. */
#ifndef RETECS_STUDY_RECIPE_H
#define RETECS_STUDY_RECIPE_H

#include "study/subject.h"

enum { MOST_STAGES = 12 };

/* A fork has a further stage for each change. */
typedef struct {
    size_t stages;
    size_t from[MOST_STAGES];
    retecs_settings settings[MOST_STAGES];
} recipe;

recipe recipe_of(const retecs_settings *settings);
const retecs_settings *recipe_at(const recipe *plan, size_t cycle);
/* Keeps the stages before `cycle`, and follows `settings` from there. */
bool recipe_fork(recipe *plan, size_t cycle, const retecs_settings *settings, retecs_error *error);
/* `seed_offset` is added to every stage's seed. */
retecs_run *recipe_start(const recipe *plan, const subject *origin, uint64_t seed_offset, retecs_error *error);
/* Whether one set of settings says all of it. */
bool recipe_is_plain(const recipe *plan);
const retecs_settings *recipe_last(const recipe *plan);
/* Changes one setting of the last stage; or of all stages, if it cannot change mid-run. */
bool recipe_change(recipe *plan, const char *name, const char *value, retecs_error *error);
/* Adds the edit to every stage. */
bool recipe_edit(recipe *plan, verdict_edit edit, retecs_error *error);
/* Makes the user the agent of every stage, with these orders. */
void recipe_play(recipe *plan, const struct played_cycle *latest);
/* The same cycles and budgets for a built-in agent that learns nothing, under settled `knowledge`. */
recipe recipe_baseline(const recipe *plan, const char *agent, size_t knowledge);
/* Whether both give the same run. */
bool recipes_alike(const recipe *a, const recipe *b);

#endif
