#include "pipeline/carried_columns.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "engine/settings/feature_list.h"
#include "io/csv/changes.h"
#include "io/csv/table.h"
#include "io/text/text.h"
#include "pipeline/state_files.h"

/* In the log, this keeps a carried column from being taken for one with a role, such as `test`. */
#define HEADING_PREFIX "column."

static void add_name_once(column_names *names, const char *name) {
    if (!has_line(names->text, name))
        text_append(names->text, sizeof names->text, "%s\n", name);
}

column_names carried_columns(const retecs_settings *settings) {
    column_names names = {""};
    const feature_list *const features = settings_features(settings);
    for (size_t i = 0; i < features->source_count; i++) {
        const char *const column = features->sources[i].column;
        if (!formula_knows(column))
            add_name_once(&names, column);
    }
    if (settings->reward_columns) {
        for (size_t i = 0; i < settings->reward_columns->count; i++)
            add_name_once(&names, settings->reward_columns->names[i]);
    }
    return names;
}

/* Cuts the next name off a list of column_names. Returns NULL after the last. */
static const char *next_name(char **rest) {
    if (!*rest || !**rest)
        return NULL;
    return string_split(rest, '\n');
}

bool carried_check(const retecs_history *tests, const retecs_settings *settings,
                   retecs_error *error) {
    column_names names = carried_columns(settings);
    char *rest = names.text;
    for (const char *name = next_name(&rest); name; name = next_name(&rest)) {
        if (!history_column(tests, name)) {
            return FAIL_USAGE(error,
                              "the state's features or reward need --tests to be a CSV with the "
                              "columns test and %s",
                              name);
        }
    }
    return true;
}

void carried_to_plan(json_builder *json, cJSON *entry, const retecs_history *tests, size_t row) {
    if (!tests->column_count)
        return;
    cJSON *const values = json_add(json, entry, "columns", cJSON_CreateObject());
    for (size_t i = 0; i < tests->column_count; i++)
        json_add_number(json, values, tests->columns[i].name, tests->columns[i].values[row]);
}

/* Returns a column's value for each row, for the caller to free, or NULL if memory runs out. */
static double *planned_values(const cJSON *entries, const char *name, size_t rows) {
    double *const values = allocate(rows, sizeof *values, NULL);
    if (!values)
        return NULL;

    size_t row = 0;
    const cJSON *entry;
    cJSON_ArrayForEach(entry, entries) {
        if (row == rows)
            break;
        const cJSON *const columns = json_get(entry, "columns");
        const double value = cJSON_GetNumberValue(json_get(columns, name));
        values[row++] = isfinite(value) ? value : 0;
    }
    return values;
}

bool carried_from_plan(retecs_history *history, const cJSON *entries,
                       const retecs_settings *settings, retecs_error *error) {
    column_names names = carried_columns(settings);
    char *rest = names.text;
    for (const char *name = next_name(&rest); name; name = next_name(&rest)) {
        if (history_column(history, name))
            continue;
        /* The history takes the values over, and reports NULL as a lack of memory. */
        double *const values = planned_values(entries, name, history->rows);
        if (!history_add_column(history, name, values, error))
            return false;
    }
    return true;
}

/* Writes the cycle's changes as one cell of JSON, unless they are more than a cell may hold. */
static void write_changes(FILE *out, const retecs_history *history) {
    cJSON *const changes = changes_to_json(history, 0);
    char *const text = cJSON_PrintUnformatted(changes);
    if (text && strlen(text) < MOST_FIELD_BYTES / 2)
        write_csv(out, text);
    free(text);
    cJSON_Delete(changes);
}

void carried_write_row(FILE *out, const retecs_history *history, size_t row,
                       const retecs_settings *settings) {
    for (size_t i = 0; i < history->column_count; i++)
        fprintf(out, ",%s", number_text(history->columns[i].values[row]).text);
    if (!has_change_features(settings->features))
        return;

    /* Only a cycle's first row holds its changes. */
    fputc(',', out);
    if (row == 0 && changes_at(history, 0))
        write_changes(out, history);
}

static void write_headings(FILE *out, const retecs_settings *settings) {
    column_names names = carried_columns(settings);
    char *rest = names.text;
    for (const char *name = next_name(&rest); name; name = next_name(&rest)) {
        char heading[sizeof HEADING_PREFIX + MOST_FEATURE_NAME] = HEADING_PREFIX;
        text_append(heading, sizeof heading, "%s", name);
        fputc(',', out);
        write_csv(out, heading);
    }
    if (has_change_features(settings->features))
        fputs(",changes", out);
}

char *carried_widen_log(const char *text, const retecs_settings *settings, retecs_error *error) {
    text_buffer wider;
    if (!text_buffer_open(&wider, error))
        return NULL;
    const size_t header_length = strcspn(text, "\n");
    fwrite(text, 1, header_length, wider.file);
    write_headings(wider.file, settings);
    fputs(text + header_length, wider.file);
    return text_buffer_finish(&wider, error);
}

void carried_want_from_log(read_options *options, const retecs_settings *settings) {
    column_names names = carried_columns(settings);
    char *rest = names.text;
    for (const char *name = next_name(&rest); name; name = next_name(&rest))
        text_append(options->wanted, sizeof options->wanted, HEADING_PREFIX "%s\n", name);
}

bool carried_from_log(retecs_history *log, const retecs_settings *settings, retecs_error *error) {
    for (size_t i = 0; i < log->column_count; i++) {
        char *const heading = log->columns[i].name;
        const char *const name = heading + strlen(HEADING_PREFIX);
        memmove(heading, name, strlen(name) + 1);
    }
    return carried_from_plan(log, NULL, settings, error);
}
