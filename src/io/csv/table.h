/* Rows of a CSV file, parsed by libcsv, from its header on. Title rows, `sep=` lines and blank rows
 * are passed over. */
#ifndef RETECS_IO_CSV_TABLE_H
#define RETECS_IO_CSV_TABLE_H

#include "io/text/source.h"

#define SEPARATOR_MARKS ",;\t|"
/* In UTF-8. Spreadsheets put it where a person sees a space. */
#define NO_BREAK_SPACE "\xC2\xA0"
enum { NO_BREAK_SPACE_BYTES = sizeof NO_BREAK_SPACE - 1 };
enum { MOST_FIELD_BYTES = 1 << 20 };

typedef struct {
    const char *text; /* ends in a NUL, which the row's next cell follows */
    size_t length;
} table_cell;

typedef struct {
    size_t line;
    size_t count;  /* all its cells */
    size_t filled; /* the cells up to the last one that is not empty */
    const table_cell *cells;
} table_row;

typedef struct {
    void *context;
    /* Says how well a row would do as the header. The first row to reach `good_score` is taken, or
     * else the best. */
    size_t (*score)(void *context, const table_row *row);
    size_t good_score;
    /* Gets the header, and then each row below it. */
    bool (*take)(void *context, const table_row *row, retecs_error *error);
    char separator; /* 0 to have it found; on return, the one that was used */
} table_reader;

/* Finds the header, and hands it and the rows below it to the reader. */
bool table_read(source *in, table_reader *reader, retecs_error *error);

/* Points cells whose lengths are known at their texts, which stand one after another in `text`,
 * each ending in a NUL. */
static inline void table_cells_point_into(table_cell *cells, size_t count, const char *text) {
    for (size_t i = 0; i < count; i++) {
        cells[i].text = text;
        text += cells[i].length + 1;
    }
}

#endif
