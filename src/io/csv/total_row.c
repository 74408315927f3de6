#include "io/csv/total_row.h"

#include <math.h>
#include <string.h>

#include "io/csv/cells.h"

/* The share by which a total may miss the sum of the rounded durations above it. */
static const double TOLERANCE = 0.02;

static bool is_total_word(table_cell cell) {
    static const char *const words[] = {"total", "totals",  "total:", "grand total",
                                        "sum",   "summary", "overall"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (cell_is(cell, words[i]))
            return true;
    }
    return false;
}

static bool has_capital(const char *word) {
    return word[0] >= 'A' && word[0] <= 'Z';
}

size_t total_line_start(const char *text, size_t size, bool needs_capital) {
    size_t end = size;
    while (end && strchr(" \t\r\n,;|", text[end - 1]))
        end--;
    size_t start = end;
    while (start && !strchr("\r\n", text[start - 1]))
        start--;

    size_t offset = start;
    while (offset < end) {
        offset += strspn(text + offset, " ");
        const table_cell cell = {text + offset, strcspn(text + offset, "\t\r\n,;|\"")};
        if (is_total_word(cell) && (!needs_capital || has_capital(cell.text)))
            return start;
        offset += cell.length + 1;
    }
    return 0;
}

bool ends_in_total(const retecs_history *table) {
    if (table->rows < 2)
        return false;
    const size_t last = table->rows - 1;
    const char *const name = retecs_history_test_name(table, table->test[last]);
    if (!is_total_word((table_cell){name, strlen(name)}))
        return false;

    /* A test may be called "total" too, so the duration must fit. Where there is no duration to go
     * by, the capital decides. */
    if (table->duration[last] < 0)
        return has_capital(name);
    double sum = 0;
    for (size_t row = 0; row < last; row++)
        sum += MAX(table->duration[row], 0);
    const bool fits = fabs(table->duration[last] - sum) <= TOLERANCE * sum;
    const bool fit_is_telling = sum > 0 && last > 1;
    return fits && (fit_is_telling || has_capital(name));
}
