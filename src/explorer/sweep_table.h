/* What is shown of a sweep: its cells gathered into entries, with the best and those as good. */
#ifndef RETECS_EXPLORER_SWEEP_TABLE_H
#define RETECS_EXPLORER_SWEEP_TABLE_H

#include "explorer/sweep.h"

#define NO_ENTRY SIZE_MAX

/* Zeroed, it is the map of the first two settings, with all else averaged. */
typedef struct {
    size_t as_list;
    size_t down, across; /* the map's axes; if they are the same, `across` is the next one */
    size_t pages[MOST_SWEEP_AXES +
                 1]; /* for each other axis, 0 averages it, and else its value from 1 */
} sweep_slice;

typedef struct {
    size_t cell;      /* the first of its own; NO_ENTRY if the grid lacks it */
    double mean;      /* NaN until each of its cells has a run */
    estimate behind;  /* against the best; NaN until the sweep is complete */
    bool over_cycles; /* that interval is paired by cycle, rather than over the seeds */
} sweep_entry;

/* A list has one column, with the best first. */
typedef struct {
    sweep_entry *entries;
    size_t rows, columns, best;
    size_t *entry_of; /* for each cell; NO_ENTRY if it is on another page */
    double
        spread[MOST_SWEEP_AXES]; /* between the highest and lowest mean of each setting's values */
} sweep_table;

/* Makes its axes and pages valid. A sweep of fewer than two settings is a list. */
void sweep_slice_settle(sweep_slice *slice, const sweep *of);
bool sweep_slice_pages(const sweep_slice *slice, const sweep *of, size_t axis);
/* Free it whether this succeeds or not. */
bool sweep_table_make(sweep_table *table, const sweep *of, const sweep_slice *slice);
void sweep_table_free(sweep_table *table);

static inline bool is_as_good(const sweep_entry *entry) {
    return entry->behind.mean <= entry->behind.ci95;
}

/* The entry's cell that is furthest behind its counterpart among the best entry's. */
void sweep_cells_to_open(const sweep *of, const sweep_table *table, size_t entry, size_t *cell,
                         size_t *best);
/* Which of a cell's runs has the median value, or the worst. SIZE_MAX if none has one. */
size_t sweep_run_to_open(const sweep *of, size_t cell, bool worst);
/* Such as "history 2, hidden 12". */
void sweep_describe(const sweep *of, size_t cell, char *text, size_t size);

#endif
