#include "report/typeset.h"

#include <string.h>
#include <zlib.h>

#include "io/text/text.h"

/* For the text block of the class `article`, in the tables' type. */
enum { LINE_LETTERS = 90, COLUMN_GAP = 2, LEAST_LETTERS = 10, ROWS_ON_A_PAGE = 50, MOST_WAITING_TABLES = 16 };

static void write_latex_byte(FILE *out, const char *at) {
    /* Brackets and stars would be taken for the argument of a line break, and a hyphen would join the next. */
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
    if (byte < COUNT_OF(commands) && commands[byte])
        fputs(commands[byte], out);
    else if (byte == '-' && at[1] == '-')
        fputs("-{}", out);
    else
        fprintf(out, "%s%c", strchr("#$%&_{}", byte) ? "\\" : "", byte);
}

void typeset_words(FILE *out, typesetting form, const char *text) {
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

void typeset_heading(FILE *out, typesetting form, int level, const char *text) {
    if (form == AS_LATEX)
        fputs(level <= 2 ? "\\subsection*{" : "\\subsubsection*{", out);
    else
        fprintf(out, "%.*s ", level, "######");
    typeset_words(out, form, text);
    fputs(form == AS_LATEX ? "}\n\n" : "\n\n", out);
}

static const char *cell_at(const typeset_cells *table, size_t row, size_t column) {
    return table->cells[row * table->columns + column];
}

/* Numbers, with the signs and the words that stand among them. */
static bool is_number(const char *text) {
    return !text[strspn(text, "0123456789.+-<%± to")] || strcmp(text, "baseline") == 0;
}

static bool holds_words(const typeset_cells *table, size_t column) {
    for (size_t row = 1; row < table->rows; row++)
        if (!is_number(cell_at(table, row, column))) return true;
    return column == 0;
}

static void write_markdown_table(FILE *out, const typeset_cells *table) {
    for (size_t row = 0; row < table->rows; row++) {
        for (size_t column = 0; column < table->columns; column++) {
            fputs(column ? " | " : "| ", out);
            typeset_words(out, AS_MARKDOWN, cell_at(table, row, column));
        }
        fputs(" |\n", out);
        for (size_t column = 0; !row && column < table->columns; column++)
            fputs(holds_words(table, column) ? "|:---" : "|---:", out);
        if (!row) fputs("|\n", out);
    }
    fputc('\n', out);
}

static void write_latex_number(FILE *out, const char *text) {
    for (size_t length; *text; text += length) {
        length = MAX(strcspn(text, "+-"), 1);
        if (strchr("+-", *text))
            fprintf(out, "$%c$", *text);
        else
            typeset_words(out, AS_LATEX, short_format("%.*s", (int)length, text).text);
    }
}

static size_t column_width(const typeset_cells *table, size_t column) {
    size_t width = 0;
    for (size_t row = 0; row < table->rows; row++) width = MAX(width, strlen(cell_at(table, row, column)));
    return width;
}

/* Columns of words wrap where the table would be wider than the line. Returns that share of the line, or 0. */
static double wrapped_width(const typeset_cells *table, size_t column) {
    size_t taken = 0, worded = 0;
    for (size_t each = 0; each < table->columns; each++) {
        worded += holds_words(table, each);
        taken += COLUMN_GAP + (holds_words(table, each) ? 0 : column_width(table, each));
    }
    const size_t room = MAX((LINE_LETTERS - MIN(taken, LINE_LETTERS)) / MAX(worded, 1), LEAST_LETTERS);
    return holds_words(table, column) && column_width(table, column) > room ? (double)room / LINE_LETTERS : 0;
}

/* \raggedright takes over the line break, so the last column goes without. */
static void write_latex_row(FILE *out, const typeset_cells *table, const double *wrapped, size_t row) {
    for (size_t column = 0; column < table->columns; column++) {
        if (column) fputs(" & ", out);
        if (wrapped[column] > 0 && column + 1 < table->columns) fputs("\\raggedright ", out);
        if (row && column && is_number(cell_at(table, row, column)))
            write_latex_number(out, cell_at(table, row, column));
        else
            typeset_words(out, AS_LATEX, cell_at(table, row, column));
    }
    fputs(" \\\\\n", out);
}

/* The same for the same experiment, whatever its numbers, and another for any other. */
static void write_label(FILE *out, const typeset_cells *table) {
    uLong sum = crc32_z(0, (const Bytef *)table->caption, strlen(table->caption));
    for (size_t row = 0; row < table->rows; row++)
        sum = crc32_z(sum, (const Bytef *)cell_at(table, row, 0), strlen(cell_at(table, row, 0)));
    const short_text subject = short_format("%.*s", (int)MIN(strcspn(table->caption, ".:("), 30), table->caption);
    fprintf(out, "\\label{tab:%zu-%s-%04lx}\n", table->number, slug_of(subject.text).text, sum & 0xFFFF);
}

static void write_latex_part(FILE *out, const typeset_cells *table, size_t first, size_t end) {
    fputs("\\begin{table}[!htbp]\n\\centering\n", out);
    if (table->caption) {
        fputs("\\sloppy\\caption{", out);
        typeset_words(out, AS_LATEX, table->caption);
        fputs(first > 1 ? " Continued.}\n" : "}\n", out);
        if (first == 1) write_label(out, table);
    }
    fputs("\\smallskip\\scriptsize\\setlength{\\tabcolsep}{3pt}\n\\begin{tabular}{", out);
    double wrapped[MOST_TABLE_COLUMNS] = {0};
    for (size_t column = 0; column < table->columns; column++) {
        wrapped[column] = wrapped_width(table, column);
        if (wrapped[column] > 0)
            fprintf(out, "p{%.2f\\linewidth}", wrapped[column]);
        else
            fputc(holds_words(table, column) ? 'l' : 'r', out);
    }
    fputs("}\n\\toprule\n", out);
    write_latex_row(out, table, wrapped, 0);
    fputs("\\midrule\n", out);
    for (size_t row = first; row < end; row++) write_latex_row(out, table, wrapped, row);
    fputs("\\bottomrule\n\\end{tabular}\n\\end{table}\n\n", out);
}

void typeset_table(FILE *out, typesetting form, const typeset_cells *table) {
    if (form == AS_MARKDOWN) {
        write_markdown_table(out, table);
        return;
    }
    /* LaTeX can hold back only so many floats. */
    for (size_t first = 1; first < table->rows; first += ROWS_ON_A_PAGE) {
        write_latex_part(out, table, first, MIN(first + ROWS_ON_A_PAGE, table->rows));
        if (table->rows - 1 > ROWS_ON_A_PAGE) fputs("\\clearpage\n\n", out);
    }
    if (table->number % MOST_WAITING_TABLES == 0) fputs("\\clearpage\n\n", out);
}
