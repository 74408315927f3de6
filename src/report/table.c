#include "report/table.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/strings.h"

text_table table_with_headings(const char *const *headings, size_t count) {
    text_table table = {.columns = count};
    for (size_t i = 0; i < count; i++)
        table_add(&table, "%s", headings[i]);
    return table;
}

void table_free(text_table *table) {
    for (size_t i = 0; i < table->count; i++)
        free(table->cells[i]);
    free(table->cells);
    free(table->caption);
}

void table_caption(text_table *table, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    table->caption = string_vformat(format, arguments);
    va_end(arguments);
    if (!table->caption)
        table->failed = true;
}

void table_add(text_table *table, const char *format, ...) {
    if (!RESERVE(table->cells, table->capacity, table->count + 1)) {
        table->failed = true;
        return;
    }

    va_list arguments;
    va_start(arguments, format);
    char *const text = string_vformat(format, arguments);
    va_end(arguments);
    if (text) {
        table->cells[table->count++] = text;
    } else {
        table->failed = true;
    }
}

void table_add_empty(text_table *table) {
    table_add(table, "%s", "");
}

void table_add_number(text_table *table, const char *format, double value) {
    if (isnan(value)) {
        table_add_empty(table);
    } else {
        table_add(table, "%s", short_format(format, value).text);
    }
}

void table_add_estimate(text_table *table, estimate value) {
    if (isnan(value.ci95)) {
        table_add_number(table, "%.3f", value.mean);
    } else {
        table_add(table, "%.3f ± %.3f", value.mean, value.ci95);
    }
}

size_t table_rows(const text_table *table) {
    return table->failed ? 0 : table->count / table->columns;
}

const char *table_text(const text_table *table, size_t row, size_t column) {
    return table->cells[row * table->columns + column];
}

bool table_column_has_words(const text_table *table, size_t column) {
    if (column == 0)
        return true;
    for (size_t row = 1; row < table_rows(table); row++) {
        if (!cell_is_number(table_text(table, row, column)))
            return true;
    }
    return false;
}

bool cell_is_number(const char *text) {
    const size_t numeric_length = strspn(text, "0123456789.+-<%± to" BEST_MARK);
    return text[numeric_length] == '\0' || strcmp(text, "baseline") == 0;
}

const char *cell_bold_number(const char *text) {
    if (text[0] != BEST_MARK[0])
        return NULL;
    const char *const number = text + 1;
    const bool starts_with_digit = number[0] >= '0' && number[0] <= '9';
    return starts_with_digit && cell_is_number(text) ? number : NULL;
}

bool is_ascii_control(char byte) {
    return (unsigned char)byte < ' ' || byte == 0x7F;
}
