/* A report is described once, as headings, paragraphs, tables and figures. It comes out as plain
 * text, Markdown, LaTeX or one self-contained HTML page. */
#ifndef RETECS_REPORT_REPORT_H
#define RETECS_REPORT_REPORT_H

#include <stdio.h>

#include "base/base.h"
#include "report/figure.h"
#include "report/interval_figure.h"
#include "report/table.h"

typedef enum { AS_PLAIN, AS_MARKDOWN, AS_LATEX } typesetting;

typedef struct {
    FILE *out;
    bool html;
    bool ascii;                /* plain text keeps to ASCII */
    typesetting form;          /* AS_PLAIN for an HTML page */
    const char *figure_folder; /* if not NULL, figures are written there too */

    size_t figure_count;      /* written to that folder so far */
    size_t table_count;       /* written as LaTeX so far */
    bool warned_about_engine; /* a comment has said that pdfLaTeX will not do */
    retecs_error problem;     /* why a figure could not be written; no more are tried after it */
    bool failed;              /* memory ran out somewhere */
} report;

/* Tells whether the report is Markdown or LaTeX, which are meant for a paper. */
bool report_is_typeset(const report *to);
/* Tells whether the report is plain text, which is meant for a terminal. */
bool report_is_plain(const report *to);

/* Starts the report. Only an HTML page shows the title. */
void report_begin(report *to, const char *title);
/* Ends the report. False if any part of it could not be written. */
bool report_end(report *to, retecs_error *error);

void report_heading(report *to, int level, const char *text);
/* Writes a heading that says what the next tables are of. LaTeX leaves that to their captions. */
void report_tables_heading(report *to, int level, const char *text);
/* Writes a paragraph. */
void report_text(report *to, const char *format, ...) PRINTF_LIKE(2, 3);
/* Writes a command line, quoted for a shell, on an HTML page only. `words` ends with NULL. */
void report_command(report *to, char *const *words);
/* Writes the table and frees it. */
void report_table(report *to, text_table *table);

/* These two draw a figure on an HTML page, and in the folder of figures. */
void report_picture(report *to, const figure *drawn);
void report_intervals(report *to, const interval_figure *drawn);
/* Does as report_picture does, and draws the figure in plain text too. */
void report_figure(report *to, const figure *drawn);

#endif
