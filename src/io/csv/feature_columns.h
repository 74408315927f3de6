/* Giving a data set the columns that settings read, and warning of those that leak. */
#ifndef RETECS_IO_CSV_FEATURE_COLUMNS_H
#define RETECS_IO_CSV_FEATURE_COLUMNS_H

#include "engine/settings/settings.h"
#include "io/csv/dataset.h"

/* Adds the columns that the settings read to those that the options ask for. */
void want_columns(read_options *options, const retecs_settings *settings);
/* Tells the settings which further columns the data set has. */
bool settings_use_data(retecs_settings *settings, const dataset *data, retecs_error *error);
/* Adds the features of changed files to the settings, if the data set has changes. Call it once the
 * user's settings are chosen. A saved agent keeps the features that it has. */
bool settings_follow_changes(retecs_settings *settings, const dataset *data, retecs_error *error);
/* Gives the history the columns that the settings read, and reads the file again if it lacks some.
 * Runs in other threads may go on meanwhile. Warnings of leaks join the data set's notes. */
bool provide_columns(dataset *data, const retecs_settings *settings, retecs_error *error);
/* The first column that the settings read and that gives away its row's verdict; NULL if there is
 * none. */
const char *leaking_column(const dataset *data, const retecs_settings *settings);
/* Writes what the settings know that a real CI could not, as a sentence without its full stop.
 * Returns false if there is no such thing. */
bool describe_doubt(const dataset *data, const retecs_settings *settings, char *text, size_t size);

typedef struct {
    name_table leaking, fair;
    name_table unread; /* the columns that do not hold numbers */
} column_judgements;

/* Sorts the columns that nothing reads into `found`, which must start as zeros. It reads the file
 * again for each, so that only one is in memory at a time. */
bool judge_unused_columns(const dataset *data, const retecs_settings *settings,
                          column_judgements *found, retecs_error *error);
void column_verdicts_free(column_judgements *found);

#endif
