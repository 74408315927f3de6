#include "study/recipe.h"

#include <string.h>
#include <sys/stat.h>

#include "agents/player.h"
#include "base/system.h"
#include "engine/edits.h"
#include "engine/formula/reward.h"
#include "io/csv/feature_columns.h"
#include "io/csv/history_csv.h"
#include "outside/agent_output.h"
#include "pipeline/spellings.h"
#include "pipeline/state_folder.h"

/* ---- What a run is made from: a history, and perhaps a saved agent to go on from. */

static bool open_folder(run_input *opened, const char *path, retecs_settings *settings,
                        retecs_error *error) {
    state_folder state;
    if (state_open(&state, path, STATE_READ, error) &&
        (state.cycles || FAIL(error, "%s: no cycle has been learned yet", path))) {
        if (state_first_agent(&state, &opened->agent, error))
            opened->data = state_history(&state, error);
        *settings = state.settings;
    }
    state_close(&state);
    return opened->data && adopt_spellings(opened->agent, opened->data->history, error);
}

bool run_input_open(run_input *opened, const char *path, const read_options *options,
                    const char *agent_path, retecs_settings *settings, retecs_error *error) {
    *opened = (run_input){0};
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        if (agent_path) {
            return FAIL_USAGE(error,
                              "a state folder has its own agent, so --load-agent does not apply");
        }
        return open_folder(opened, path, settings, error);
    }
    if (agent_path) {
        snprintf(opened->agent_path, sizeof opened->agent_path, "%s", agent_path);
        opened->agent =
            agent_file_read(&(source_spec){.path = agent_path}, &opened->agent_hash, error);
        if (!opened->agent)
            return false;
        if (!agent_file_settings(opened->agent, settings, error))
            return FAIL_WITHIN(error, "%s", agent_path);
    }
    read_options reading = *options;
    want_columns(&reading, settings);
    opened->data = dataset_open(path, &reading, error);
    return opened->data && settings_use_data(settings, opened->data, error);
}

bool can_be_reopened(const char *path, retecs_error *error) {
    return !is_stream(path) || FAIL_USAGE(error, "%s is no ordinary file or folder", path);
}

retecs_run *run_input_start(const run_input *opened, const retecs_settings *settings,
                            run_options options, retecs_error *error) {
    if (!provide_columns(opened->data, settings, error))
        return NULL;
    retecs_run *run =
        agent_file_resume(opened->agent, opened->data->history, settings, options, error);
    if (!run && opened->agent_path[0])
        error_prefix(error, "%s", opened->agent_path);
    return run;
}

void run_input_close(run_input *opened) {
    dataset_free(opened->data);
    cJSON_Delete(opened->agent);
    *opened = (run_input){0};
}

/* ---- The settings of a run, cycle by cycle. */

run_recipe recipe_of(const retecs_settings *settings) {
    return (run_recipe){.stages = 1, .from = {1}, .settings = {*settings}};
}

const retecs_settings *recipe_at(const run_recipe *recipe, size_t cycle) {
    size_t index = 0;
    while (index + 1 < recipe->stages && recipe->from[index + 1] <= cycle)
        index++;
    return &recipe->settings[index];
}

bool recipe_fork(run_recipe *recipe, size_t cycle, const retecs_settings *settings,
                 retecs_error *error) {
    while (recipe->stages > 1 && recipe->from[recipe->stages - 1] >= cycle)
        recipe->stages--;
    if (recipe->stages == MOST_STAGES)
        return FAIL_USAGE(error, "a run can be forked at most %d times", MOST_STAGES - 1);
    recipe->from[recipe->stages] = cycle;
    recipe->settings[recipe->stages++] = *settings;
    return true;
}

retecs_run *recipe_start(const run_recipe *recipe, const run_input *input, uint64_t seed_offset,
                         run_options options, retecs_error *error) {
    const run_input fresh = {.data = input->data}; /* a loaded agent is not the player's past */
    retecs_run *run = NULL;
    for (size_t i = 0; i < recipe->stages; i++) {
        retecs_settings settings = recipe->settings[i];
        settings.seed += seed_offset;
        if (i == 0)
            run = run_input_start(is_played(&settings) ? &fresh : input, &settings, options, error);
        if (run && (i == 0 || (provide_columns(input->data, &settings, error) &&
                               retecs_run_change(run, recipe->from[i], &settings, error))))
            continue;
        retecs_run_free(run);
        return NULL;
    }
    return run;
}

bool recipe_is_plain(const run_recipe *recipe) {
    return recipe->stages == 1 && !recipe->settings->edits.count && !is_played(recipe->settings);
}

const retecs_settings *recipe_last(const run_recipe *recipe) {
    return &recipe->settings[recipe->stages - 1];
}

bool recipe_change(run_recipe *recipe, const char *name, const char *value, retecs_error *error) {
    const setting *const which = settings_find(recipe_last(recipe), name, error);
    if (!which)
        return false;
    for (size_t i = which->fixed ? 0 : recipe->stages - 1; i < recipe->stages; i++) {
        if (!settings_choose(which, &recipe->settings[i], value, error))
            return false;
    }
    return true;
}

bool recipe_edit(run_recipe *recipe, verdict_edit edit, retecs_error *error) {
    if (recipe->settings->edits.count == MOST_EDITS)
        return FAIL_USAGE(error, "a run can have at most %d edits", MOST_EDITS);
    for (size_t i = 0; i < recipe->stages; i++)
        recipe->settings[i].edits.of[recipe->settings[i].edits.count++] = edit;
    return true;
}

void recipe_play(run_recipe *recipe, const played_cycle *latest) {
    for (size_t i = 0; i < recipe->stages; i++)
        settings_use_player(&recipe->settings[i], latest);
}

run_recipe recipe_baseline(const run_recipe *recipe, const char *agent, size_t knowledge) {
    run_recipe baseline = *recipe;
    for (size_t i = 0; i < baseline.stages; i++) {
        retecs_settings_set(&baseline.settings[i], "agent", agent, NULL);
        retecs_settings_set(&baseline.settings[i], "reward", "tcfail", NULL);
        retecs_settings_set(&baseline.settings[i], "feature", "none", NULL);
        baseline.settings[i].without = 0;
        if (recipe->settings[i].preset == PRESET_PRACTICAL)
            retecs_settings_set(&baseline.settings[i], "scheduler", "fill", NULL);
        baseline.settings[i].knowledge = knowledge;
    }
    return baseline;
}

/* A reward's name and its formula are the same reward. */
static bool settings_alike(const retecs_settings *a, const retecs_settings *b) {
    if (a->agent != b->agent || a->reward_function != b->reward_function ||
        a->reward_program != b->reward_program || !edits_alike(&a->edits, &b->edits))
        return false;
    if (is_played(a) && a->played != b->played)
        return false;
    FOR_EACH_SETTING(which, a) {
        if (which->type == SET_REWARD
                ? strcmp(reward_formula(a->reward), reward_formula(b->reward)) != 0
                : setting_applies(which, a) && setting_differs(which, a, b))
            return false;
    }
    return true;
}

bool recipes_alike(const run_recipe *a, const run_recipe *b) {
    bool alike = a->stages == b->stages;
    for (size_t i = 0; alike && i < a->stages; i++)
        alike = a->from[i] == b->from[i] && settings_alike(&a->settings[i], &b->settings[i]);
    return alike;
}

/* ---- Whether an agent or reward from outside does the same when it is run again, as going back
 * and experiments assume. */

enum { CHECKED_CYCLES = 20 };

/* Returns how many cycles it did. */
static size_t fingerprint_run(const run_input *input, const retecs_settings *settings, size_t most,
                              fingerprint *prints) {
    retecs_run *run = run_input_start(input, settings, FULL_RUN, NULL);
    size_t done = 0;
    for (; run && done < most && !retecs_run_done(run) && retecs_run_step(run, NULL); done++)
        prints[done] = run_fingerprint(run);
    retecs_run_free(run);
    return done;
}

unrepeatable first_unrepeatable(const run_input *input, const retecs_settings *settings) {
    fingerprint first[CHECKED_CYCLES] = {0};
    fingerprint second[CHECKED_CYCLES] = {0};
    agent_output_mute(true);
    const size_t count = fingerprint_run(
        input, settings, fingerprint_run(input, settings, CHECKED_CYCLES, first), second);
    agent_output_mute(false);
    unrepeatable found = {0};
    for (size_t i = 0; i < count && !found.cycle; i++)
        found = compare_fingerprints(i + 1, first[i], second[i]);
    return found;
}

void describe_unrepeatable(const retecs_settings *settings, unrepeatable found, char *text,
                           size_t size) {
    text_append(text, size,
                "%.100s is not deterministic: run again, it gave other %s in cycle %zu. Take all "
                "chance from the run's seed (self.random), and keep all state in the %s",
                found.by_reward ? settings->reward : settings->agent->name,
                found.by_reward ? "rewards" : "priorities", found.cycle,
                found.by_reward ? "reward" : "agent");
}
