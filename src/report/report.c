#include "report/report.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

#include "base/strings.h"
#include "io/text/text.h"
#include "report/figure.h"
#include "report/figure_svg.h"

/* ---- Headings, sentences and tables in LaTeX and in Markdown. Whatever a text holds stays text.
 */

/* For the text block of the class `article`, in the tables' type. */
enum {
    LINE_LETTERS = 90,
    COLUMN_GAP = 2,
    LEAST_LETTERS = 10,
    ROWS_ON_A_PAGE = 50,
    MOST_WAITING_TABLES = 16
};

static void write_latex_byte(FILE *out, const char *at) {
    /* Brackets and stars would be taken for the argument of a line break, and a hyphen would join
     * the next. */
    static const char *const commands[128] = {['\\'] = "\\textbackslash{}",
                                              ['~'] = "\\textasciitilde{}",
                                              ['^'] = "\\textasciicircum{}",
                                              ['|'] = "\\textbar{}",
                                              ['<'] = "\\textless{}",
                                              ['>'] = "\\textgreater{}",
                                              ['['] = "{[}",
                                              [']'] = "{]}",
                                              ['*'] = "{*}",
                                              ['`'] = "\\textasciigrave{}",
                                              ['"'] = "\\texttt{\"}"};
    const unsigned char byte = (unsigned char)*at;
    if (byte < COUNT_OF(commands) && commands[byte]) {
        fputs(commands[byte], out);
    } else if (byte == '-' && at[1] == '-') {
        fputs("-{}", out);
    } else {
        fprintf(out, "%s%c", strchr("#$%&_{}", byte) ? "\\" : "", byte);
    }
}

static void typeset_words(FILE *out, typesetting form, const char *text) {
    for (; *text; text++) {
        if ((unsigned char)*text < ' ' || *text == 0x7F) {
            fputc(' ', out);
        } else if (form == AS_MARKDOWN) {
            fprintf(out, "%s%c", strchr("\\`*_[]<>|&#~$", *text) ? "\\" : "", *text);
        } else if (strncmp(text, "±", strlen("±")) == 0) {
            fputs("$\\pm$", out);
            text += strlen("±") - 1;
        } else {
            write_latex_byte(out, text);
        }
    }
}

static void typeset_heading(FILE *out, typesetting form, int level, const char *text) {
    if (form == AS_LATEX) {
        fputs(level <= 2 ? "\\subsection*{" : "\\subsubsection*{", out);
    } else {
        fprintf(out, "%.*s ", level, "######");
    }
    typeset_words(out, form, text);
    fputs(form == AS_LATEX ? "}\n\n" : "\n\n", out);
}

static const char *cell_at(const typeset_cells *table, size_t row, size_t column) {
    return table->cells[row * table->columns + column];
}

/* Numbers, with the signs and the words that stand among them. */
static bool is_number(const char *text) {
    return !text[strspn(text, "0123456789.+-<%± to" BEST_MARK)] || strcmp(text, "baseline") == 0;
}

static bool is_bold(const char *text) {
    return text[0] == BEST_MARK[0] && text[1] >= '0' && text[1] <= '9' && is_number(text);
}

static bool holds_words(const typeset_cells *table, size_t column) {
    for (size_t row = 1; row < table->rows; row++) {
        if (!is_number(cell_at(table, row, column)))
            return true;
    }
    return column == 0;
}

static void write_markdown_table(FILE *out, const typeset_cells *table) {
    for (size_t row = 0; row < table->rows; row++) {
        for (size_t column = 0; column < table->columns; column++) {
            fputs(column ? " | " : "| ", out);
            if (is_bold(cell_at(table, row, column))) {
                fprintf(out, "**%s**", cell_at(table, row, column) + 1);
            } else {
                typeset_words(out, AS_MARKDOWN, cell_at(table, row, column));
            }
        }
        fputs(" |\n", out);
        for (size_t column = 0; !row && column < table->columns; column++)
            fputs(holds_words(table, column) ? "|:---" : "|---:", out);
        if (!row)
            fputs("|\n", out);
    }
    fputc('\n', out);
}

static void write_latex_number(FILE *out, const char *text) {
    for (size_t length; *text; text += length) {
        length = MAX(strcspn(text, "+-"), 1);
        if (strchr("+-", *text)) {
            fprintf(out, "$%c$", *text);
        } else {
            typeset_words(out, AS_LATEX, short_format("%.*s", (int)length, text).text);
        }
    }
}

static size_t column_width(const typeset_cells *table, size_t column) {
    size_t width = 0;
    for (size_t row = 0; row < table->rows; row++)
        width = MAX(width, strlen(cell_at(table, row, column)));
    return width;
}

/* Columns of words wrap where the table would be wider than the line. Returns that share of the
 * line, or 0. */
static double wrapped_width(const typeset_cells *table, size_t column) {
    size_t taken = 0;
    size_t worded = 0;
    for (size_t each = 0; each < table->columns; each++) {
        worded += holds_words(table, each);
        taken += COLUMN_GAP + (holds_words(table, each) ? 0 : column_width(table, each));
    }
    const size_t room =
        MAX((LINE_LETTERS - MIN(taken, LINE_LETTERS)) / MAX(worded, 1), LEAST_LETTERS);
    return holds_words(table, column) && column_width(table, column) > room
               ? (double)room / LINE_LETTERS
               : 0;
}

/* \raggedright takes over the line break, so the last column goes without. */
static void write_latex_row(FILE *out, const typeset_cells *table, const double *wrapped,
                            size_t row) {
    for (size_t column = 0; column < table->columns; column++) {
        if (column)
            fputs(" & ", out);
        if (wrapped[column] > 0 && column + 1 < table->columns)
            fputs("\\raggedright ", out);
        if (is_bold(cell_at(table, row, column))) {
            fprintf(out, "\\textbf{%s}", cell_at(table, row, column) + 1);
        } else if (row && column && is_number(cell_at(table, row, column))) {
            write_latex_number(out, cell_at(table, row, column));
        } else {
            typeset_words(out, AS_LATEX, cell_at(table, row, column));
        }
    }
    fputs(" \\\\\n", out);
}

/* The same for the same experiment, whatever its numbers, and another for any other. */
static void write_label(FILE *out, const typeset_cells *table) {
    uLong sum = crc32_z(0, (const Bytef *)table->caption, strlen(table->caption));
    for (size_t column = 1; column < table->columns; column++) {
        sum = crc32_z(sum, (const Bytef *)cell_at(table, 0, column),
                      strlen(cell_at(table, 0, column)));
    }
    for (size_t row = 0; row < table->rows; row++)
        sum = crc32_z(sum, (const Bytef *)cell_at(table, row, 0), strlen(cell_at(table, row, 0)));
    const short_text run_input =
        short_format("%.*s", (int)MIN(strcspn(table->caption, ".:("), 30), table->caption);
    fprintf(out, "\\label{tab:%zu-%s-%04lx}\n", table->number, slug_of(run_input.text).text,
            sum & 0xFFFF);
}

static void write_latex_part(FILE *out, const typeset_cells *table, size_t first, size_t end) {
    size_t letters = 0;
    for (size_t column = 0; column < table->columns; column++)
        letters += COLUMN_GAP + column_width(table, column);
    /* The starred form spans both columns of an article that has two. */
    const char *const star = letters > COLUMN_LETTERS ? "*" : "";
    fprintf(out, "\\begin{table%s}[!htbp]\n\\centering\n", star);
    if (table->caption) {
        fputs("\\sloppy\\caption{", out);
        typeset_words(out, AS_LATEX, table->caption);
        fputs(first > 1 ? " Continued.}\n" : "}\n", out);
        if (first == 1)
            write_label(out, table);
    }
    fputs("\\smallskip\\scriptsize\\setlength{\\tabcolsep}{3pt}\n\\begin{tabular}{", out);
    double wrapped[MOST_TABLE_COLUMNS] = {0};
    for (size_t column = 0; column < table->columns; column++) {
        wrapped[column] = wrapped_width(table, column);
        if (wrapped[column] > 0) {
            fprintf(out, "p{%.2f\\linewidth}", wrapped[column]);
        } else {
            fputc(holds_words(table, column) ? 'l' : 'r', out);
        }
    }
    fputs("}\n\\toprule\n", out);
    write_latex_row(out, table, wrapped, 0);
    fputs("\\midrule\n", out);
    for (size_t row = first; row < end; row++)
        write_latex_row(out, table, wrapped, row);
    fprintf(out, "\\bottomrule\n\\end{tabular}\n\\end{table%s}\n\n", star);
}

/* LaTeX needs the package booktabs. */
static void typeset_table(FILE *out, typesetting form, const typeset_cells *table) {
    if (form == AS_MARKDOWN) {
        write_markdown_table(out, table);
        return;
    }
    /* LaTeX can hold back only so many floats. */
    for (size_t first = 1; first < table->rows; first += ROWS_ON_A_PAGE) {
        write_latex_part(out, table, first, MIN(first + ROWS_ON_A_PAGE, table->rows));
        if (table->rows - 1 > ROWS_ON_A_PAGE)
            fputs("\\clearpage\n\n", out);
    }
    if (table->number % MOST_WAITING_TABLES == 0)
        fputs("\\clearpage\n\n", out);
}

/* ---- A report is written once by its author and comes out as text, Markdown, LaTeX or one
 * self-contained page. */

enum { TEXT_WIDTH = 100 };

static const char STYLE[] =
    "body{font:15px/1.5 "
    "system-ui,sans-serif;color:#1a1a1a;background:#fff;max-width:1160px;margin:2em auto;padding:0 "
    "1em}"
    "h2{margin-top:2em;border-bottom:1px solid #ccc}p{max-width:50em}"
    "table{border-collapse:collapse;margin:1em 0;font-variant-numeric:tabular-nums;border-top:2px "
    "solid;border-bottom:2px solid}"
    "th{border-bottom:1px solid}td,th{padding:.15em "
    ".7em;text-align:right}td:first-child,th:first-child{text-align:left}"
    "pre{background:#f3f3f3;padding:.7em;white-space:pre-wrap}svg{max-width:100%;height:auto;break-"
    "inside:avoid}";

static void write_element(const report *to, const char *tag, const char *text) {
    fprintf(to->out, "<%s>", tag);
    write_markup(to->out, text);
    fprintf(to->out, "</%s>", tag);
}

void report_begin(report *to, const char *title) {
    if (!to->html)
        return;
    fprintf(to->out,
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta "
            "name=\"viewport\" content=\"width=device-width\"><style>%s</style>",
            STYLE);
    write_element(to, "title", title);
    fputs("</head><body>\n", to->out);
    report_heading(to, 1, title);
}

bool report_end(report *to, retecs_error *error) {
    if (to->html)
        fputs("</body></html>\n", to->out);
    if (to->problem.status && error)
        *error = to->problem;
    return !to->problem.status && (!to->failed || FAIL_MEMORY(error));
}

/* Of the characters beyond ASCII, pdfLaTeX is sure to know only ± and the usual accented letters.
 */
static void name_engine(report *to, const char *text) {
    for (const unsigned char *at = (const unsigned char *)text;
         to->form == AS_LATEX && !to->named_engine && *at; at++) {
        to->named_engine = *at >= 0xC0 && !(*at == 0xC2 && at[1] == 0xB1) &&
                           !(*at == 0xC3 && !strchr("\x90\x9E\xB0\xBE", at[1]));
        if (to->named_engine) {
            fputs("% Some names below need LuaLaTeX or XeLaTeX, with fontspec and a font that has "
                  "their script.\n",
                  to->out);
        }
    }
}

void report_heading(report *to, int level, const char *text) {
    name_engine(to, text);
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

void report_input(report *to, int level, const char *text) {
    if (to->form != AS_LATEX)
        report_heading(to, level, text);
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
    name_engine(to, text);
    if (to->form) {
        typeset_words(to->out, to->form, text);
        fputs("\n\n", to->out);
        return;
    }
    if (to->html)
        write_element(to, "p", text);
    for (char *rest = text; !to->html && rest;) {
        const size_t line =
            strlen(rest) > TEXT_WIDTH ? length_through_last(rest, TEXT_WIDTH, ' ') : 0;
        if (line)
            rest[line - 1] = '\0';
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
    if (!to->html)
        return;
    char *line = NULL;
    size_t size;
    FILE *const out = open_memstream(&line, &size);
    if (out)
        write_command(out, words);
    const bool ok = out && fclose(out) == 0;
    to->failed |= !ok;
    fputs("<pre>", to->out);
    /* Quotes stay as they are, so that the command can be copied from the page's source too. */
    for (char *rest = ok ? line : NULL; rest;) {
        write_markup(to->out, string_split(&rest, '\''));
        if (rest)
            fputc('\'', to->out);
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
    char *text = RESERVE(table->cells, table->capacity, table->count + 1)
                     ? string_vformat(format, arguments)
                     : NULL;
    va_end(arguments);
    if (text)
        table->cells[table->count++] = text;
    table->failed |= !text;
}

void table_add_number(text_table *table, const char *format, double value) {
    table_add(table, "%s", isnan(value) ? "" : short_format(format, value).text);
}

void table_add_estimate(text_table *table, estimate value) {
    if (isnan(value.ci95)) {
        table_add_number(table, "%.3f", value.mean);
    } else {
        table_add(table, "%.3f ± %.3f", value.mean, value.ci95);
    }
}

/* Cells hold settings and numbers, so ± is their only character of two bytes. */
static int cell_width(const report *to, const char *text) {
    int width = to->ascii && strstr(text, "±") ? (int)strlen("+/-") - 1 : 0;
    for (; *text; text++)
        width += (*text & 0xC0) != 0x80; /* a character's later bytes take no room */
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
    for (size_t i = 0; i < count; i++) {
        widths[i % table->columns] =
            MAX(widths[i % table->columns], cell_width(to, table->cells[i]));
    }
    if (to->html)
        fputs("<table>\n", to->out);
    for (size_t i = 0; i < count; i++) {
        const size_t column = i % table->columns;
        if (to->html && column == 0)
            fputs("<tr>", to->out);
        if (to->html && is_bold(table->cells[i])) {
            fprintf(to->out, "<td><b>%s</b></td>", table->cells[i] + 1);
        } else if (to->html) {
            write_element(to, i < table->columns ? "th" : "td", table->cells[i]);
        } else {
            write_text_cell(to, table->cells[i], widths[column], column == 0);
        }
        if (column + 1 == table->columns)
            fputs(to->html ? "</tr>\n" : "\n", to->out);
    }
    fputs(to->html ? "</table>\n" : "\n", to->out);
}

void report_table(report *to, text_table *table) {
    if (table->caption)
        name_engine(to, table->caption);
    for (size_t i = 0; i < table->count; i++)
        name_engine(to, table->cells[i]);
    if (!to->form) {
        write_table(to, table);
    } else if (!table->failed) {
        typeset_table(to->out, to->form,
                      &(typeset_cells){table->cells, table->count / table->columns, table->columns,
                                       table->caption, ++to->table_count});
    }
    to->failed |= table->failed;
    for (size_t i = 0; i < table->count; i++)
        free(table->cells[i]);
    free(table->cells);
    free(table->caption);
}

/* Where the next figure's files go, for the caller to free; NULL if they are not wanted. */
static char *next_stem(report *to, const char *title) {
    if (!to->figure_folder || to->problem.status)
        return NULL;
    if (mkdir(to->figure_folder, 0777) != 0 && errno != EEXIST &&
        !FAIL(&to->problem, "cannot create %s: %s", to->figure_folder, strerror(errno)))
        return NULL;
    char *const stem =
        string_format("%s/%02zu-%s", to->figure_folder, ++to->figure_count, slug_of(title).text);
    to->failed |= !stem;
    return stem;
}

void report_picture(report *to, const figure *drawn) {
    char *const stem = next_stem(to, drawn->title);
    if (stem)
        figure_write_files(stem, drawn, &to->problem);
    free(stem);
    if (to->html)
        figure_write_svg(to->out, drawn);
}

void report_figure(report *to, const figure *drawn) {
    report_picture(to, drawn);
    if (!to->html && !to->form)
        to->failed |= !figure_write_text(to->out, drawn, to->ascii);
}

void report_intervals(report *to, const interval_figure *drawn) {
    char *const stem = next_stem(to, drawn->title);
    if (stem)
        intervals_write_files(stem, drawn, &to->problem);
    free(stem);
    if (to->html)
        intervals_write_svg(to->out, drawn);
}
