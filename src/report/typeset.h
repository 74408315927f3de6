/* Headings, sentences and tables in LaTeX and in Markdown. Whatever a text holds stays text. */
#ifndef RETECS_REPORT_TYPESET_H
#define RETECS_REPORT_TYPESET_H

#include <stdio.h>

#include "base/base.h"

enum { MOST_TABLE_COLUMNS = 16 };

typedef enum { AS_PLAIN, AS_MARKDOWN, AS_LATEX } typesetting;

void typeset_words(FILE *out, typesetting form, const char *text);
void typeset_heading(FILE *out, typesetting form, int level, const char *text);

typedef struct {
    char *const *cells; /* row by row, the headings first */
    size_t rows, columns;
    const char *caption; /* may be NULL */
    size_t number;       /* among the report's tables, from 1 */
} typeset_cells;

/* LaTeX needs the package booktabs. */
void typeset_table(FILE *out, typesetting form, const typeset_cells *table);

#endif
