/* Headings, paragraphs and tables as plain text, for a terminal. With `ascii`, ± becomes +/-. */
#ifndef RETECS_REPORT_PLAIN_H
#define RETECS_REPORT_PLAIN_H

#include <stdio.h>

#include "report/table.h"

void plain_heading(FILE *out, int level, const char *text);
/* Writes a paragraph, wrapped at spaces. It cuts `text` into its lines in doing so. */
void plain_paragraph(FILE *out, char *text, bool ascii);
void plain_table(FILE *out, const text_table *table, bool ascii);

#endif
