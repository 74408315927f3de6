#include "io/csv/cycle_order.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/sort.h"
#include "base/strings.h"
#include "io/csv/cells.h"
#include "io/csv/dates.h"

/* 1.000 and 1,000 are a thousand: cycles are whole numbers far more often than not. */
static bool cycle_number(const char *text, double *value) {
    const size_t length = strlen(text);
    if (strspn(text, "0123456789e") == length && strchr(text, 'e'))
        return false; /* a commit hash such as 1234e56 */
    double other;
    const bool by_point = grouped_parse(text, length, POINT_MARK, value);
    const bool by_comma = grouped_parse(text, length, COMMA_MARK, &other);
    if (by_comma && (!by_point || fabs(other) > fabs(*value)))
        *value = other;
    return by_point || by_comma;
}

static bool is_date(const char *text) {
    double seconds;
    return date_parse(text, DAY_FIRST, &seconds) || date_parse(text, MONTH_FIRST, &seconds);
}

static bool is_hash(const char *text) {
    return strlen(text) >= 6 && !text[strspn(text, "0123456789abcdefABCDEF")];
}

/* A column that is mostly numbers or dates is taken as such, so that a typo is reported and not
 * made a cycle. */
static const char *kind_of(const name_table *labels) {
    size_t numbers = 0;
    size_t dates = 0;
    size_t hashes = 0;
    for (size_t i = 0; i < labels->count; i++) {
        const char *const text = names_get(labels, i);
        double value;
        if (cycle_number(text, &value)) {
            numbers++;
        } else {
            dates += is_date(text);
        }
        hashes += is_hash(text);
    }
    if (numbers < labels->count && hashes == labels->count)
        return "labels";
    return 2 * numbers >= labels->count ? "numbers"
           : 2 * dates >= labels->count ? "dates"
                                        : "labels";
}

static bool read_numbers(const name_table *labels, const size_t *lines, bool forced, double *keys,
                         size_t *line, retecs_error *error) {
    bool fractions = false;
    size_t unordered = 0;
    uint64_t first = 0;
    uint64_t whole;
    for (size_t i = 0; i < labels->count; i++) {
        const char *const text = names_get(labels, i);
        *line = lines[i];
        if (!cycle_number(text, &keys[i])) {
            return FAIL(error,
                        "'%.60s' is not a number like the other cycles; if they are labels, give "
                        "--cycles-as labels",
                        text);
        }
        if (strpbrk(text, "eE") && keys[i] >= 1e11) {
            return FAIL(
                error,
                "'%.60s' has been rounded, so cycles may have merged; export the column as text",
                text);
        }
        fractions |= keys[i] != floor(keys[i]);
        if (i && !unordered && keys[i] <= keys[i - 1])
            unordered = i;
    }
    /* Identifiers beyond 2^53 would merge as doubles; their distances from the first do not. */
    bool all_huge = true;
    for (size_t i = 0; i < labels->count; i++) {
        all_huge = all_huge && keys[i] > 0x1p52 &&
                   unsigned_parse(names_get(labels, i), i ? &whole : &first);
    }
    for (size_t i = 0; all_huge && i < labels->count; i++) {
        unsigned_parse(names_get(labels, i), &whole);
        keys[i] = whole < first ? -(double)(first - whole) : (double)(whole - first);
    }
    if (!fractions || !unordered || forced)
        return true;
    *line = lines[unordered];
    return FAIL(
        error,
        "'%.60s' could be a number or a version; give --cycles-as numbers or --cycles-as labels",
        names_get(labels, unordered));
}

static bool orders_agree(const readings *dates) {
    uint32_t *a = sorted_indices(dates->values[0], dates->count, ASCENDING);
    uint32_t *b = sorted_indices(dates->values[1], dates->count, ASCENDING);
    const bool agree = a && b && memcmp(a, b, dates->count * sizeof *a) == 0;
    free(a);
    free(b);
    return agree;
}

static bool read_dates(const name_table *labels, const size_t *lines, read_options *chosen,
                       double *keys, size_t *line, retecs_error *error) {
    readings dates = DATE_READINGS;
    readings_force(&dates, chosen->date_order);
    bool ok = true;
    for (size_t i = 0; ok && i < labels->count; i++) {
        const char *const text = names_get(labels, i);
        *line = lines[i];
        ok = date_add(&dates, (table_cell){text, strlen(text)}, lines[i], error);
    }
    if (ok && !(readings_ambiguous(&dates) && orders_agree(&dates))) {
        *line = dates.difference.line;
        ok = readings_settle(&dates, chosen->date_order, error);
    }
    if (ok)
        memcpy(keys, dates.values[0], labels->count * sizeof *keys);
    readings_free(&dates);
    return ok;
}

static int compare_labels(const void *a, const void *b, void *labels) {
    return natural_compare(names_get(labels, *(const uint32_t *)a),
                           names_get(labels, *(const uint32_t *)b));
}

/* The labels' numbers, with build-9 before build-10; NULL if out of memory. */
static uint32_t *in_natural_order(const name_table *labels) {
    uint32_t *const order = allocate(labels->count, sizeof *order, NULL);
    name_table view = *labels;
    for (uint32_t i = 0; order && i < labels->count; i++)
        order[i] = i;
    if (order)
        sort_with_context(order, labels->count, sizeof *order, compare_labels, &view);
    return order;
}

static bool differ_only_in_numbers(const char *a, const char *b) {
    static const char *const digits = "0123456789";
    for (;; a++, b++) {
        a += strspn(a, digits);
        b += strspn(b, digits);
        if (*a != *b || !*a)
            return *a == *b;
    }
}

bool labels_are_misnumbered(const name_table *labels, const read_options *chosen,
                            const uint32_t *cycle_of) {
    bool alike = strcmp(chosen->cycles_as, "labels") == 0, misplaced = false;
    for (size_t i = 1; alike && i < labels->count; i++)
        alike = differ_only_in_numbers(names_get(labels, 0), names_get(labels, i));
    uint32_t *const order = alike ? in_natural_order(labels) : NULL;
    for (size_t place = 0; order && place < labels->count; place++)
        misplaced |= cycle_of[order[place]] != place;
    free(order);
    return misplaced;
}

static bool read_naturally(const name_table *labels, double *keys, retecs_error *error) {
    uint32_t *const order = in_natural_order(labels);
    if (!order)
        return FAIL_MEMORY(error);
    for (size_t place = 0; place < labels->count; place++)
        keys[order[place]] = (double)place;
    free(order);
    return true;
}

bool cycles_order(const name_table *labels, const size_t *lines, read_options *chosen,
                  uint32_t *cycle_of, size_t *line, retecs_error *error) {
    const bool forced = chosen->cycles_as[0];
    if (!forced)
        snprintf(chosen->cycles_as, sizeof chosen->cycles_as, "%s", kind_of(labels));
    double *keys = allocate(labels->count, sizeof *keys, error);
    if (!keys)
        return false;
    for (size_t i = 0; i < labels->count; i++)
        keys[i] = (double)i;
    bool ok = true;
    if (strcmp(chosen->cycles_as, "numbers") == 0)
        ok = read_numbers(labels, lines, forced, keys, line, error);
    if (strcmp(chosen->cycles_as, "natural") == 0)
        ok = read_naturally(labels, keys, error);
    if (strcmp(chosen->cycles_as, "dates") == 0)
        ok = read_dates(labels, lines, chosen, keys, line, error);
    uint32_t *order = ok ? sorted_indices(keys, labels->count, ASCENDING) : NULL;
    ok = ok && (order || FAIL_MEMORY(error));
    for (uint32_t place = 0, cycle = 0; ok && place < labels->count; place++) {
        cycle += place && keys[order[place]] != keys[order[place - 1]];
        cycle_of[order[place]] = cycle;
    }
    free(order);
    free(keys);
    return ok;
}
