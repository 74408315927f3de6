/* A CSV history while it is being read. Its rows are in the file's order, and what only the whole
 * file can settle is left open. */
#ifndef RETECS_IO_CSV_DRAFT_H
#define RETECS_IO_CSV_DRAFT_H

#include "io/csv/cells.h"
#include "io/csv/extra_columns.h"

/* Any negative duration is unknown. One cycle's stays so, and a history's is filled in. */
#define UNKNOWN_DURATION (-1.0)

/* A column of names or labels, in which each text is stored once. */
typedef struct {
    name_table texts; /* as in the file, of unknown encoding */
    size_t *lines;    /* where each text first stands */
    size_t line_capacity;
    uint32_t *of_row; /* the number of each row's text */
} text_column;

typedef struct {
    double read_as[2]; /* by date_order; NaN if it is no date in that order */
} cycle_date;

/* What side_columns.h finds and reads. */
typedef struct {
    size_t class_at, date_at, skipped_at, count_at; /* each may be NO_COLUMN */
    name_table classes;
    uint32_t *class_of; /* for each row */
    size_t class_capacity;
    cycle_date *dates; /* of each cycle's first row */
    size_t date_count, date_capacity;
} side_columns;

typedef struct {
    dataset *data;
    column_map map;
    bool has_header;

    size_t rows, capacity;
    text_column tests, cycles;
    readings durations, last_runs;
    extra_columns extra;
    side_columns side;
    /* These three become the history's arrays of the same names. */
    uint8_t *failed;
    retecs_past *recorded;
    uint32_t *ran;

    bool has_units;      /* some duration names its unit */
    bool has_results;    /* some LastResults is not empty */
    bool reads_recorded; /* LastRun and LastResults are both there, and readable so far */

    /* These are counted for the notes. */
    size_t repeated_headers;
    size_t odd_verdicts; /* numbers other than 0 and 1 */
    size_t empty_durations, first_empty_line;
    size_t short_rows;      /* rows with fewer fields than the header */
    size_t last_short_line; /* the latest row's line if that row is short, or else 0 */
} csv_draft;

static inline bool draft_has(const csv_draft *draft, column_role role) {
    return draft->map.index[role] != NO_COLUMN;
}

/* Puts the line, and the number and name of the role's column, before an error's message. Returns
 * false. */
bool draft_fail_at(const csv_draft *draft, size_t line, column_role role, retecs_error *error);
void draft_free(csv_draft *draft);

#endif
