/* Rows of a CSV file, parsed by libcsv, from its header on. Title rows, `sep=` lines and blank rows
 * are passed over. */
#ifndef RETECS_IO_CSV_TABLE_H
#define RETECS_IO_CSV_TABLE_H

#include "io/text/source.h"

#define SEPARATOR_MARKS ",;\t|"
enum { MOST_FIELD_BYTES = 1 << 20 };

typedef struct {
    const char *text; /* ends in a NUL, which the row's next cell follows */
    size_t length;
} table_cell;

typedef struct {
    size_t line;
    size_t count, filled; /* all cells, and those up to the last that is not empty */
    const table_cell *cells;
} table_row;

typedef struct {
    void *context;
    /* How well a row would do as the header. The first to reach `good_score` is taken, or else the
     * best. */
    size_t (*score)(void *context, const table_row *row);
    size_t good_score;
    /* Gets the header, then every other row. */
    bool (*take)(void *context, const table_row *row, retecs_error *error);
    char separator; /* 0 to find it; set on return */
} table_reader;

bool table_read(source *in, table_reader *reader, retecs_error *error);

/* table_read on two threads. `take` runs on the caller's, and only after `score` is done with. */
bool table_read_ahead(source *in, table_reader *reader, retecs_error *error);

#endif
