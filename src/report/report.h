/* A report is written once by its author and comes out as text, Markdown, LaTeX or one
 * self-contained page. */
#ifndef RETECS_REPORT_REPORT_H
#define RETECS_REPORT_REPORT_H

#include <stdio.h>

#include "base/base.h"
#include "report/figure.h"
#include "study/statistics.h"

/* A column of a two-column article holds so many letters of a table's type. */
enum { MOST_TABLE_COLUMNS = 64, COLUMN_LETTERS = 56 };
/* Before a number in a table, it makes that bold where it can be. */
#define BEST_MARK "*"

typedef enum { AS_PLAIN, AS_MARKDOWN, AS_LATEX } typesetting;

typedef struct {
    char *const *cells; /* row by row, the headings first */
    size_t rows, columns;
    const char *caption; /* may be NULL */
    size_t number;       /* among the report's tables, from 1 */
} typeset_cells;

typedef struct {
    FILE *out;
    bool html;
    bool ascii;                /* for text */
    typesetting form;          /* unless it is a page */
    const char *figure_folder; /* if not NULL, figures are written there too */
    size_t figure_count, table_count;
    bool named_engine;    /* LaTeX's reader has been told which one to use */
    retecs_error problem; /* with the first figure that could not be */
    bool failed;          /* memory ran out somewhere */
} report;

void report_begin(report *to, const char *title);
/* False if anything was lost. */
bool report_end(report *to, retecs_error *error);
void report_heading(report *to, int level, const char *text);
/* A heading that says what the next tables are of. LaTeX leaves that to their captions. */
void report_input(report *to, int level, const char *text);
void report_text(report *to, const char *format, ...) PRINTF_LIKE(2, 3);
/* A command line, quoted for a shell. `words` ends with NULL. */
void report_command(report *to, char *const *words);

/* Cells are added row by row, the headings first. */
typedef struct {
    size_t columns, count, capacity;
    char **cells;
    char *caption;
    bool failed;
} text_table;

/* For LaTeX, where a table floats away from its heading. */
void table_caption(text_table *table, const char *format, ...) PRINTF_LIKE(2, 3);
void table_add(text_table *table, const char *format, ...) PRINTF_LIKE(2, 3);
/* NaN leaves the cell empty. */
void table_add_number(text_table *table, const char *format, double value);
void table_add_estimate(text_table *table, estimate value);
/* Writes the table and frees it. */
void report_table(report *to, text_table *table);

void report_figure(report *to, const figure *drawn);
/* These two are for a page and for files only. */
void report_picture(report *to, const figure *drawn);
void report_intervals(report *to, const interval_figure *drawn);

#endif
