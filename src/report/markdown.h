/* Headings, paragraphs and tables in Markdown. Texts are escaped, so none is taken for markup. */
#ifndef RETECS_REPORT_MARKDOWN_H
#define RETECS_REPORT_MARKDOWN_H

#include <stdio.h>

#include "report/table.h"

void markdown_heading(FILE *out, int level, const char *text);
void markdown_paragraph(FILE *out, const char *text);
void markdown_table(FILE *out, const text_table *table);

#endif
