#include "cli/grid.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "base/strings.h"
#include "engine/agent_names.h"
#include "engine/feature_list.h"
#include "engine/reward.h"
#include "study/study.h"

/* A setting's flags share an axis. Each option has its own, and so has each --feature or --without: those add up. */
typedef struct {
    given_flag first;
    name_table values;
} axis;

enum { MOST_AXES = 2 * MAX_SETTINGS };

static bool is_option(const given_flag *given) {
    return strcmp(given->name, "option") == 0;
}

/* A formula's commas are its own, so a reward is a list only if it is all words and files. */
static bool is_list(const given_flag *given) {
    if (!given->which || (given->which->type != SET_REWARD && given->which->type != SET_POLICY)) return true;
    for (const char *part = given->value; *part; part += strspn(part, ", ")) {
        const size_t length = strcspn(part, ",");
        const bool is_file = *part == '@' || (length > strlen(".py") &&
                                              strncasecmp(part + length - strlen(".py"), ".py", strlen(".py")) == 0);
        if (!is_file && (formula_word_length(part) != length || *part < 'A')) return false;
        part += length;
    }
    return true;
}

/* Up to a comma outside brackets. */
static size_t value_length(const given_flag *given, const char *part) {
    if (!is_list(given) || strncmp(part, COMMAND_PREFIX, strlen(COMMAND_PREFIX)) == 0) return strlen(part);
    size_t length = feature_item_length(part);
    while (part[length] == ';') length += 1 + feature_item_length(part + length + 1);
    return length;
}

static size_t option_prefix(const given_flag *given) {
    return is_option(given) && strchr(given->value, '=') ? strcspn(given->value, "=") + 1 : 0;
}

static bool add_values(axis *to, const given_flag *given, retecs_error *error) {
    const size_t prefix = option_prefix(given);
    for (const char *part = given->value + prefix;; part++) {
        part += strspn(part, " ");
        const size_t length = value_length(given, part);
        char *const value = string_format("%.*s%.*s", (int)prefix, given->value, (int)length, part);
        const bool added = value && names_add(&to->values, value, strlen(value)) != NO_NAME;
        free(value);
        if (!added) return FAIL_MEMORY(error);
        part += length;
        if (!*part) return true;
    }
}

static bool shares_axis(const given_flag *a, const given_flag *b) {
    if (is_option(a)) return is_option(b) && strncmp(a->value, b->value, option_prefix(a)) == 0;
    return a->which == b->which && !setting_adds_up(a->which);
}

static bool gather_axes(const arguments *args, axis *axes, size_t *axis_count, size_t *combinations,
                        retecs_error *error) {
    for (const given_flag *given = args->given; given < args->given + args->given_count; given++) {
        if (!given->which && !is_option(given)) continue;
        size_t index = 0;
        while (index < *axis_count && !shares_axis(given, &axes[index].first)) index++;
        if (index == MOST_AXES) return FAIL_USAGE(error, "a grid takes at most %d settings", MOST_AXES);
        *axis_count += index == *axis_count;
        axes[index].first = *given;
        if (!add_values(&axes[index], given, error)) return false;
    }
    *combinations = 1;
    for (size_t i = 0; i < *axis_count && *combinations <= MOST_CELLS; i++) *combinations *= axes[i].values.count;
    return *combinations <= MOST_CELLS ||
           FAIL_USAGE(error, "the grid has more combinations than the limit of %d", MOST_CELLS);
}

/* Each combination is read as the command line that `run` would get. An option is passed over for an agent that lacks
 * it, so that one's own agent can stand beside others; `taken` marks the axes that some agent had. */
static bool combine(const arguments *args, const axis *axes, size_t axis_count, size_t number, bool *taken,
                    retecs_settings *settings, retecs_error *error) {
    given_flag chosen[MOST_AXES], flags[MOST_AXES + 1];
    for (size_t i = axis_count; i-- > 0; number /= axes[i].values.count) {
        chosen[i] = axes[i].first;
        chosen[i].value = names_get(&axes[i].values, number % axes[i].values.count);
    }
    arguments single = {.given = flags};
    for (size_t i = 0; i < axis_count; i++)
        if (!is_option(&chosen[i])) flags[single.given_count++] = chosen[i];
    if (argument(args, "config")) flags[single.given_count++] = (given_flag){"config", argument(args, "config"), NULL};
    settings_init(settings);
    if (!arguments_settings(&single, settings, NULL, error)) return false;
    for (size_t i = 0; i < axis_count; i++) {
        if (is_option(&chosen[i]) && !arguments_option(chosen[i].value, settings, NULL)) continue;
        taken[i] = true;
        if (is_option(&chosen[i]) &&
            !arguments_settings(&(arguments){.given = &chosen[i], .given_count = 1}, settings, NULL, error))
            return false;
    }
    return true;
}

static bool same_settings(const retecs_settings *a, const retecs_settings *b) {
    FOR_EACH_SETTING(which, a)
        if (setting_differs(which, a, b)) return false;
    return true;
}

/* Options and policies would otherwise repeat each agent that has no use for them. */
static size_t drop_repeats(retecs_settings *combinations, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (!(combinations[i].agent->flags & FOLLOWS_POLICY))
            retecs_settings_set(&combinations[i], "policy", setting_find("policy", NULL)->initial, NULL);
        size_t same = 0;
        while (same < kept && !same_settings(&combinations[same], &combinations[i])) same++;
        if (same == kept) combinations[kept++] = combinations[i];
    }
    return kept;
}

retecs_settings *grid_expand(const arguments *args, size_t *count, retecs_error *error) {
    axis axes[MOST_AXES] = {0};
    bool taken[MOST_AXES] = {0};
    size_t axis_count = 0;
    retecs_settings *combinations =
        gather_axes(args, axes, &axis_count, count, error) ? allocate(*count, sizeof *combinations, error) : NULL;
    bool ok = combinations != NULL;
    for (size_t i = 0; ok && i < *count; i++) ok = combine(args, axes, axis_count, i, taken, &combinations[i], error);
    size_t with_options = 0; /* its agent knows the nearest name */
    while (ok && with_options + 1 < *count && !combinations[with_options].option_count) with_options++;
    for (size_t i = 0; ok && i < axis_count; i++)
        ok = taken[i] || arguments_option(axes[i].first.value, &combinations[with_options], error);
    if (ok && (argument(args, "option") || argument(args, "policy"))) *count = drop_repeats(combinations, *count);
    for (size_t i = 0; i < axis_count; i++) names_free(&axes[i].values);
    if (ok) return combinations;
    free(combinations);
    return NULL;
}
