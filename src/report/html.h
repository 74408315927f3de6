/* The parts of one self-contained HTML page. Texts are escaped, so none is taken for markup. */
#ifndef RETECS_REPORT_HTML_H
#define RETECS_REPORT_HTML_H

#include <stdio.h>

#include "report/table.h"

void html_begin(FILE *out, const char *title);
void html_end(FILE *out);
void html_heading(FILE *out, int level, const char *text);
void html_paragraph(FILE *out, const char *text);
void html_table(FILE *out, const text_table *table);
/* Writes a command line, quoted for a shell. `words` ends with NULL. False if memory ran out. */
bool html_command(FILE *out, char *const *words);

#endif
