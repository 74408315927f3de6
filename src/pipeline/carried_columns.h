/* The columns that a pipeline's features and reward read. They are carried from the list of tests,
 * through the plan, into the log. */
#ifndef RETECS_PIPELINE_CARRIED_COLUMNS_H
#define RETECS_PIPELINE_CARRIED_COLUMNS_H

#include <stdio.h>

#include "engine/settings/settings.h"
#include "io/csv/dataset.h"
#include "io/store/json.h"

/* The names of columns, each ending in a line feed. */
typedef struct {
    char text[sizeof(read_options){0}.wanted];
} column_names;

/* Lists the columns that these settings read. In a pipeline, a feature that has the name of a
 * formula's variable is that variable, and needs no column. */
column_names carried_columns(const retecs_settings *settings);
/* Refuses a list of tests that lacks one of the carried columns. */
bool carried_check(const retecs_history *tests, const retecs_settings *settings,
                   retecs_error *error);

/* Adds a row's values to its entry in the plan. */
void carried_to_plan(json_builder *json, cJSON *entry, const retecs_history *tests, size_t row);
/* Gives a history each carried column that it lacks. Its first rows take their values from a plan's
 * `entries`, which may be NULL, and the other rows get 0. */
bool carried_from_plan(retecs_history *history, const cJSON *entries,
                       const retecs_settings *settings, retecs_error *error);

/* Writes the last cells of a row of the log, each starting with a comma. */
void carried_write_row(FILE *out, const retecs_history *history, size_t row,
                       const retecs_settings *settings);
/* Returns the log's text with the carried columns added to its header, for the caller to free. The
 * rows stay short, and their missing cells read as 0. */
char *carried_widen_log(const char *text, const retecs_settings *settings, retecs_error *error);
/* Makes the options ask for the log's carried columns. */
void carried_want_from_log(read_options *options, const retecs_settings *settings);
/* Gives the columns that were read from the log their own names back, and adds those that the log
 * does not have yet. */
bool carried_from_log(retecs_history *log, const retecs_settings *settings, retecs_error *error);

#endif
