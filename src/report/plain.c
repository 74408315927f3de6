#include "report/plain.h"

#include <string.h>

#include "base/bytes.h"
#include "base/strings.h"
#include "io/text/text.h"

enum { TEXT_WIDTH = 100, COLUMN_GAP = 2 };

static void write_words(FILE *out, const char *text, bool ascii) {
    const char *sign = ascii ? strstr(text, "±") : NULL;
    while (sign) {
        char through_sign[4096];
        snprintf(through_sign, sizeof through_sign, "%.*s+/-", (int)(sign - text), text);
        write_plain(out, through_sign);
        text = sign + strlen("±");
        sign = strstr(text, "±");
    }
    write_plain(out, text);
}

void plain_heading(FILE *out, int level, const char *text) {
    fputs(level <= 2 ? "== " : "-- ", out);
    write_plain(out, text);
    fputs("\n\n", out);
}

void plain_paragraph(FILE *out, char *text, bool ascii) {
    while (strlen(text) > TEXT_WIDTH) {
        const size_t through_space = length_through_last(text, TEXT_WIDTH, ' ');
        if (!through_space)
            break;
        text[through_space - 1] = '\0';
        write_words(out, text, ascii);
        fputc('\n', out);
        text += through_space;
    }
    write_words(out, text, ascii);
    fputs("\n\n", out);
}

/* Cells hold settings and numbers, so each character is taken to be one column wide. */
static int cell_width(const char *text, bool ascii) {
    int width = (int)count_characters(text);
    if (ascii && strstr(text, "±"))
        width += (int)strlen("+/-") - 1;
    return width;
}

static int column_width(const text_table *table, size_t column, bool ascii) {
    int widest = 0;
    for (size_t row = 0; row < table_rows(table); row++) {
        const int width = cell_width(table_text(table, row, column), ascii);
        widest = MAX(widest, width);
    }
    return widest;
}

/* The first column is aligned to the left, and the others to the right. */
static void write_row(FILE *out, const text_table *table, size_t row, const int *widths,
                      bool ascii) {
    for (size_t column = 0; column < table->columns; column++) {
        const char *const text = table_text(table, row, column);
        const int padding = widths[column] - cell_width(text, ascii);
        if (column == 0) {
            write_words(out, text, ascii);
            fprintf(out, "%*s", padding, "");
        } else {
            fprintf(out, "%*s", COLUMN_GAP + padding, "");
            write_words(out, text, ascii);
        }
    }
    fputc('\n', out);
}

void plain_table(FILE *out, const text_table *table, bool ascii) {
    int widths[MOST_TABLE_COLUMNS] = {0};
    for (size_t column = 0; column < table->columns; column++)
        widths[column] = column_width(table, column, ascii);
    for (size_t row = 0; row < table_rows(table); row++)
        write_row(out, table, row, widths, ascii);
    fputc('\n', out);
}
