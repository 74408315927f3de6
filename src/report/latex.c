#include "report/latex.h"

#include <string.h>
#include <zlib.h>

#include "io/text/text.h"

/* These sizes suit the text block of the class `article`, in the tables' type. */
enum {
    LINE_LETTERS = 90,
    COLUMN_GAP = 2,             /* in letters */
    LEAST_WRAPPED_LETTERS = 10, /* no column is wrapped to less */
    ROWS_ON_A_PAGE = 50,
};

/* LaTeX can hold back only so many floats, so they are flushed after this many tables. */
enum { MOST_WAITING_TABLES = 16 };

/* A label takes at most this much from the start of the caption. */
enum { LABEL_LETTERS = 30 };

/* Brackets and stars are braced, or they would be taken for the argument of a line break. */
static const char *const REPLACEMENTS[128] = {
    ['\\'] = "\\textbackslash{}",
    ['~'] = "\\textasciitilde{}",
    ['^'] = "\\textasciicircum{}",
    ['|'] = "\\textbar{}",
    ['<'] = "\\textless{}",
    ['>'] = "\\textgreater{}",
    ['['] = "{[}",
    [']'] = "{]}",
    ['*'] = "{*}",
    ['`'] = "\\textasciigrave{}",
    ['"'] = "\\texttt{\"}",
};

static void write_first_byte(FILE *out, const char *text) {
    const unsigned char byte = (unsigned char)text[0];
    if (is_ascii_control(text[0])) {
        fputc(' ', out);
    } else if (byte < COUNT_OF(REPLACEMENTS) && REPLACEMENTS[byte]) {
        fputs(REPLACEMENTS[byte], out);
    } else if (byte == '-' && text[1] == '-') {
        fputs("-{}", out); /* two hyphens would join into a dash */
    } else if (strchr("#$%&_{}", byte)) {
        fprintf(out, "\\%c", byte);
    } else {
        fputc(byte, out);
    }
}

static void write_escaped(FILE *out, const char *text) {
    while (*text) {
        if (strncmp(text, "±", strlen("±")) == 0) {
            fputs("$\\pm$", out);
            text += strlen("±");
        } else {
            write_first_byte(out, text);
            text++;
        }
    }
}

void latex_heading(FILE *out, int level, const char *text) {
    fputs(level <= 2 ? "\\subsection*{" : "\\subsubsection*{", out);
    write_escaped(out, text);
    fputs("}\n\n", out);
}

void latex_paragraph(FILE *out, const char *text) {
    write_escaped(out, text);
    fputs("\n\n", out);
}

/* Signs are set as mathematics, so that a minus is not a hyphen. */
static void write_number(FILE *out, const char *text) {
    while (*text) {
        const size_t before_sign = strcspn(text, "+-");
        if (before_sign) {
            write_escaped(out, short_format("%.*s", (int)before_sign, text).text);
            text += before_sign;
        } else {
            fprintf(out, "$%c$", *text);
            text++;
        }
    }
}

static size_t column_letters(const text_table *table, size_t column) {
    size_t letters = 0;
    for (size_t row = 0; row < table_rows(table); row++) {
        const size_t length = strlen(table_text(table, row, column));
        letters = MAX(letters, length);
    }
    return letters;
}

static size_t table_letters(const text_table *table) {
    size_t letters = 0;
    for (size_t column = 0; column < table->columns; column++)
        letters += COLUMN_GAP + column_letters(table, column);
    return letters;
}

/* The columns of words share equally what the numbers and the gaps leave of the line. */
static size_t room_for_words(const text_table *table) {
    size_t taken = 0;
    size_t word_columns = 0;
    for (size_t column = 0; column < table->columns; column++) {
        taken += COLUMN_GAP;
        if (table_column_has_words(table, column)) {
            word_columns++;
        } else {
            taken += column_letters(table, column);
        }
    }
    const size_t spare = LINE_LETTERS - MIN(taken, LINE_LETTERS);
    const size_t room = spare / MAX(word_columns, 1);
    return MAX(room, LEAST_WRAPPED_LETTERS);
}

/* Writes how each column is aligned. A column of words that is wider than its room is wrapped, and
 * is marked in `wraps`. */
static void write_column_types(FILE *out, const text_table *table, bool *wraps) {
    const size_t room = room_for_words(table);
    for (size_t column = 0; column < table->columns; column++) {
        const bool has_words = table_column_has_words(table, column);
        wraps[column] = has_words && column_letters(table, column) > room;
        if (wraps[column]) {
            fprintf(out, "p{%.2f\\linewidth}", (double)room / LINE_LETTERS);
        } else {
            fputc(has_words ? 'l' : 'r', out);
        }
    }
}

static void write_cell(FILE *out, const text_table *table, size_t row, size_t column) {
    const char *const text = table_text(table, row, column);
    const char *const bold = cell_bold_number(text);
    const bool is_heading = row == 0 || column == 0;
    if (bold) {
        fprintf(out, "\\textbf{%s}", bold);
    } else if (!is_heading && cell_is_number(text)) {
        write_number(out, text);
    } else {
        write_escaped(out, text);
    }
}

static void write_row(FILE *out, const text_table *table, const bool *wraps, size_t row) {
    for (size_t column = 0; column < table->columns; column++) {
        if (column)
            fputs(" & ", out);
        /* \raggedright redefines the line break that ends a row, so the last column has none. */
        if (wraps[column] && column + 1 < table->columns)
            fputs("\\raggedright ", out);
        write_cell(out, table, row, column);
    }
    fputs(" \\\\\n", out);
}

static uLong add_to_checksum(uLong checksum, const char *text) {
    return crc32_z(checksum, (const Bytef *)text, strlen(text));
}

/* The label depends on the caption and the headings, and not on the numbers. So it stays the same
 * when an experiment is repeated, and differs between experiments. */
static void write_label(FILE *out, const text_table *table, size_t number) {
    uLong checksum = add_to_checksum(0, table->caption);
    for (size_t column = 1; column < table->columns; column++)
        checksum = add_to_checksum(checksum, table_text(table, 0, column));
    for (size_t row = 0; row < table_rows(table); row++)
        checksum = add_to_checksum(checksum, table_text(table, row, 0));

    const size_t phrase_length = strcspn(table->caption, ".:(");
    const short_text phrase =
        short_format("%.*s", (int)MIN(phrase_length, LABEL_LETTERS), table->caption);
    fprintf(out, "\\label{tab:%zu-%s-%04lx}\n", number, slug_of(phrase.text).text,
            checksum & 0xFFFF);
}

static void write_caption(FILE *out, const text_table *table, size_t number, bool is_continued) {
    fputs("\\sloppy\\caption{", out);
    write_escaped(out, table->caption);
    if (is_continued) {
        fputs(" Continued.}\n", out);
        return;
    }
    fputs("}\n", out);
    write_label(out, table, number);
}

/* Writes the headings, and the rows from `first` to before `end`. */
static void write_tabular(FILE *out, const text_table *table, size_t first, size_t end) {
    bool wraps[MOST_TABLE_COLUMNS] = {0};
    fputs("\\smallskip\\scriptsize\\setlength{\\tabcolsep}{3pt}\n\\begin{tabular}{", out);
    write_column_types(out, table, wraps);
    fputs("}\n\\toprule\n", out);
    write_row(out, table, wraps, 0);
    fputs("\\midrule\n", out);
    for (size_t row = first; row < end; row++)
        write_row(out, table, wraps, row);
    fputs("\\bottomrule\n\\end{tabular}\n", out);
}

void latex_table(FILE *out, const text_table *table, size_t number) {
    const size_t rows = table_rows(table);
    const bool has_several_pages = rows - 1 > ROWS_ON_A_PAGE;
    /* The starred form spans both columns of an article that has two. */
    const char *const star = table_letters(table) > COLUMN_LETTERS ? "*" : "";

    for (size_t first = 1; first < rows; first += ROWS_ON_A_PAGE) {
        fprintf(out, "\\begin{table%s}[!htbp]\n\\centering\n", star);
        if (table->caption)
            write_caption(out, table, number, first > 1);
        write_tabular(out, table, first, MIN(first + ROWS_ON_A_PAGE, rows));
        fprintf(out, "\\end{table%s}\n\n", star);
        if (has_several_pages)
            fputs("\\clearpage\n\n", out);
    }
    if (number % MOST_WAITING_TABLES == 0)
        fputs("\\clearpage\n\n", out);
}

/* Looks at the UTF-8 character that starts at `bytes`. */
static bool is_beyond_pdflatex(const unsigned char *bytes) {
    /* A byte below this is ASCII, or continues a character. */
    if (bytes[0] < 0xC0)
        return false;
    /* This is ±. */
    if (bytes[0] == 0xC2 && bytes[1] == 0xB1)
        return false;
    /* Of the letters from À to ÿ, it lacks only Ð, Þ, ð and þ. */
    if (bytes[0] == 0xC3)
        return strchr("\x90\x9E\xB0\xBE", bytes[1]) != NULL;
    return true;
}

bool latex_needs_unicode_engine(const char *text) {
    for (; *text; text++) {
        if (is_beyond_pdflatex((const unsigned char *)text))
            return true;
    }
    return false;
}
