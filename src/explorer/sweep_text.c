/* Makes a sweep from what the user typed, such as "history=2,4,8 hidden=12,32 runs=5". */
#include <string.h>

#include "explorer/sweep.h"
#include "io/csv/feature_columns.h"
#include "outside/outside.h"

/* A setting and the values that it is to take. Both point into the text. */
typedef struct {
    const char *name;
    const char *values; /* one string after another */
    size_t value_count;
} swept_setting;

typedef struct {
    swept_setting settings[MOST_SWEEP_AXES];
    size_t setting_count;
    size_t cells; /* how many combinations the values have */
    size_t runs;  /* of each cell */
    size_t metric;
} grid_request;

/* Whether the text starts with NAME=. A comparison in a formula, NAME==, does not count. */
static bool starts_with_assignment(const char *text) {
    const size_t name_length = strspn(text, "abcdefghijklmnopqrstuvwxyz0123456789._-");
    return name_length && text[name_length] == '=' && text[name_length + 1] != '=';
}

/* Cuts the first word out of `*rest`, which becomes NULL after the last word. A value may hold
 * spaces, so a word ends only before the next NAME=. Quotes mean nothing, and are dropped, as are
 * spaces after a comma. */
static char *next_word(char **rest) {
    char *const word = *rest + strspn(*rest, " ");
    size_t length = 0;
    *rest = NULL;
    for (char *letter = word; *letter; letter++) {
        if (*letter == ' ' && starts_with_assignment(letter + 1)) {
            *rest = letter + 1;
            while (length && word[length - 1] == ' ')
                length--;
            break;
        }
        const bool is_quote = *letter == '\'' || *letter == '"';
        const bool is_space_after_comma = *letter == ' ' && length && word[length - 1] == ',';
        if (!is_quote && !is_space_after_comma)
            word[length++] = *letter;
    }
    word[length] = '\0';
    return word;
}

/* Ends each value of a list with a null, and returns how many there are. A comma within a formula's
 * brackets separates nothing. */
static size_t split_values(char *list) {
    size_t count = 1;
    char *end = list + feature_item_length(list);
    while (*end) {
        *end = '\0';
        char *const next = end + 1;
        end = next + feature_item_length(next);
        count++;
    }
    return count;
}

static bool read_run_count(const char *text, grid_request *request, retecs_error *error) {
    uint64_t runs;
    if (!unsigned_parse(text, &runs) || !runs || runs > MOST_RUNS)
        return FAIL_USAGE(error, "runs must be a whole number from 1 to %d", MOST_RUNS);
    request->runs = (size_t)runs;
    return true;
}

static bool read_word(char *word, grid_request *request, retecs_error *error) {
    char *values = word;
    const char *const name = string_split(&values, '=');
    if (!values || !values[0])
        return FAIL_USAGE(error, "'%.60s' needs its values, as in history=2,4,8", name);
    if (strcmp(name, "metric") == 0)
        return name_find("metric", values, metric_name_at, &request->metric, error);
    if (strcmp(name, "runs") == 0)
        return read_run_count(values, request, error);
    if (request->setting_count == MOST_SWEEP_AXES)
        return FAIL_USAGE(error, "a sweep takes at most %d settings", MOST_SWEEP_AXES);

    const size_t count = split_values(values);
    request->settings[request->setting_count++] =
        (swept_setting){.name = name, .values = values, .value_count = count};
    request->cells *= count;
    if (request->cells > MOST_CELLS)
        return FAIL_USAGE(error, "a sweep takes at most %d combinations", MOST_CELLS);
    return true;
}

static bool read_request(char *text, grid_request *request, retecs_error *error) {
    char *rest = text;
    while (rest) {
        char *const word = next_word(&rest);
        if (word[0] && !read_word(word, request, error))
            return false;
    }
    if (request->cells < 2)
        return FAIL_USAGE(error, "a sweep needs a list of values, as in history=2,4,8");
    return true;
}

static const char *value_at(const swept_setting *swept, size_t index) {
    const char *value = swept->values;
    for (size_t i = 0; i < index; i++)
        value += strlen(value) + 1;
    return value;
}

/* Gives the settings their values in one cell. The last setting varies fastest. */
static bool choose_values(const grid_request *request, size_t cell, retecs_settings *settings,
                          retecs_error *error) {
    size_t cells_per_value = request->cells;
    for (size_t i = 0; i < request->setting_count; i++) {
        const swept_setting *const swept = &request->settings[i];
        cells_per_value /= swept->value_count;
        const char *const value = value_at(swept, cell / cells_per_value % swept->value_count);

        const setting *const named = settings_find(settings, swept->name, error);
        if (!named)
            return false;
        if (!outside_open_typed(named, value, error))
            return false;
        if (!settings_choose(named, settings, value, error))
            return false;
    }
    return true;
}

static bool check_setting_is_used(const study *grid, const char *name, retecs_error *error) {
    for (size_t cell = 0; cell < grid->cell_count; cell++) {
        const retecs_settings *const settings = &grid->cells[cell].settings;
        const setting *const named = settings_find(settings, name, NULL);
        if (named && setting_applies(named, settings))
            return true;
    }
    return FAIL_USAGE(error, "%.60s does nothing for the %s agent", name,
                      grid->cells[0].settings.agent->name);
}

static bool fill_study(study *grid, const grid_request *request, const retecs_settings *base,
                       dataset *data, retecs_error *error) {
    for (size_t cell = 0; cell < request->cells; cell++) {
        retecs_settings settings = *base;
        if (!choose_values(request, cell, &settings, error))
            return false;
        if (!study_add(grid, data, &settings, error))
            return false;
    }
    for (size_t i = 0; i < request->setting_count; i++) {
        if (!check_setting_is_used(grid, request->settings[i].name, error))
            return false;
    }
    return study_prepare(grid, request->runs, error);
}

explorer_sweep *sweep_of_text(const char *text, const retecs_settings *base, const run_input *input,
                              retecs_error *error) {
    char words[MAX_FORMULA];
    snprintf(words, sizeof words, "%s", text);
    grid_request request = {.cells = 1, .runs = SWEEP_SEEDS, .metric = NAPFD_FAILING};
    if (!read_request(words, &request, error))
        return NULL;

    study grid = {.tested = request.metric, .saved_agent = input->agent};
    if (!fill_study(&grid, &request, base, input->data, error)) {
        study_free(&grid);
        return NULL;
    }
    explorer_sweep *const self =
        sweep_of_study(&grid, &input->data->options, input->agent_path, error);
    if (!self)
        return NULL;

    /* The history is open already, so the sweep need not open it again. */
    for (size_t cell = 0; cell < request.cells; cell++)
        self->study.cells[cell].history = input->data->history;
    return self;
}
