/* A table of texts, built cell by cell. A report writes it in whichever format it has. */
#ifndef RETECS_REPORT_TABLE_H
#define RETECS_REPORT_TABLE_H

#include "base/base.h"
#include "study/statistics.h"

enum { MOST_TABLE_COLUMNS = 64 };

/* A number that starts with this mark is set in bold. Plain text shows the mark itself. */
#define BEST_MARK "*"

/* Cells are added row by row, the headings first. */
typedef struct {
    size_t columns;
    size_t count, capacity; /* of the cells */
    char **cells;
    char *caption; /* may be NULL */
    bool failed;   /* memory ran out */
} text_table;

/* Starts a table that has a column for each heading. */
text_table table_with_headings(const char *const *headings, size_t count);
void table_free(text_table *table);

/* Sets the caption. Only LaTeX shows it, because there a table floats away from its heading. */
void table_caption(text_table *table, const char *format, ...) PRINTF_LIKE(2, 3);

/* Each of these adds one cell. */
void table_add(text_table *table, const char *format, ...) PRINTF_LIKE(2, 3);
void table_add_empty(text_table *table);
/* NaN leaves the cell empty. */
void table_add_number(text_table *table, const char *format, double value);
/* The cell has the mean, and its interval if there is one. */
void table_add_estimate(text_table *table, estimate value);

/* Counts the rows, the headings among them. A table that has failed has none. */
size_t table_rows(const text_table *table);
const char *table_text(const text_table *table, size_t row, size_t column);
/* Tells whether a column holds more than numbers. The first always does: it names the rows. */
bool table_column_has_words(const text_table *table, size_t column);

/* Tells whether a cell holds only numbers, or the signs and words that stand among them. */
bool cell_is_number(const char *text);
/* Returns the number after a cell's BEST_MARK, or NULL if the cell is not to be bold. */
const char *cell_bold_number(const char *text);
/* Tells whether a byte is a control character. Markdown and LaTeX write a space in its place. */
bool is_ascii_control(char byte);

#endif
