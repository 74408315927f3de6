/* A recipe: the settings of a run, cycle by cycle. With an input, it is all that a run is made
 * from. */
#ifndef RETECS_STUDY_RECIPE_H
#define RETECS_STUDY_RECIPE_H

#include "study/repeatability.h"
#include "study/run_input.h"

enum { MOST_STAGES = 12 };

/* A run starts with one stage, and each fork adds another. */
typedef struct {
    size_t stages;
    size_t from[MOST_STAGES]; /* each stage's first cycle, counted from 1 */
    retecs_settings settings[MOST_STAGES];
} run_recipe;

/* The recipe that follows these settings in every cycle. */
run_recipe recipe_of(const retecs_settings *settings);
/* The settings that hold in a cycle. */
const retecs_settings *recipe_at(const run_recipe *recipe, size_t cycle);
/* The settings of the last stage. */
const retecs_settings *recipe_last(const run_recipe *recipe);
/* Whether it has one stage, no edits and no player, so that its settings describe all of it. */
bool recipe_is_plain(const run_recipe *recipe);
/* Whether two recipes give the same run. */
bool recipes_alike(const run_recipe *a, const run_recipe *b);

/* Starts a run of the recipe, with `seed_offset` added to every stage's seed. */
retecs_run *recipe_start(const run_recipe *recipe, const run_input *input, uint64_t seed_offset,
                         run_options options, retecs_error *error);

/* Keeps the stages before `cycle`, and follows `settings` from there. */
bool recipe_fork(run_recipe *recipe, size_t cycle, const retecs_settings *settings,
                 retecs_error *error);
/* Changes one setting of the last stage, or of all stages if it cannot change mid-run. */
bool recipe_change(run_recipe *recipe, const char *name, const char *value, retecs_error *error);
/* Adds the edit to every stage. */
bool recipe_edit(run_recipe *recipe, verdict_edit edit, retecs_error *error);
/* Makes the user the agent of every stage, with the orders played up to `latest`. */
void recipe_play(run_recipe *recipe, const struct played_cycle *latest);
/* The same cycles and budgets for a built-in agent that learns nothing. `knowledge` must be settled
 * already, and not `auto`. */
run_recipe recipe_baseline(const run_recipe *recipe, const char *agent, size_t knowledge);

#endif
