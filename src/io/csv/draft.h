/* A CSV history while it is being read: rows in file order, with what only the whole file can
 * settle left open. */
#ifndef RETECS_IO_CSV_DRAFT_H
#define RETECS_IO_CSV_DRAFT_H

#include "io/csv/cells.h"
#include "io/csv/extra_columns.h"

typedef struct {
    name_table texts; /* as in the file, of unknown encoding */
    size_t *lines;    /* where each first stands */
    size_t line_capacity;
    uint32_t *of_row;
} text_column;

typedef struct {
    double read_as[2]; /* day first, month first; NaN if it is no date */
} cycle_date;

typedef struct {
    size_t class_at, date_at, skipped_at, count_at; /* each may be NO_COLUMN */
    name_table classes;
    uint32_t *class_of; /* for each row */
    cycle_date *dates;  /* of each cycle's first row */
    size_t class_capacity, dated, date_capacity;
} side_columns;

typedef struct {
    dataset *data;
    column_map map;
    bool has_header;

    size_t rows, capacity, repeated_headers, odd_verdicts;
    text_column tests, cycles;
    readings durations, last_runs;
    extra_columns extra;
    side_columns side;
    size_t empty_durations, first_empty_line;
    size_t short_rows, last_short_line; /* the latter is 0 unless the latest row is short */
    uint8_t *failed;
    retecs_past *recorded;
    uint32_t *ran;
    bool has_units, has_results, reads_recorded;
} csv_draft;

/* Starts an error with the line, and the number and name of the role's column. Returns false. */
bool draft_fail_at(const csv_draft *draft, size_t line, column_role role, retecs_error *error);
void draft_free(csv_draft *draft);

void side_columns_find(csv_draft *draft, const table_row *header);
/* Whether a row that did not fail stands for tests that were all skipped. */
bool side_says_skipped(const csv_draft *draft, const table_row *row);
/* Call it once the row's test and cycle have been added. */
bool side_columns_read(csv_draft *draft, const table_row *row, retecs_error *error);
/* Puts the class before each name that several classes share. */
bool side_qualify_names(csv_draft *draft, retecs_error *error);
/* Reorders cycles that are labels, if each has a date. */
void side_order_by_date(csv_draft *draft, uint32_t *cycle_of);

#endif
