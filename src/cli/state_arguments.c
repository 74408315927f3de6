#include "cli/state_arguments.h"

#include <stdlib.h>
#include <string.h>

#include "engine/formula/reward.h"

static void note_changes(const retecs_settings *from, const retecs_settings *to) {
    FOR_EACH_SETTING(which, to)
        if (setting_differs(which, from, to)) {
            print_note("note: %s changes from %s to %s, for this cycle and the later ones",
                       which->name, setting_format(which, from).text,
                       setting_format(which, to).text);
        }
}

/* Takes new limits, and refuses any other change. Results belong to their plan, so they leave its
 * limits alone. */
static bool settle_changes(const arguments *args, bool for_plan, state_folder *state,
                           retecs_error *error) {
    retecs_settings asked = state->settings;
    retecs_settings allowed = state->settings;
    bool given[MAX_SETTINGS] = {0};
    if (!arguments_settings(args, &asked, given, error))
        return false;
    if (asked.knowledge == KNOWLEDGE_AUTO)
        asked.knowledge = KNOWLEDGE_OBSERVED;
    const cycle_limits limits = limits_of(&asked);
    limits_apply(&limits, &allowed);
    FOR_EACH_SETTING(which, &asked)
        if (given[which->index] && setting_differs(which, &asked, &allowed)) {
            return FAIL_USAGE(error,
                              "%s is fixed at %s in %s, and cannot become %s; leave it out, or "
                              "start a new state folder",
                              which->name, setting_format(which, &state->settings).text,
                              state->path, setting_format(which, &asked).text);
        }
    if (!for_plan && state->plan)
        return true;
    note_changes(&state->settings, &allowed);
    state->settings = allowed;
    return true;
}

/* A pipeline runs the same command every time, so naming the same agent again is no conflict. */
static bool check_same_start(const char *path, const state_folder *state, retecs_error *error) {
    whole_text whole;
    if (!source_read_text(&(source_spec){.path = path}, AGENT_FILE_MIB, &whole, error))
        return false;
    const bool same =
        state->start && strcmp(sha256_of(whole.text, whole.size).hex, state->start_hash.hex) == 0;
    free(whole.text);
    return same ||
           FAIL_USAGE(error,
                      "load-agent applies to a new state only, and %s began from another agent",
                      state->path);
}

static bool choose_settings(const arguments *args, const cJSON *start, state_folder *state,
                            retecs_error *error) {
    retecs_settings *const settings = &state->settings;
    if (start && !agent_file_settings(start, settings, error))
        return FAIL_WITHIN(error, "%s", argument(args, "load-agent"));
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
    return !(settings->agent->flags & RETECS_SEES_VERDICTS) ||
           FAIL_USAGE(error, "agent %s sees the verdicts, which a pipeline does not have yet",
                      settings->agent->name);
}

const char *state_path(const arguments *args) {
    return argument(args, "state") ? argument(args, "state") : ".retecs";
}

bool arguments_state(const arguments *args, const char *columns, state_folder *state,
                     retecs_error *error) {
    const char *const start_path = argument(args, "load-agent");
    const bool for_plan = columns != NULL;
    if (!state_open(state, state_path(args), STATE_WRITE, error))
        return false;
    if (for_plan && !state->planned && !settings_use_columns(&state->settings, columns, error))
        return false;
    if (state->planned || (state->agent && !for_plan)) {
        return (!start_path || check_same_start(start_path, state, error)) &&
               settle_changes(args, for_plan, state, error);
    }
    if (start_path && state->start) {
        return check_same_start(start_path, state, error) &&
               choose_settings(args, NULL, state, error);
    }
    cJSON *start =
        start_path ? agent_file_read(&(source_spec){.path = start_path}, NULL, error) : NULL;
    const bool ok = (start || !start_path) && choose_settings(args, start, state, error) &&
                    (!start || state_set_start(state, start_path, error));
    cJSON_Delete(start);
    return ok;
}
