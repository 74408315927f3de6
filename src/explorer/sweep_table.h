/* What is shown of a sweep: its cells gathered into the entries of a map or a list, with the best
 * entry and those that are as good. */
#ifndef RETECS_EXPLORER_SWEEP_TABLE_H
#define RETECS_EXPLORER_SWEEP_TABLE_H

#include "explorer/sweep.h"

#define NO_ENTRY SIZE_MAX

/* The part of a sweep to show. A zeroed slice is the map of the first two settings, with all else
 * averaged. */
typedef struct {
    size_t as_list;
    size_t down, across; /* the map's axes; if they are the same, `across` is the next one */
    /* For each other axis, page 0 averages over its values, and page N shows its Nth value. */
    size_t pages[MOST_SWEEP_AXES + 1];
} sweep_slice;

/* An entry is the mean of the cells that fall on one place of the table. */
typedef struct {
    size_t cell;      /* the first of its cells; NO_ENTRY if the grid has none there */
    double mean;      /* NaN until each of its cells has a run */
    estimate behind;  /* how far behind the best it is; NaN until the sweep is complete */
    bool over_cycles; /* that interval is paired by cycle, rather than over the seeds */
} sweep_entry;

/* A list has one column, with the best first. */
typedef struct {
    sweep_entry *entries;
    size_t rows, columns, best;
    size_t *entry_of; /* for each cell; NO_ENTRY if it is on another page */
    /* For each setting, the gap between the highest and the lowest mean of its values. */
    double spread[MOST_SWEEP_AXES];
} sweep_table;

/* Makes the slice's axes and pages valid. A sweep of fewer than two settings is shown as a list. */
void sweep_slice_settle(sweep_slice *slice, const explorer_sweep *sweep);
/* Whether the slice has pages along this axis. */
bool sweep_slice_has_pages(const sweep_slice *slice, const explorer_sweep *sweep, size_t axis);
/* Works out the table of a slice. Returns false if memory ran out. Free the table either way. */
bool sweep_table_make(sweep_table *table, const explorer_sweep *sweep, const sweep_slice *slice);
void sweep_table_free(sweep_table *table);

/* Whether the entry's gap to the best lies within its interval. */
static inline bool is_as_good(const sweep_entry *entry) {
    return entry->behind.mean <= entry->behind.ci95;
}

/* An entry can be the mean of several cells. This gives the one that is furthest behind its
 * counterpart in the best entry, and that counterpart. */
void sweep_cells_to_open(const explorer_sweep *sweep, const sweep_table *table, size_t entry,
                         size_t *cell, size_t *best);
/* Which of a cell's runs has the median value, or the worst. It is SIZE_MAX if none has a value. */
size_t sweep_run_to_open(const explorer_sweep *sweep, size_t cell, bool worst);
/* Describes a cell by the settings that vary, as in "history 2, hidden 12". */
void sweep_describe(const explorer_sweep *sweep, size_t cell, char *text, size_t size);

#endif
