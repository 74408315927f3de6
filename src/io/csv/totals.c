#include "io/csv/totals.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "io/csv/history_csv.h"

static bool is_total_word(const char *text, size_t length) {
    static const char *const words[] = {"total", "totals", "total:", "grand total", "sum", "summary", "overall"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strlen(words[i]) == length && strncasecmp(text, words[i], length) == 0) return true;
    return false;
}

/* A test may be called "total" too, so the time must fit; where there is none to go by, the capital decides. */
static bool ends_in_total(const retecs_history *table) {
    if (table->rows < 2) return false;
    const size_t last = table->rows - 1;
    const char *const name = retecs_history_test_name(table, table->test[last]);
    if (!is_total_word(name, strlen(name))) return false;
    double sum = 0;
    for (size_t row = 0; row < last; row++) sum += MAX(table->duration[row], 0);
    const bool fits = fabs(table->duration[last] - sum) <= 0.02 * sum, capital = name[0] < 'a';
    return table->duration[last] < 0 ? capital : fits && (capital || (sum > 0 && last > 1));
}

/* Where the last line starts if one of its cells is such a word; else 0. */
static size_t total_line(const source_spec *text, bool capital_only) {
    const char *const bytes = text->bytes;
    size_t end = text->size, start;
    while (end && strchr(" \t\r\n,;|", bytes[end - 1])) end--;
    for (start = end; start && !strchr("\r\n", bytes[start - 1]);) start--;
    for (size_t at = start; at < end; at++) {
        at += strspn(bytes + at, " ");
        const size_t length = strcspn(bytes + at, "\t\r\n,;|\"");
        if (is_total_word(bytes + at, length) && (!capital_only || bytes[at] < 'a')) return start;
        at += length;
    }
    return 0;
}

dataset *dataset_read_without_total(const source_spec *text, const read_options *options, retecs_error *error) {
    retecs_error whole_error = {0};
    dataset *data = dataset_read(text, options, &whole_error);
    source_spec shorter = *text;
    shorter.size = total_line(text, !data);
    /* Its cells are often empty, or words such as "1 failed", which no row may hold. */
    const bool is_total = shorter.size && (!data || ends_in_total(data->history));
    dataset *without = is_total ? dataset_read(&shorter, options, NULL) : NULL;
    if (!without) {
        if (!data && error) *error = whole_error;
        return data;
    }
    dataset_free(data);
    note_add(&without->notes, "the last row is a total of the others, and no test");
    return without;
}
