/* Headings, paragraphs and tables in LaTeX. Texts are escaped, so none is taken for a command. */
#ifndef RETECS_REPORT_LATEX_H
#define RETECS_REPORT_LATEX_H

#include <stdio.h>

#include "report/table.h"

/* How many letters of a table's type fit across one column of a two-column article. */
enum { COLUMN_LETTERS = 56 };

void latex_heading(FILE *out, int level, const char *text);
void latex_paragraph(FILE *out, const char *text);
/* Writes a table as a float, or as several if it is long. The document needs the package booktabs.
 * `number` is the table's place among those of the report, from 1. */
void latex_table(FILE *out, const text_table *table, size_t number);

/* Tells whether a text has a character that pdfLaTeX may not know. Beyond ASCII, it is sure to know
 * only ± and the usual accented letters. */
bool latex_needs_unicode_engine(const char *text);

#endif
