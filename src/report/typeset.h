/* Headings, sentences and tables in LaTeX and in Markdown. Whatever a text holds stays text. */
#ifndef RETECS_REPORT_TYPESET_H
#define RETECS_REPORT_TYPESET_H

#include <stdio.h>

#include "base/base.h"

typedef enum { AS_PLAIN, AS_MARKDOWN, AS_LATEX } typesetting;

void typeset_words(FILE *out, typesetting form, const char *text);
void typeset_heading(FILE *out, typesetting form, int level, const char *text);
/* The cells row by row, the headings first. LaTeX needs the package booktabs. */
void typeset_table(FILE *out, typesetting form, char *const *cells, size_t count, size_t columns);

#endif
