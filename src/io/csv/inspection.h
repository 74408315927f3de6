/* How a file was understood, and what in it will bend results. */
#ifndef RETECS_IO_CSV_INSPECTION_H
#define RETECS_IO_CSV_INSPECTION_H

#include "engine/settings/settings.h"
#include "io/csv/dataset.h"

typedef struct {
    size_t failures;
    size_t repeats;        /* rows whose test came earlier in the same cycle */
    size_t nothing_fits;   /* cycles in which every test is longer than the budget */
    size_t no_failure;     /* cycles in which no test failed */
    size_t leaking_rows;   /* repeats whose LastResults has a verdict of the same cycle */
    size_t zero_durations; /* rows that take no time */
    char unused[4000];     /* the columns that nothing reads */
    note_list notes;       /* the reader's notes, and then these counts in words */
} inspection;

typedef struct {
    const char *label;
    char value[4000];
} fact;

enum { MOST_FACTS = 24 };

/* Counts and notes what in a data set will bend results. The settings give the budget. */
bool inspect_dataset(const dataset *data, const retecs_settings *settings, inspection *found,
                     retecs_error *error);
/* Adds those notes of an inspection that bear on a comparison under these settings, unless the list
 * has them already. The settings' knowledge must be settled. */
bool note_score_caveats(const retecs_history *history, const retecs_settings *settings,
                        note_list *notes, retecs_error *error);
/* Describes the counts, columns and conventions as lines to show, and returns how many there are.
 * `facts` must have room for MOST_FACTS. */
size_t inspection_facts(const dataset *data, const inspection *found, fact *facts);
/* Adds a note if there are several cycles, and yet no test's name comes twice. */
void note_unstable_names(const retecs_history *history, note_list *notes);

#endif
