#include "pipeline/carried_columns.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "engine/settings/feature_list.h"
#include "io/csv/changes.h"
#include "io/csv/table.h"
#include "io/text/text.h"

#define PREFIX "column."
#define CHANGES "changes"

static void carry(column_names *names, const char *name) {
    if (!has_line(names->text, name))
        text_append(names->text, sizeof names->text, "%s\n", name);
}

column_names carried_columns(const retecs_settings *settings) {
    column_names names = {""};
    const feature_list *const list = settings_features(settings);
    for (size_t i = 0; i < list->source_count; i++) {
        if (!formula_knows(list->sources[i].column))
            carry(&names, list->sources[i].column);
    }
    for (size_t i = 0; settings->reward_columns && i < settings->reward_columns->count; i++)
        carry(&names, settings->reward_columns->names[i]);
    return names;
}

/* NULL after the last. */
static const char *next_name(char **rest) {
    return *rest && **rest ? string_split(rest, '\n') : NULL;
}

bool carried_check(const retecs_history *tests, const retecs_settings *settings,
                   retecs_error *error) {
    column_names names = carried_columns(settings);
    char *rest = names.text;
    for (const char *name; (name = next_name(&rest));) {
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
    cJSON *const values =
        tests->column_count ? json_add(json, entry, "columns", cJSON_CreateObject()) : NULL;
    for (size_t i = 0; i < tests->column_count; i++)
        json_add_number(json, values, tests->columns[i].name, tests->columns[i].values[row]);
}

bool carried_from_plan(retecs_history *history, const cJSON *entries,
                       const retecs_settings *settings, retecs_error *error) {
    column_names names = carried_columns(settings);
    char *rest = names.text;
    for (const char *name; (name = next_name(&rest));) {
        if (history_column(history, name))
            continue;
        double *const values = allocate(history->rows, sizeof *values, error);
        const cJSON *entry = entries ? entries->child : NULL;
        for (size_t row = 0; values && entry && row < history->rows; row++, entry = entry->next) {
            const double value = cJSON_GetNumberValue(json_get(json_get(entry, "columns"), name));
            values[row] = isfinite(value) ? value : 0;
        }
        if (!history_add_column(history, name, values, error))
            return false;
    }
    return true;
}

/* The first row has the cycle's changes, unless they are more than a field may hold. */
void carried_write_row(FILE *out, const retecs_history *history, size_t row,
                       const retecs_settings *settings) {
    for (size_t i = 0; i < history->column_count; i++)
        fprintf(out, ",%s", number_text(history->columns[i].values[row]).text);
    if (!has_change_features(settings->features))
        return;
    cJSON *const list = !row && changes_at(history, 0) ? changes_to_json(history, 0) : NULL;
    char *const text = cJSON_PrintUnformatted(list);
    fputc(',', out);
    if (text && strlen(text) < MOST_FIELD_BYTES / 2)
        write_csv(out, text);
    free(text);
    cJSON_Delete(list);
}

char *carried_widen_log(const char *text, const retecs_settings *settings, retecs_error *error) {
    char *wider = NULL;
    size_t size;
    FILE *const out = open_memstream(&wider, &size);
    if (!out) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    const size_t header = strcspn(text, "\n");
    fwrite(text, 1, header, out);
    column_names names = carried_columns(settings);
    char *rest = names.text;
    for (const char *name; (name = next_name(&rest));) {
        char heading[sizeof PREFIX + MOST_FEATURE_NAME] = PREFIX;
        text_append(heading, sizeof heading, "%s", name);
        fputc(',', out);
        write_csv(out, heading);
    }
    if (has_change_features(settings->features))
        fputs("," CHANGES, out);
    fputs(text + header, out);
    const bool written = !ferror(out);
    if (fclose(out) == 0 && written)
        return wider;
    free(wider);
    (void)FAIL_MEMORY(error);
    return NULL;
}

void carried_want_from_log(read_options *options, const retecs_settings *settings) {
    column_names names = carried_columns(settings);
    char *rest = names.text;
    for (const char *name; (name = next_name(&rest));)
        text_append(options->wanted, sizeof options->wanted, PREFIX "%s\n", name);
}

bool carried_from_log(retecs_history *log, const retecs_settings *settings, retecs_error *error) {
    for (size_t i = 0; i < log->column_count; i++) {
        char *const name = log->columns[i].name;
        memmove(name, name + strlen(PREFIX), strlen(name) - strlen(PREFIX) + 1);
    }
    return carried_from_plan(log, NULL, settings, error);
}
