/* Giving a dataset the columns that settings read, and warning of those that leak. */
#ifndef RETECS_IO_CSV_FEATURE_COLUMNS_H
#define RETECS_IO_CSV_FEATURE_COLUMNS_H

#include "engine/settings/settings.h"
#include "io/csv/dataset.h"

/* Adds the columns that the settings read to those that the options ask for. */
void want_columns(read_options *options, const retecs_settings *settings);
/* Tells the settings which further columns the data has. */
bool settings_use_data(retecs_settings *settings, const dataset *data, retecs_error *error);
/* Once the user's settings are chosen: data with changes adds their features. A saved agent keeps
 * those that it has. */
bool settings_follow_changes(retecs_settings *settings, const dataset *data, retecs_error *error);
/* Reads the file again if the history lacks some. Runs in other threads may go on meanwhile.
 * Warnings of leaks join the dataset's notes. */
bool provide_columns(dataset *data, const retecs_settings *settings, retecs_error *error);
/* The first column that the settings read and that gives away its row's verdict; NULL if there is
 * none. */
const char *leaking_column(const dataset *data, const retecs_settings *settings);
/* What the settings know that a real CI could not, as a sentence without its stop; false if there
 * is nothing. */
bool describe_doubt(const dataset *data, const retecs_settings *settings, char *text, size_t size);

typedef struct {
    name_table leaking, fair, unread; /* the last are those that do not hold numbers */
} column_verdicts;

/* Reads the file again for each, so that only one is in memory at a time. `found` starts as zeros.
 */
bool judge_unused_columns(const dataset *data, const retecs_settings *settings,
                          column_verdicts *found, retecs_error *error);
void column_verdicts_free(column_verdicts *found);

#endif
