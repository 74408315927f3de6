/* How a file was understood, and what in it will bend results. */
#ifndef RETECS_IO_CSV_INSPECTION_H
#define RETECS_IO_CSV_INSPECTION_H

#include "engine/settings/settings.h"
#include "io/csv/dataset.h"

typedef struct {
    size_t failures;
    size_t repeats, nothing_fits, no_failure, leaking_rows, zero_durations;
    char unused[4000]; /* the columns that nothing reads */
    note_list notes;   /* the reader's, then these counts in words */
} inspection;

typedef struct {
    const char *label;
    char value[4000];
} fact;

enum { MOST_FACTS = 24 };

/* The settings give the budget. */
bool inspect_dataset(const dataset *data, const retecs_settings *settings, inspection *found,
                     retecs_error *error);
/* Adds those of its notes that a comparison under these settings must own up to, unless they are
 * there already. The knowledge must be settled. */
bool note_bent_scores(const retecs_history *history, const retecs_settings *settings,
                      note_list *notes, retecs_error *error);
/* The counts, columns and conventions, as lines to show; returns how many. */
size_t inspection_facts(const dataset *data, const inspection *found, fact *facts);
/* Speaks if every row of several cycles has a name of its own. */
void note_unstable_names(const retecs_history *history, note_list *notes);

#endif
