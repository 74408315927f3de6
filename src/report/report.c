#include "report/report.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/strings.h"
#include "io/text/text.h"
#include "report/figure_files.h"
#include "report/figure_svg.h"
#include "report/figure_text.h"

enum { TEXT_WIDTH = 100 };

static const char STYLE[] =
    "body{font:15px/1.5 system-ui,sans-serif;color:#1a1a1a;background:#fff;max-width:1160px;margin:2em auto;padding:0 "
    "1em}"
    "h2{margin-top:2em;border-bottom:1px solid #ccc}p{max-width:50em}"
    "table{border-collapse:collapse;margin:1em 0;font-variant-numeric:tabular-nums;border-top:2px "
    "solid;border-bottom:2px solid}"
    "th{border-bottom:1px solid}td,th{padding:.15em "
    ".7em;text-align:right}td:first-child,th:first-child{text-align:left}"
    "pre{background:#f3f3f3;padding:.7em;white-space:pre-wrap}svg{max-width:100%;height:auto;break-inside:avoid}";

static void write_element(const report *to, const char *tag, const char *text) {
    fprintf(to->out, "<%s>", tag);
    write_markup(to->out, text);
    fprintf(to->out, "</%s>", tag);
}

void report_begin(report *to, const char *title) {
    if (!to->html) return;
    fprintf(to->out,
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" "
            "content=\"width=device-width\"><style>%s</style>",
            STYLE);
    write_element(to, "title", title);
    fputs("</head><body>\n", to->out);
    report_heading(to, 1, title);
}

bool report_end(report *to, retecs_error *error) {
    if (to->html) fputs("</body></html>\n", to->out);
    if (to->problem.status && error) *error = to->problem;
    return !to->problem.status && (!to->failed || FAIL_MEMORY(error));
}

void report_heading(report *to, int level, const char *text) {
    if (to->form) {
        typeset_heading(to->out, to->form, level, text);
        return;
    }
    if (to->html) {
        write_element(to, short_format("h%d", level).text, text);
    } else {
        fputs(level <= 2 ? "== " : "-- ", to->out);
        write_plain(to->out, text);
        fputc('\n', to->out);
    }
    fputc('\n', to->out);
}

void report_subject(report *to, int level, const char *text) {
    if (to->form != AS_LATEX) report_heading(to, level, text);
}

/* In ASCII, ± is spelled out. */
static void write_words(const report *to, const char *text) {
    for (const char *sign; to->ascii && (sign = strstr(text, "±")); text = sign + strlen("±")) {
        char before[4096];
        snprintf(before, sizeof before, "%.*s+/-", (int)(sign - text), text);
        write_plain(to->out, before);
    }
    write_plain(to->out, text);
}

void report_text(report *to, const char *format, ...) {
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (to->form) {
        typeset_words(to->out, to->form, text);
        fputs("\n\n", to->out);
        return;
    }
    if (to->html) write_element(to, "p", text);
    for (char *rest = text; !to->html && rest;) {
        const size_t line = strlen(rest) > TEXT_WIDTH ? length_through_last(rest, TEXT_WIDTH, ' ') : 0;
        if (line) rest[line - 1] = '\0';
        write_words(to, rest);
        fputc('\n', to->out);
        rest = line ? rest + line : NULL;
    }
    fputc('\n', to->out);
}

static void write_command(FILE *out, char *const *words) {
    fputs("retecs", out);
    for (words++; *words; words++) {
        /* The number of threads changes no result, so it does not change the page. */
        if (strncmp(*words, "--jobs", strlen("--jobs")) == 0) {
            words += !strchr(*words, '=') && words[1];
            continue;
        }
        fputc(' ', out);
        write_shell_word(out, *words);
    }
}

void report_command(report *to, char *const *words) {
    if (!to->html) return;
    char *line = NULL;
    size_t size;
    FILE *const out = open_memstream(&line, &size);
    if (out) write_command(out, words);
    const bool ok = out && fclose(out) == 0;
    to->failed |= !ok;
    fputs("<pre>", to->out);
    /* Quotes stay as they are, so that the command can be copied from the page's source too. */
    for (char *rest = ok ? line : NULL; rest;) {
        write_markup(to->out, string_split(&rest, '\''));
        if (rest) fputc('\'', to->out);
    }
    fputs("</pre>\n", to->out);
    free(line);
}

void table_caption(text_table *table, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    table->caption = string_vformat(format, arguments);
    va_end(arguments);
    table->failed |= !table->caption;
}

void table_add(text_table *table, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = RESERVE(table->cells, table->capacity, table->count + 1) ? string_vformat(format, arguments) : NULL;
    va_end(arguments);
    if (text) table->cells[table->count++] = text;
    table->failed |= !text;
}

void table_add_number(text_table *table, const char *format, double value) {
    table_add(table, "%s", isnan(value) ? "" : short_format(format, value).text);
}

void table_add_estimate(text_table *table, estimate value) {
    if (isnan(value.ci95))
        table_add_number(table, "%.3f", value.mean);
    else
        table_add(table, "%.3f ± %.3f", value.mean, value.ci95);
}

/* Cells hold settings and numbers, so ± is their only character of two bytes. */
static int cell_width(const report *to, const char *text) {
    int width = to->ascii && strstr(text, "±") ? (int)strlen("+/-") - 1 : 0;
    for (; *text; text++) width += (*text & 0xC0) != 0x80; /* a character's later bytes take no room */
    return width;
}

static void write_text_cell(const report *to, const char *text, int width, bool first) {
    const int padding = width - cell_width(to, text);
    fprintf(to->out, "%*s", first ? 0 : padding + 2, "");
    write_words(to, text);
    fprintf(to->out, "%*s", first ? padding : 0, "");
}

static void write_table(const report *to, const text_table *table) {
    int widths[MOST_TABLE_COLUMNS] = {0};
    const size_t count = table->failed ? 0 : table->count;
    for (size_t i = 0; i < count; i++)
        widths[i % table->columns] = MAX(widths[i % table->columns], cell_width(to, table->cells[i]));
    if (to->html) fputs("<table>\n", to->out);
    for (size_t i = 0; i < count; i++) {
        const size_t column = i % table->columns;
        if (to->html && column == 0) fputs("<tr>", to->out);
        if (to->html)
            write_element(to, i < table->columns ? "th" : "td", table->cells[i]);
        else
            write_text_cell(to, table->cells[i], widths[column], column == 0);
        if (column + 1 == table->columns) fputs(to->html ? "</tr>\n" : "\n", to->out);
    }
    fputs(to->html ? "</table>\n" : "\n", to->out);
}

void report_table(report *to, text_table *table) {
    if (!to->form)
        write_table(to, table);
    else if (!table->failed)
        typeset_table(to->out, to->form,
                      &(typeset_cells){table->cells, table->count / table->columns, table->columns, table->caption,
                                       ++to->table_count});
    to->failed |= table->failed;
    for (size_t i = 0; i < table->count; i++) free(table->cells[i]);
    free(table->cells);
    free(table->caption);
}

/* Where the next figure's files go, for the caller to free; NULL if they are not wanted. */
static char *next_stem(report *to, const char *title) {
    if (!to->figure_folder || to->problem.status) return NULL;
    if (mkdir(to->figure_folder, 0777) != 0 && errno != EEXIST &&
        !FAIL(&to->problem, "cannot create %s: %s", to->figure_folder, strerror(errno)))
        return NULL;
    char *const stem = string_format("%s/%02zu-%s", to->figure_folder, ++to->figure_count, slug_of(title).text);
    to->failed |= !stem;
    return stem;
}

void report_picture(report *to, const figure *drawn) {
    char *const stem = next_stem(to, drawn->title);
    if (stem) figure_write_files(stem, drawn, &to->problem);
    free(stem);
    if (to->html) figure_write_svg(to->out, drawn);
}

void report_figure(report *to, const figure *drawn) {
    report_picture(to, drawn);
    if (!to->html && !to->form) to->failed |= !figure_write_text(to->out, drawn, to->ascii);
}

void report_intervals(report *to, const interval_figure *drawn) {
    char *const stem = next_stem(to, drawn->title);
    if (stem) intervals_write_files(stem, drawn, &to->problem);
    free(stem);
    if (to->html) intervals_write_svg(to->out, drawn);
}
