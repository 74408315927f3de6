#include "cli/state_arguments.h"

#include <stdlib.h>
#include <string.h>

#include "engine/formula/reward.h"

static void note_changes(const retecs_settings *from, const retecs_settings *to) {
    FOR_EACH_SETTING(which, to) {
        if (setting_differs(which, from, to)) {
            print_note("note: %s changes from %s to %s, for this cycle and the later ones",
                       which->name, setting_format(which, from).text,
                       setting_format(which, to).text);
        }
    }
}

/* For a state whose settings are fixed, this takes new limits and refuses any other change. */
static bool settle_changes(const arguments *args, bool for_plan, state_folder *state,
                           retecs_error *error) {
    retecs_settings asked = state->settings;
    bool is_set[MAX_SETTINGS] = {0};
    if (!arguments_settings(args, &asked, is_set, error))
        return false;
    if (asked.knowledge == KNOWLEDGE_AUTO)
        asked.knowledge = KNOWLEDGE_OBSERVED;
    /* The first plan's --changed added features after those of --feature. Naming the same ones
     * again is no change. */
    if (has_change_features(state->settings.features) && !settings_use_changes(&asked, true, error))
        return false;

    retecs_settings allowed = state->settings;
    const cycle_limits limits = limits_of(&asked);
    limits_apply(&limits, &allowed);
    FOR_EACH_SETTING(which, &asked) {
        if (is_set[which->index] && setting_differs(which, &asked, &allowed)) {
            return FAIL_USAGE(error,
                              "%s is fixed at %s in %s, and cannot become %s; leave it out, or "
                              "start a new state folder",
                              which->name, setting_format(which, &state->settings).text,
                              state->path, setting_format(which, &asked).text);
        }
    }

    /* Results belong to their plan, so they leave its limits alone. */
    if (!for_plan && state->plan)
        return true;
    note_changes(&state->settings, &allowed);
    state->settings = allowed;
    return true;
}

/* A pipeline runs the same command every time, so naming the same agent again is no conflict. */
static bool check_same_start(const char *path, const state_folder *state, retecs_error *error) {
    whole_text file;
    if (!source_read_text(&(source_spec){.path = path}, AGENT_FILE_MIB, &file, error))
        return false;
    const sha256_text hash = sha256_of(file.text, file.size);
    free(file.text);

    if (!state->start || strcmp(hash.hex, state->start_hash.hex) != 0) {
        return FAIL_USAGE(error,
                          "load-agent applies to a new state only, and %s began from another agent",
                          state->path);
    }
    return true;
}

/* For a state whose settings are not fixed yet, this applies the flags, and refuses what cannot
 * work in a pipeline. */
static bool choose_settings(const arguments *args, retecs_settings *settings, retecs_error *error) {
    settings->knowledge = KNOWLEDGE_AUTO;
    if (!arguments_settings(args, settings, NULL, error))
        return false;

    if (settings->knowledge != KNOWLEDGE_AUTO && settings->knowledge != KNOWLEDGE_OBSERVED) {
        return FAIL_USAGE(
            error,
            "knowledge must be 'observed' in a pipeline, which sees only the tests that it runs");
    }
    settings->knowledge = KNOWLEDGE_OBSERVED;

    if (reward_reads_napfd(settings)) {
        return FAIL_USAGE(error, "the reward reads napfd, which a pipeline cannot know: it needs "
                                 "the verdicts of the tests left out");
    }
    if (settings->agent->flags & RETECS_SEES_VERDICTS) {
        return FAIL_USAGE(error, "agent %s sees the verdicts, which a pipeline does not have yet",
                          settings->agent->name);
    }
    return true;
}

/* The saved agent's settings are the defaults of the new state. */
static bool start_from_agent(const arguments *args, const char *path, state_folder *state,
                             retecs_error *error) {
    cJSON *const agent = agent_file_read(&(source_spec){.path = path}, NULL, error);
    if (!agent)
        return false;
    bool ok = agent_file_settings(agent, &state->settings, error);
    if (ok) {
        ok = choose_settings(args, &state->settings, error);
    } else {
        error_prefix(error, "%s", path);
    }
    cJSON_Delete(agent);
    if (!ok)
        return false;
    return state_set_start(state, path, error);
}

const char *state_path(const arguments *args) {
    return argument_or(args, "state", ".retecs");
}

bool arguments_state(const arguments *args, const char *columns, state_folder *state,
                     retecs_error *error) {
    if (!state_open(state, state_path(args), STATE_WRITE, error))
        return false;
    const bool for_plan = columns != NULL;
    if (for_plan && !state->planned && !settings_use_columns(&state->settings, columns, error))
        return false;

    /* The first plan fixes the settings. Until then a plan may still choose them, but `learn` may
     * not once it has taught an agent. */
    const bool is_fixed = state->planned || (state->agent && !for_plan);
    const char *const agent_path = argument(args, "load-agent");
    if (agent_path) {
        const bool is_new = !is_fixed && !state->start;
        if (is_new)
            return start_from_agent(args, agent_path, state, error);
        if (!check_same_start(agent_path, state, error))
            return false;
    }

    if (is_fixed)
        return settle_changes(args, for_plan, state, error);
    return choose_settings(args, &state->settings, error);
}
