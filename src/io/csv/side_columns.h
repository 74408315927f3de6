/* Columns without a role that still correct a history: a test's class, a cycle's date, and a count
 * of skips. */
#ifndef RETECS_IO_CSV_SIDE_COLUMNS_H
#define RETECS_IO_CSV_SIDE_COLUMNS_H

#include "io/csv/draft.h"

/* Looks for them in the header, once the roles have their columns. */
void side_columns_find(csv_draft *draft, const table_row *header);
/* Whether a row that did not fail stands for tests that were all skipped. */
bool side_says_skipped(const csv_draft *draft, const table_row *row);
/* Reads a row's class and date. Call it once the row's test and cycle have been added. */
bool side_columns_read(csv_draft *draft, const table_row *row, retecs_error *error);
/* Puts the class before each name that several classes share. */
bool side_qualify_names(csv_draft *draft, retecs_error *error);
/* Reorders cycles that are labels by their dates, if each has one. */
void side_order_by_date(csv_draft *draft, uint32_t *cycle_of);

#endif
