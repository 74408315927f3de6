/* Turns a command's flags into settings and an input. */
#include <string.h>

#include "base/number.h"
#include "cli/command.h"
#include "engine/settings/program_names.h"
#include "io/csv/feature_columns.h"
#include "outside/outside.h"

bool is_agent_or_reward(const setting *which) {
    return which->type == SET_AGENT || which->type == SET_REWARD;
}

/* The value may be a list. A command takes all the rest of it, commas included. */
static bool open_listed_programs(const given_flag *given, retecs_error *error) {
    const char *part = given->value;
    while (*part) {
        const size_t length = names_a_command(part) ? strlen(part) : strcspn(part, ",");
        char name[2 * MAX_FORMULA];
        snprintf(name, sizeof name, "%.*s", (int)length, part);
        if (!outside_open_typed(given->setting, name, error))
            return false;
        part += length;
        part += strspn(part, ", ");
    }
    return true;
}

bool arguments_open_agents(const arguments *args, retecs_error *error) {
    for (size_t i = 0; i < args->given_count; i++) {
        const given_flag *const given = &args->given[i];
        if (!given->setting || !is_agent_or_reward(given->setting))
            continue;
        if (!open_listed_programs(given, error))
            return false;
    }
    return true;
}

/* The last value of a flag counts, except for a setting such as --feature, whose values add up. */
static bool apply_flag(const arguments *args, const setting *which, retecs_settings *settings,
                       bool *is_set, retecs_error *error) {
    const char *const last_value = argument(args, which->name);
    if (!last_value)
        return true;
    is_set[which->index] = true;
    if (!setting_adds_up(which))
        return settings_choose(which, settings, last_value, error);

    char joined[2 * MAX_FEATURE_TEXT] = "none";
    for (size_t i = 0; i < args->given_count; i++) {
        if (args->given[i].setting == which)
            text_append(joined, sizeof joined, ";%s", args->given[i].value);
    }
    return settings_choose(which, settings, joined, error);
}

const setting *arguments_option(const char *assignment, const retecs_settings *settings,
                                retecs_error *error) {
    const size_t name_length = strcspn(assignment, "=");
    if (!name_length || assignment[name_length] != '=') {
        error_set(error, RETECS_BAD_USAGE, "--option takes NAME=VALUE, not '%.80s'", assignment);
        return NULL;
    }
    const short_text name = short_format("option.%.*s", (int)name_length, assignment);
    return settings_find(settings, name.text, error);
}

bool arguments_apply_option(const char *assignment, retecs_settings *settings, bool *is_set,
                            retecs_error *error) {
    const setting *const which = arguments_option(assignment, settings, error);
    if (!which)
        return false;
    if (is_set)
        is_set[which->index] = true;
    const char *const value = strchr(assignment, '=') + 1;
    return settings_choose(which, settings, value, error);
}

/* Without --agent, --policy chooses the agent that follows a policy. */
static bool follow_policy(const arguments *args, retecs_settings *settings, bool *is_set,
                          retecs_error *error) {
    if (!has_argument(args, "policy") || has_argument(args, "agent"))
        return true;
    is_set[setting_find_built_in("agent", NULL)->index] = true;
    return retecs_settings_set(settings, "agent", "formula", error);
}

/* Three flags are applied before --config. The preset lies under everything else, formulas may name
 * the features, and the agent decides which options there are. `is_final` marks the settings that
 * must not be applied again. */
static bool apply_early_flags(const arguments *args, retecs_settings *settings, bool *is_set,
                              bool *is_final, retecs_error *error) {
    static const char *const names[] = {"preset", "feature", "agent"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const setting *const which = setting_find_built_in(names[i], NULL);
        /* The agent is applied again with the other flags, since --config may name another. */
        is_final[which->index] = has_argument(args, names[i]) && which->type != SET_AGENT;
        if (!apply_flag(args, which, settings, is_set, error))
            return false;
    }
    return true;
}

static bool apply_options(const arguments *args, retecs_settings *settings, bool *is_set,
                          retecs_error *error) {
    for (size_t i = 0; i < args->given_count; i++) {
        const given_flag *const given = &args->given[i];
        if (!flag_is(given, "option"))
            continue;
        if (!arguments_apply_option(given->value, settings, is_set, error))
            return false;
    }
    return true;
}

bool arguments_settings(const arguments *args, retecs_settings *settings, bool *is_set,
                        retecs_error *error) {
    bool unused_marks[MAX_SETTINGS] = {0};
    if (!is_set)
        is_set = unused_marks;

    bool is_final[MAX_SETTINGS] = {0};
    if (!apply_early_flags(args, settings, is_set, is_final, error))
        return false;
    const char *const config = argument(args, "config");
    if (config && !settings_read_config(config, settings, is_final, is_set, error))
        return false;
    if (!follow_policy(args, settings, is_set, error))
        return false;

    FOR_EACH_SETTING(which, NULL) {
        if (is_final[which->index])
            continue;
        if (!apply_flag(args, which, settings, is_set, error))
            return false;
    }
    return apply_options(args, settings, is_set, error);
}

static bool can_try_before_reading(const arguments *args, const given_flag *given) {
    if (!given->setting || setting_adds_up(given->setting))
        return false;
    /* A value given as @FILE must wait, since a pipe can be read only once. */
    if (given->value[0] == '@')
        return false;
    if (given->setting->type != SET_REWARD)
        return true;

    /* A reward may name the features of a file that is yet to be read. */
    const bool features_may_follow = has_argument(args, "config") ||
                                     has_argument(args, "load-agent") ||
                                     has_argument(args, "policy");
    return !features_may_follow;
}

/* Tries the flags out, so that a mistyped setting is reported before a large file is read. The
 * columns that the settings need are added to `reading`. */
static bool try_settings(const arguments *args, read_options *reading, retecs_error *error) {
    retecs_settings trial;
    settings_init(&trial);
    bool is_set[MAX_SETTINGS] = {0};
    if (!apply_flag(args, setting_find_built_in("feature", NULL), &trial, is_set, error))
        return false;

    for (size_t i = 0; i < args->given_count; i++) {
        const given_flag *const given = &args->given[i];
        if (!can_try_before_reading(args, given))
            continue;
        if (!settings_assign(given->setting, &trial, given->value, error))
            return false;
    }
    if (!follow_policy(args, &trial, is_set, error))
        return false;
    want_columns(reading, &trial);
    return true;
}

/* A fresh agent gets the features of the history's changes. A saved one keeps its own features. */
static bool follow_changes(const run_input *input, retecs_settings *settings, retecs_error *error) {
    if (!input->agent)
        return settings_follow_changes(settings, input->data, error);
    if (input->data->history->changes && !has_change_features(settings->features)) {
        note_add(&input->data->notes,
                 "the saved agent was made without changes, and does not see them");
    }
    return true;
}

bool arguments_input(const arguments *args, const char *path, bool hash, run_input *input,
                     retecs_settings *settings, retecs_error *error) {
    read_options reading = args->reading;
    reading.hash = hash;
    reading.two_threads = true;
    settings_init(settings);
    *input = (run_input){0};

    if (!try_settings(args, &reading, error))
        return false;
    if (!run_input_open(input, path, &reading, argument(args, "load-agent"), settings, error))
        return false;
    if (!arguments_settings(args, settings, NULL, error))
        return false;
    if (has_argument(args, "policy") && !(settings->agent->flags & FOLLOWS_POLICY)) {
        return FAIL_USAGE(error, "--policy is for --agent formula, not %.100s",
                          settings->agent->name);
    }

    if (!follow_changes(input, settings, error))
        return false;
    return provide_columns(input->data, settings, error);
}
