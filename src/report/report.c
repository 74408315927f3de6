#include "report/report.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/strings.h"
#include "io/text/text.h"
#include "report/figure_svg.h"
#include "report/figure_text.h"
#include "report/html.h"
#include "report/latex.h"
#include "report/markdown.h"
#include "report/plain.h"

bool report_is_typeset(const report *to) {
    return to->form != AS_PLAIN;
}

bool report_is_plain(const report *to) {
    return to->form == AS_PLAIN && !to->html;
}

void report_begin(report *to, const char *title) {
    if (!to->html)
        return;
    html_begin(to->out, title);
    report_heading(to, 1, title);
}

bool report_end(report *to, retecs_error *error) {
    if (to->html)
        html_end(to->out);
    if (to->problem.status) {
        if (error)
            *error = to->problem;
        return false;
    }
    if (to->failed)
        return FAIL_MEMORY(error);
    return true;
}

/* LaTeX gets one comment, before the first text that pdfLaTeX may be unable to set. */
static void warn_about_engine(report *to, const char *text) {
    if (to->form != AS_LATEX || to->warned_about_engine)
        return;
    if (!latex_needs_unicode_engine(text))
        return;
    fputs("% Some names below need LuaLaTeX or XeLaTeX, with fontspec and a font that has "
          "their script.\n",
          to->out);
    to->warned_about_engine = true;
}

void report_heading(report *to, int level, const char *text) {
    warn_about_engine(to, text);
    if (to->form == AS_LATEX) {
        latex_heading(to->out, level, text);
    } else if (to->form == AS_MARKDOWN) {
        markdown_heading(to->out, level, text);
    } else if (to->html) {
        html_heading(to->out, level, text);
    } else {
        plain_heading(to->out, level, text);
    }
}

void report_tables_heading(report *to, int level, const char *text) {
    if (to->form != AS_LATEX)
        report_heading(to, level, text);
}

void report_text(report *to, const char *format, ...) {
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    warn_about_engine(to, text);
    if (to->form == AS_LATEX) {
        latex_paragraph(to->out, text);
    } else if (to->form == AS_MARKDOWN) {
        markdown_paragraph(to->out, text);
    } else if (to->html) {
        html_paragraph(to->out, text);
    } else {
        plain_paragraph(to->out, text, to->ascii);
    }
}

void report_command(report *to, char *const *words) {
    if (!to->html)
        return;
    if (!html_command(to->out, words))
        to->failed = true;
}

static void write_table(report *to, const text_table *table) {
    if (report_is_typeset(to) && table->failed)
        return;
    if (to->form == AS_LATEX) {
        to->table_count++;
        latex_table(to->out, table, to->table_count);
    } else if (to->form == AS_MARKDOWN) {
        markdown_table(to->out, table);
    } else if (to->html) {
        html_table(to->out, table);
    } else {
        plain_table(to->out, table, to->ascii);
    }
}

void report_table(report *to, text_table *table) {
    if (table->caption)
        warn_about_engine(to, table->caption);
    for (size_t i = 0; i < table->count; i++)
        warn_about_engine(to, table->cells[i]);

    write_table(to, table);
    if (table->failed)
        to->failed = true;
    table_free(table);
}

/* Returns the path of the next figure's files, without an ending, for the caller to free. It is
 * NULL if they are not wanted, or cannot be written. */
static char *next_figure_stem(report *to, const char *title) {
    const char *const folder = to->figure_folder;
    if (!folder || to->problem.status)
        return NULL;
    if (mkdir(folder, 0777) != 0 && errno != EEXIST) {
        error_set(&to->problem, RETECS_BAD_DATA, "cannot create %s: %s", folder, strerror(errno));
        return NULL;
    }

    to->figure_count++;
    char *const stem = string_format("%s/%02zu-%s", folder, to->figure_count, slug_of(title).text);
    if (!stem)
        to->failed = true;
    return stem;
}

void report_picture(report *to, const figure *drawn) {
    char *const stem = next_figure_stem(to, drawn->title);
    if (stem)
        figure_write_files(stem, drawn, &to->problem);
    free(stem);
    if (to->html)
        figure_write_svg(to->out, drawn);
}

void report_intervals(report *to, const interval_figure *drawn) {
    char *const stem = next_figure_stem(to, drawn->title);
    if (stem)
        intervals_write_files(stem, drawn, &to->problem);
    free(stem);
    if (to->html)
        intervals_write_svg(to->out, drawn);
}

void report_figure(report *to, const figure *drawn) {
    report_picture(to, drawn);
    if (!report_is_plain(to))
        return;
    if (!figure_write_text(to->out, drawn, to->ascii))
        to->failed = true;
}
