#include "cli/grid.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/strings.h"
#include "engine/formula/reward.h"
#include "engine/settings/feature_list.h"
#include "engine/settings/program_names.h"

enum { MOST_AXES = 2 * MAX_SETTINGS };

/* The values that one setting takes in the grid. All flags of a setting share an axis, as do all
 * that name the same --option. Each --feature or --without has its own, since those add up. */
typedef struct {
    given_flag flag; /* the latest one that added to this axis */
    name_table values;
    bool is_used; /* for an option: some agent of the grid has it */
} axis;

typedef struct {
    axis items[MOST_AXES];
    size_t count;
} axis_list;

static bool is_option(const given_flag *given) {
    return flag_is(given, "option");
}

static bool is_formula_flag(const given_flag *given) {
    if (!given->setting)
        return false;
    return given->setting->type == SET_REWARD || given->setting->type == SET_POLICY;
}

/* Tells whether the first `length` bytes of `part` are @FILE or FILE.py. */
static bool is_file(const char *part, size_t length) {
    if (part[0] == '@')
        return true;
    const size_t ending = strlen(".py");
    return length > ending && strncasecmp(part + length - ending, ".py", ending) == 0;
}

/* Tells whether the first `length` bytes of `part` are one word. Digits come before 'A', so a
 * number is not. */
static bool is_word(const char *part, size_t length) {
    return formula_word_length(part) == length && part[0] >= 'A';
}

/* A formula's commas are its own, so a reward or a policy is a list only if it is all words and
 * files. */
static bool is_list(const given_flag *given) {
    if (!is_formula_flag(given))
        return true;
    const char *part = given->value;
    while (*part) {
        const size_t length = strcspn(part, ",");
        if (!is_file(part, length) && !is_word(part, length))
            return false;
        part += length;
        part += strspn(part, ", ");
    }
    return true;
}

/* Returns the length of the value that starts at `part`. In a list, it ends at the first comma
 * outside brackets. A command takes all the rest. */
static size_t value_length(const given_flag *given, const char *part) {
    if (!is_list(given) || names_a_command(part))
        return strlen(part);
    size_t length = feature_item_length(part);
    while (part[length] == ';') {
        length++;
        length += feature_item_length(part + length);
    }
    return length;
}

/* Returns the length of an option's "NAME=", or 0 if the flag has none. */
static size_t option_prefix_length(const given_flag *given) {
    if (!is_option(given) || !strchr(given->value, '='))
        return 0;
    return strcspn(given->value, "=") + 1;
}

/* Adds each value that the flag lists. An option's values each get its "NAME=" in front. */
static bool add_values(axis *to, const given_flag *given, retecs_error *error) {
    const size_t prefix = option_prefix_length(given);
    const char *part = given->value + prefix;
    for (;;) {
        part += strspn(part, " ");
        const size_t length = value_length(given, part);
        char *const value = string_format("%.*s%.*s", (int)prefix, given->value, (int)length, part);
        if (!value)
            return FAIL_MEMORY(error);
        const uint32_t added = names_add(&to->values, value, strlen(value));
        free(value);
        if (added == NO_NAME)
            return FAIL_MEMORY(error);

        if (part[length] == '\0')
            return true;
        part += length + strlen(",");
    }
}

static bool shares_axis(const given_flag *a, const given_flag *b) {
    if (is_option(a))
        return is_option(b) && strncmp(a->value, b->value, option_prefix_length(a)) == 0;
    return a->setting == b->setting && !setting_adds_up(a->setting);
}

/* Finds the flag's axis, or else adds one. Returns NULL if there is no room. */
static axis *axis_for(axis_list *axes, const given_flag *given) {
    for (size_t i = 0; i < axes->count; i++) {
        if (shares_axis(given, &axes->items[i].flag))
            return &axes->items[i];
    }
    if (axes->count == MOST_AXES)
        return NULL;
    return &axes->items[axes->count++];
}

static bool gather_axes(const arguments *args, axis_list *axes, retecs_error *error) {
    for (size_t i = 0; i < args->given_count; i++) {
        const given_flag *const given = &args->given[i];
        if (!given->setting && !is_option(given))
            continue;
        axis *const found = axis_for(axes, given);
        if (!found)
            return FAIL_USAGE(error, "a grid takes at most %d settings", MOST_AXES);
        found->flag = *given;
        if (!add_values(found, given, error))
            return false;
    }
    return true;
}

static bool count_combinations(const axis_list *axes, size_t *count, retecs_error *error) {
    *count = 1;
    for (size_t i = 0; i < axes->count; i++) {
        *count *= axes->items[i].values.count;
        if (*count > MOST_CELLS) {
            return FAIL_USAGE(error, "the grid has more combinations than the limit of %d",
                              MOST_CELLS);
        }
    }
    return true;
}

/* Gives each axis's flag the one value that it has in combination `number`. */
static void choose_values(const axis_list *axes, size_t number, given_flag *chosen) {
    for (size_t i = axes->count; i-- > 0;) {
        const name_table *const values = &axes->items[i].values;
        chosen[i] = axes->items[i].flag;
        chosen[i].value = names_get(values, number % values->count);
        number /= values->count;
    }
}

/* The chosen flags are read as the command line that `run` would get, but without the options. */
static bool apply_settings(const arguments *args, const given_flag *chosen, size_t count,
                           retecs_settings *settings, retecs_error *error) {
    given_flag flags[MOST_AXES + 1];
    arguments single = {.given = flags};
    for (size_t i = 0; i < count; i++) {
        if (!is_option(&chosen[i]))
            flags[single.given_count++] = chosen[i];
    }
    const char *const config = argument(args, "config");
    if (config)
        flags[single.given_count++] = (given_flag){.name = "config", .value = config};
    return arguments_settings(&single, settings, NULL, error);
}

static bool apply_combination(const arguments *args, axis_list *axes, size_t number,
                              retecs_settings *settings, retecs_error *error) {
    given_flag chosen[MOST_AXES];
    choose_values(axes, number, chosen);
    if (!apply_settings(args, chosen, axes->count, settings, error))
        return false;

    for (size_t i = 0; i < axes->count; i++) {
        /* An option is passed over for an agent that lacks it, so that the user's own agent can
         * stand beside others. */
        if (!is_option(&chosen[i]) || !arguments_option(chosen[i].value, settings, NULL))
            continue;
        axes->items[i].is_used = true;
        if (!arguments_apply_option(chosen[i].value, settings, NULL, error))
            return false;
    }
    return true;
}

/* Returns the first combination whose agent has options, or else the last one. */
static const retecs_settings *first_with_options(const retecs_settings *combinations,
                                                 size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (combinations[i].option_count)
            return &combinations[i];
    }
    return &combinations[count - 1];
}

/* Refuses an option that no agent has. It is looked up in an agent that has options, so that the
 * error can suggest the nearest name. */
static bool check_options_used(const axis_list *axes, const retecs_settings *combinations,
                               size_t count, retecs_error *error) {
    const retecs_settings *const with_options = first_with_options(combinations, count);
    for (size_t i = 0; i < axes->count; i++) {
        const axis *const checked = &axes->items[i];
        if (!is_option(&checked->flag) || checked->is_used)
            continue;
        if (!arguments_option(checked->flag.value, with_options, error))
            return false;
    }
    return true;
}

static bool same_settings(const retecs_settings *a, const retecs_settings *b) {
    FOR_EACH_SETTING(which, a) {
        if (setting_differs(which, a, b))
            return false;
    }
    return true;
}

static bool is_among(const retecs_settings *settings, const retecs_settings *others, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (same_settings(&others[i], settings))
            return true;
    }
    return false;
}

/* A list of options or policies would repeat each agent that has no use for them. Returns how many
 * combinations are left. */
static size_t drop_repeats(retecs_settings *combinations, size_t count) {
    const char *const default_policy = setting_find_built_in("policy", NULL)->initial;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (!(combinations[i].agent->flags & FOLLOWS_POLICY))
            retecs_settings_set(&combinations[i], "policy", default_policy, NULL);
        if (!is_among(&combinations[i], combinations, kept))
            combinations[kept++] = combinations[i];
    }
    return kept;
}

static bool fill_combinations(const arguments *args, axis_list *axes, const retecs_settings *base,
                              retecs_settings *combinations, size_t count, retecs_error *error) {
    for (size_t i = 0; i < count; i++) {
        combinations[i] = *base;
        if (!apply_combination(args, axes, i, &combinations[i], error))
            return false;
    }
    return check_options_used(axes, combinations, count, error);
}

static retecs_settings *expand_axes(const arguments *args, axis_list *axes,
                                    const retecs_settings *base, size_t *count,
                                    retecs_error *error) {
    if (!count_combinations(axes, count, error))
        return NULL;
    retecs_settings *const combinations = allocate(*count, sizeof *combinations, error);
    if (!combinations)
        return NULL;
    if (!fill_combinations(args, axes, base, combinations, *count, error)) {
        free(combinations);
        return NULL;
    }

    if (has_argument(args, "option") || has_argument(args, "policy"))
        *count = drop_repeats(combinations, *count);
    return combinations;
}

retecs_settings *grid_expand(const arguments *args, const retecs_settings *base, size_t *count,
                             retecs_error *error) {
    axis_list axes = {0};
    retecs_settings *combinations = NULL;
    if (gather_axes(args, &axes, error))
        combinations = expand_axes(args, &axes, base, count, error);
    for (size_t i = 0; i < axes.count; i++)
        names_free(&axes.items[i].values);
    return combinations;
}
