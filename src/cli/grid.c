#include "cli/grid.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "engine/agent_names.h"
#include "engine/reward.h"
#include "study/study.h"

typedef struct {
    const setting *which;
    name_table values;
} axis;

/* A formula's commas are its own, so a reward is a list only if it is all words and files. */
static bool is_list(const given_flag *given) {
    if (given->which->type != SET_REWARD) return true;
    for (const char *part = given->value; *part; part += strspn(part, ", ")) {
        const size_t length = strcspn(part, ",");
        if (*part != '@' && (formula_word_length(part) != length || *part < 'A')) return false;
        part += length;
    }
    return true;
}

static bool add_values(axis *to, const given_flag *given, retecs_error *error) {
    const bool split = is_list(given);
    for (const char *part = given->value;; part++) {
        part += strspn(part, " ");
        const bool is_command = strncmp(part, COMMAND_PREFIX, strlen(COMMAND_PREFIX)) == 0;
        const size_t length = split && !is_command ? strcspn(part, ",") : strlen(part);
        if (names_add(&to->values, part, length) == NO_NAME) return FAIL_MEMORY(error);
        part += length;
        if (!*part) return true;
    }
}

static bool gather_axes(const arguments *args, axis *axes, size_t *axis_count, size_t *combinations,
                        retecs_error *error) {
    for (const given_flag *given = args->given; given < args->given + args->given_count; given++) {
        if (!given->which) continue;
        size_t index = 0;
        while (index < *axis_count && axes[index].which != given->which) index++;
        *axis_count += index == *axis_count;
        axes[index].which = given->which;
        if (!add_values(&axes[index], given, error)) return false;
    }
    *combinations = 1;
    for (size_t i = 0; i < *axis_count && *combinations <= MOST_CELLS; i++) *combinations *= axes[i].values.count;
    return *combinations <= MOST_CELLS ||
           FAIL_USAGE(error, "the grid has more combinations than the limit of %d", MOST_CELLS);
}

/* Each combination is read as the command line that `run` would get. */
static bool combine(const arguments *args, const axis *axes, size_t axis_count, size_t number,
                    retecs_settings *settings, retecs_error *error) {
    given_flag flags[MAX_SETTINGS + 1];
    arguments single = {.given = flags};
    for (size_t i = axis_count; i-- > 0; number /= axes[i].values.count)
        flags[single.given_count++] =
            (given_flag){axes[i].which->name, names_get(&axes[i].values, number % axes[i].values.count), axes[i].which};
    if (argument(args, "config")) flags[single.given_count++] = (given_flag){"config", argument(args, "config"), NULL};
    settings_init(settings);
    return arguments_settings(&single, settings, NULL, error);
}

retecs_settings *grid_expand(const arguments *args, size_t *count, retecs_error *error) {
    axis axes[MAX_SETTINGS] = {0};
    size_t axis_count = 0;
    retecs_settings *combinations =
        gather_axes(args, axes, &axis_count, count, error) ? allocate(*count, sizeof *combinations, error) : NULL;
    for (size_t i = 0; combinations && i < *count; i++) {
        if (combine(args, axes, axis_count, i, &combinations[i], error)) continue;
        free(combinations);
        combinations = NULL;
    }
    for (size_t i = 0; i < axis_count; i++) names_free(&axes[i].values);
    return combinations;
}
