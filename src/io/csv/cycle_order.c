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

/* A spreadsheet writes numbers from this size on with an exponent, and drops their last digits. */
static const double LEAST_ROUNDED = 1e11;
/* Above this, a double is about to lose the difference between neighbouring whole numbers. */
static const double HUGE_NUMBER = 0x1p52;

enum { SHORTEST_HASH = 6 };

/* Labels that are being given keys to sort them by. */
typedef struct {
    const name_table *labels;
    const size_t *lines; /* where each label first stands */
    double *keys;        /* for each label */
    size_t error_line;
} label_keys;

/* Reads a label as a number. Both 1.000 and 1,000 are a thousand, since cycles are whole numbers
 * far more often than not. */
static bool cycle_number(const char *text, double *value) {
    const size_t length = strlen(text);
    if (strspn(text, "0123456789e") == length && strchr(text, 'e'))
        return false; /* a commit hash such as 1234e56 */

    double comma_value;
    const bool by_point = grouped_parse(text, length, POINT_MARK, value);
    const bool by_comma = grouped_parse(text, length, COMMA_MARK, &comma_value);
    if (by_comma && (!by_point || fabs(comma_value) > fabs(*value)))
        *value = comma_value;
    return by_point || by_comma;
}

static bool is_hash(const char *text) {
    const size_t length = strlen(text);
    return length >= SHORTEST_HASH && strspn(text, "0123456789abcdefABCDEF") == length;
}

/* Guesses the value of --cycles-as. A column that is mostly numbers or dates is taken as such, so
 * that a typo is reported and not made a cycle. */
static const char *guess_kind(const name_table *labels) {
    size_t numbers = 0;
    size_t dates = 0;
    size_t hashes = 0;
    for (size_t i = 0; i < labels->count; i++) {
        const char *const text = names_get(labels, i);
        double value;
        if (cycle_number(text, &value)) {
            numbers++;
        } else if (reads_as_date(text)) {
            dates++;
        }
        if (is_hash(text))
            hashes++;
    }

    if (hashes == labels->count && numbers < labels->count)
        return "labels";
    if (2 * numbers >= labels->count)
        return "numbers";
    if (2 * dates >= labels->count)
        return "dates";
    return "labels";
}

static bool parse_number_key(const char *text, double *key, retecs_error *error) {
    if (!cycle_number(text, key)) {
        return FAIL(error,
                    "'%.60s' is not a number like the other cycles; if they are labels, give "
                    "--cycles-as labels",
                    text);
    }
    if (strpbrk(text, "eE") && *key >= LEAST_ROUNDED) {
        return FAIL(
            error, "'%.60s' has been rounded, so cycles may have merged; export the column as text",
            text);
    }
    return true;
}

static bool has_fractions(const label_keys *self) {
    for (size_t i = 0; i < self->labels->count; i++) {
        if (self->keys[i] != floor(self->keys[i]))
            return true;
    }
    return false;
}

/* 1.10 comes before 1.9 as a number, but after it as a version. So numbers with fractions are
 * trusted only if the file has them in rising order. */
static bool check_not_versions(label_keys *self, retecs_error *error) {
    if (!has_fractions(self))
        return true;
    for (size_t i = 1; i < self->labels->count; i++) {
        if (self->keys[i] > self->keys[i - 1])
            continue;
        self->error_line = self->lines[i];
        return FAIL(error,
                    "'%.60s' could be a number or a version; give --cycles-as numbers or "
                    "--cycles-as labels",
                    names_get(self->labels, i));
    }
    return true;
}

static bool all_are_huge_integers(const label_keys *self) {
    for (size_t i = 0; i < self->labels->count; i++) {
        uint64_t number;
        if (self->keys[i] <= HUGE_NUMBER || !unsigned_parse(names_get(self->labels, i), &number))
            return false;
    }
    return true;
}

/* Identifiers beyond 2^53 would merge as doubles, but their distances from the first do not. */
static void key_by_distance_from_first(label_keys *self) {
    uint64_t first = 0;
    for (size_t i = 0; i < self->labels->count; i++) {
        uint64_t number = 0;
        unsigned_parse(names_get(self->labels, i), &number);
        if (i == 0)
            first = number;
        self->keys[i] = number < first ? -(double)(first - number) : (double)(number - first);
    }
}

static bool key_by_number(label_keys *self, bool is_guess, retecs_error *error) {
    for (size_t i = 0; i < self->labels->count; i++) {
        if (!parse_number_key(names_get(self->labels, i), &self->keys[i], error)) {
            self->error_line = self->lines[i];
            return false;
        }
    }
    if (is_guess && !check_not_versions(self, error))
        return false;
    if (all_are_huge_integers(self))
        key_by_distance_from_first(self);
    return true;
}

/* Whether ambiguous dates fall in the same order, whichever way they are read. */
static bool orders_agree(const readings *dates) {
    uint32_t *const by_day = sorted_indices(dates->values[DAY_FIRST], dates->count, ASCENDING);
    uint32_t *const by_month = sorted_indices(dates->values[MONTH_FIRST], dates->count, ASCENDING);
    const bool agree =
        by_day && by_month && memcmp(by_day, by_month, dates->count * sizeof *by_day) == 0;
    free(by_day);
    free(by_month);
    return agree;
}

static bool read_dates(label_keys *self, readings *dates, read_options *chosen,
                       retecs_error *error) {
    for (size_t i = 0; i < self->labels->count; i++) {
        const char *const text = names_get(self->labels, i);
        if (!date_add(dates, (table_cell){text, strlen(text)}, self->lines[i], error)) {
            self->error_line = self->lines[i];
            return false;
        }
    }
    if (readings_ambiguous(dates) && orders_agree(dates))
        return true;
    self->error_line = dates->difference.line;
    return readings_settle(dates, chosen->date_order, sizeof chosen->date_order, error);
}

static bool key_by_date(label_keys *self, read_options *chosen, retecs_error *error) {
    readings dates = DATE_READINGS;
    readings_force(&dates, chosen->date_order);
    const bool ok = read_dates(self, &dates, chosen, error);
    if (ok)
        memcpy(self->keys, dates.values[0], self->labels->count * sizeof *self->keys);
    readings_free(&dates);
    return ok;
}

static int compare_labels(const void *a, const void *b, void *labels) {
    return natural_compare(names_get(labels, *(const uint32_t *)a),
                           names_get(labels, *(const uint32_t *)b));
}

/* Sorts the labels' indices so that build-9 comes before build-10. The caller frees the result,
 * which is NULL if out of memory. */
static uint32_t *in_natural_order(const name_table *labels) {
    uint32_t *const order = allocate(labels->count, sizeof *order, NULL);
    if (!order)
        return NULL;
    for (uint32_t i = 0; i < labels->count; i++)
        order[i] = i;
    name_table context = *labels; /* a copy, since a sort's context is not const */
    sort_with_context(order, labels->count, sizeof *order, compare_labels, &context);
    return order;
}

static bool key_by_natural_order(label_keys *self, retecs_error *error) {
    uint32_t *const order = in_natural_order(self->labels);
    if (!order)
        return FAIL_MEMORY(error);
    for (size_t place = 0; place < self->labels->count; place++)
        self->keys[order[place]] = (double)place;
    free(order);
    return true;
}

static bool make_keys(label_keys *self, read_options *chosen, bool is_guess, retecs_error *error) {
    if (strcmp(chosen->cycles_as, "numbers") == 0)
        return key_by_number(self, is_guess, error);
    if (strcmp(chosen->cycles_as, "natural") == 0)
        return key_by_natural_order(self, error);
    if (strcmp(chosen->cycles_as, "dates") == 0)
        return key_by_date(self, chosen, error);

    for (size_t i = 0; i < self->labels->count; i++)
        self->keys[i] = (double)i;
    return true;
}

/* Numbers the cycles in the order of their keys. Labels with equal keys share a cycle. */
static bool number_cycles(const label_keys *self, uint32_t *cycle_of, retecs_error *error) {
    uint32_t *const order = sorted_indices(self->keys, self->labels->count, ASCENDING);
    if (!order)
        return FAIL_MEMORY(error);
    uint32_t cycle = 0;
    for (size_t place = 0; place < self->labels->count; place++) {
        if (place > 0 && self->keys[order[place]] != self->keys[order[place - 1]])
            cycle++;
        cycle_of[order[place]] = cycle;
    }
    free(order);
    return true;
}

bool cycles_order(const name_table *labels, const size_t *lines, read_options *chosen,
                  uint32_t *cycle_of, size_t *error_line, retecs_error *error) {
    const bool is_guess = !chosen->cycles_as[0];
    if (is_guess)
        snprintf(chosen->cycles_as, sizeof chosen->cycles_as, "%s", guess_kind(labels));

    label_keys self = {.labels = labels, .lines = lines};
    self.keys = allocate(labels->count, sizeof *self.keys, error);
    if (!self.keys)
        return false;
    bool ok = make_keys(&self, chosen, is_guess, error);
    if (ok)
        ok = number_cycles(&self, cycle_of, error);
    *error_line = self.error_line;
    free(self.keys);
    return ok;
}

static bool differ_only_in_numbers(const char *a, const char *b) {
    static const char *const digits = "0123456789";
    while (true) {
        a += strspn(a, digits);
        b += strspn(b, digits);
        if (*a != *b)
            return false;
        if (!*a)
            return true;
        a++;
        b++;
    }
}

bool labels_are_misnumbered(const name_table *labels, const read_options *chosen,
                            const uint32_t *cycle_of) {
    if (strcmp(chosen->cycles_as, "labels") != 0)
        return false;
    for (size_t i = 1; i < labels->count; i++) {
        if (!differ_only_in_numbers(names_get(labels, 0), names_get(labels, i)))
            return false;
    }

    uint32_t *const order = in_natural_order(labels);
    if (!order)
        return false;
    bool misplaced = false;
    for (size_t place = 0; place < labels->count; place++) {
        if (cycle_of[order[place]] != place)
            misplaced = true;
    }
    free(order);
    return misplaced;
}
