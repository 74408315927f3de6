/* The columns that a pipeline's features and reward read: from the list of tests, through the plan,
 * into the log. */
#ifndef RETECS_PIPELINE_CARRIED_COLUMNS_H
#define RETECS_PIPELINE_CARRIED_COLUMNS_H

#include <stdio.h>

#include "engine/settings/settings.h"
#include "io/csv/dataset.h"
#include "io/store/json.h"

/* Their names, each ending in a line feed. A feature named like a variable is that variable here.
 */
typedef struct {
    char text[sizeof(read_options){0}.wanted];
} column_names;

column_names carried_columns(const retecs_settings *settings);
/* Refuses a list of tests that lacks one. */
bool carried_check(const retecs_history *tests, const retecs_settings *settings,
                   retecs_error *error);
void carried_to_plan(json_builder *json, cJSON *entry, const retecs_history *tests, size_t row);
/* Gives a history each of them, from a plan's entries for its first rows. Other rows get 0. */
bool carried_from_plan(retecs_history *history, const cJSON *entries,
                       const retecs_settings *settings, retecs_error *error);

/* The log's last columns, each starting with a comma. Their headings have a prefix, so that none
 * takes a role. */
void carried_write_row(FILE *out, const retecs_history *history, size_t row,
                       const retecs_settings *settings);
/* The log's text with their headings added, for the caller to free. Its rows stay short, which
 * reads as 0. */
char *carried_widen_log(const char *text, const retecs_settings *settings, retecs_error *error);
void carried_want_from_log(read_options *options, const retecs_settings *settings);
/* Takes the prefix off the columns read, and adds those that the log does not have yet. */
bool carried_from_log(retecs_history *log, const retecs_settings *settings, retecs_error *error);

#endif
