#include "report/markdown.h"

#include <string.h>

static void write_escaped(FILE *out, const char *text) {
    for (; *text; text++) {
        if (is_ascii_control(*text)) {
            fputc(' ', out);
        } else if (strchr("\\`*_[]<>|&#~$", *text)) {
            fprintf(out, "\\%c", *text);
        } else {
            fputc(*text, out);
        }
    }
}

void markdown_heading(FILE *out, int level, const char *text) {
    fprintf(out, "%.*s ", level, "######");
    markdown_paragraph(out, text);
}

void markdown_paragraph(FILE *out, const char *text) {
    write_escaped(out, text);
    fputs("\n\n", out);
}

static void write_row(FILE *out, const text_table *table, size_t row) {
    fputc('|', out);
    for (size_t column = 0; column < table->columns; column++) {
        const char *const text = table_text(table, row, column);
        const char *const bold = cell_bold_number(text);
        fputc(' ', out);
        if (bold) {
            fprintf(out, "**%s**", bold);
        } else {
            write_escaped(out, text);
        }
        fputs(" |", out);
    }
    fputc('\n', out);
}

/* The rule below the headings aligns words to the left, and numbers to the right. */
static void write_rule(FILE *out, const text_table *table) {
    for (size_t column = 0; column < table->columns; column++)
        fputs(table_column_has_words(table, column) ? "|:---" : "|---:", out);
    fputs("|\n", out);
}

void markdown_table(FILE *out, const text_table *table) {
    write_row(out, table, 0);
    write_rule(out, table);
    for (size_t row = 1; row < table_rows(table); row++)
        write_row(out, table, row);
    fputc('\n', out);
}
