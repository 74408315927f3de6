/* What only the whole file can settle: the encoding, the decimal mark, the order of dates and of
 * cycles. */
#ifndef RETECS_IO_CSV_HISTORY_FINISH_H
#define RETECS_IO_CSV_HISTORY_FINISH_H

#include "io/csv/draft.h"

/* Settles the conventions and moves the rows into the data set's history. */
bool draft_finish(csv_draft *draft, retecs_error *error);

#endif
