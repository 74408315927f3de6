/* What a run is made from: a history, perhaps a saved agent, and settings cycle by cycle. */
#ifndef RETECS_STUDY_RECIPE_H
#define RETECS_STUDY_RECIPE_H

#include "engine/run.h"
#include "io/csv/dataset.h"
#include "io/store/agent_file.h"

typedef struct {
    dataset *data;
    cJSON *agent;          /* NULL for a fresh one */
    char agent_path[4096]; /* empty unless the user named one */
    sha256_text agent_hash;
} run_input;

/* `path` is what dataset_open takes, or a state folder; `agent_path` may be NULL. The settings that
 * the folder or the agent holds replace `settings`. Close the input whether this succeeds or not.
 */
bool run_input_open(run_input *opened, const char *path, const read_options *options,
                    const char *agent_path, retecs_settings *settings, retecs_error *error);
/* Refuses what reading would wait on for ever: a pipe, a device or the terminal. */
bool can_be_reopened(const char *path, retecs_error *error);
retecs_run *run_input_start(const run_input *opened, const retecs_settings *settings,
                            run_options options, retecs_error *error);
void run_input_close(run_input *opened);

enum { MOST_STAGES = 12 };

/* A fork has a further stage for each change. */
typedef struct {
    size_t stages;
    size_t from[MOST_STAGES];
    retecs_settings settings[MOST_STAGES];
} run_recipe;

run_recipe recipe_of(const retecs_settings *settings);
const retecs_settings *recipe_at(const run_recipe *recipe, size_t cycle);
/* Keeps the stages before `cycle`, and follows `settings` from there. */
bool recipe_fork(run_recipe *recipe, size_t cycle, const retecs_settings *settings,
                 retecs_error *error);
/* `seed_offset` is added to every stage's seed. */
retecs_run *recipe_start(const run_recipe *recipe, const run_input *input, uint64_t seed_offset,
                         run_options options, retecs_error *error);
/* Whether one set of settings says all of it. */
bool recipe_is_plain(const run_recipe *recipe);
const retecs_settings *recipe_last(const run_recipe *recipe);
/* Changes one setting of the last stage; or of all stages, if it cannot change mid-run. */
bool recipe_change(run_recipe *recipe, const char *name, const char *value, retecs_error *error);
/* Adds the edit to every stage. */
bool recipe_edit(run_recipe *recipe, verdict_edit edit, retecs_error *error);
/* Makes the user the agent of every stage, with these orders. */
void recipe_play(run_recipe *recipe, const struct played_cycle *latest);
/* The same cycles and budgets for a built-in agent that learns nothing, under settled `knowledge`.
 */
run_recipe recipe_baseline(const run_recipe *recipe, const char *agent, size_t knowledge);
/* Whether both give the same run. */
bool recipes_alike(const run_recipe *a, const run_recipe *b);

/* Runs the first cycles twice. It finds nothing if a run fails: the real run will report that. */
unrepeatable first_unrepeatable(const run_input *input, const retecs_settings *settings);
/* The warning. */
void describe_unrepeatable(const retecs_settings *settings, unrepeatable found, char *text,
                           size_t size);

#endif
