#include "io/csv/side_columns.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/sort.h"
#include "base/strings.h"
#include "io/csv/dates.h"

#define CLASS_NAMES "classname testclass testclassname class"
#define SUITE_NAMES "suite testsuite suitename"
#define DATE_NAMES "date builddate rundate commitdate day timestamp datetime startedat createdat"
#define SKIPPED_NAMES "skipped skips"
#define COUNT_NAMES "count tests total"

void side_columns_find(csv_draft *draft, const table_row *header) {
    const read_options *const options = &draft->data->options;
    const column_map *const map = &draft->map;
    side_columns *const side = &draft->side;
    side->class_at = NO_COLUMN;
    side->date_at = NO_COLUMN;
    side->skipped_at = NO_COLUMN;

    if (options->content != HOLDS_LOG && !options->column[ROLE_TEST][0]) {
        side->class_at = columns_find_spare(header, map, CLASS_NAMES);
        if (side->class_at == NO_COLUMN)
            side->class_at = columns_find_spare(header, map, SUITE_NAMES);
    }
    if (options->content == HOLDS_HISTORY && !options->cycles_as[0])
        side->date_at = columns_find_spare(header, map, DATE_NAMES);
    if (options->content != HOLDS_LOG)
        side->skipped_at = columns_find_spare(header, map, SKIPPED_NAMES);
    side->count_at = columns_find_spare(header, map, COUNT_NAMES);
}

static bool number_at(const table_row *row, size_t place, double *number) {
    const table_cell cell = trimmed_cell_at(row, place);
    return cell.length && number_parse(cell.text, cell.length, number);
}

bool side_says_skipped(const csv_draft *draft, const table_row *row) {
    double skipped;
    double count;
    if (!number_at(row, draft->side.skipped_at, &skipped) ||
        !number_at(row, draft->side.count_at, &count))
        return false;
    return count > 0 && skipped >= count;
}

static bool add_class(side_columns *side, size_t row, table_cell class, retecs_error *error) {
    if (!RESERVE(side->class_of, side->class_capacity, row + 1))
        return FAIL_MEMORY(error);
    side->class_of[row] = names_add(&side->classes, class.text, class.length);
    if (side->class_of[row] == NO_NAME)
        return FAIL_MEMORY(error);
    return true;
}

static bool add_date(side_columns *side, table_cell cell, retecs_error *error) {
    if (!RESERVE(side->dates, side->date_capacity, side->date_count + 1))
        return FAIL_MEMORY(error);
    const short_text text = short_format("%.*s", (int)cell.length, cell.text);
    cycle_date *const date = &side->dates[side->date_count++];
    for (date_order order = DAY_FIRST; order <= MONTH_FIRST; order++) {
        if (!date_parse(text.text, order, &date->read_as[order]))
            date->read_as[order] = NAN;
    }
    return true;
}

bool side_columns_read(csv_draft *draft, const table_row *row, retecs_error *error) {
    side_columns *const side = &draft->side;
    if (side->class_at != NO_COLUMN) {
        if (!add_class(side, draft->rows, trimmed_cell_at(row, side->class_at), error))
            return false;
    }
    const bool starts_cycle = side->date_count != draft->cycles.texts.count;
    if (side->date_at != NO_COLUMN && starts_cycle)
        return add_date(side, trimmed_cell_at(row, side->date_at), error);
    return true;
}

/* The classes in which a test's name has been met. */
typedef struct {
    bool seen;
    bool shared; /* it has been met in more than one */
    uint32_t last_class;
} name_use;

/* Fills in the use of each name, and returns how many names are shared. */
static size_t find_shared_names(const csv_draft *draft, name_use *uses) {
    size_t shared_count = 0;
    for (size_t row = 0; row < draft->rows; row++) {
        name_use *const use = &uses[draft->tests.of_row[row]];
        const uint32_t class = draft->side.class_of[row];
        if (use->seen && use->last_class != class && !use->shared) {
            use->shared = true;
            shared_count++;
        }
        use->seen = true;
        use->last_class = class;
    }
    return shared_count;
}

/* Adds CLASS.NAME, or NAME if the class is empty. Returns its number in the table, or NO_NAME if
 * out of memory. */
static uint32_t add_qualified(name_table *names, const char *class, const char *name) {
    char *const qualified = string_format("%s%s%s", class, class[0] ? "." : "", name);
    if (!qualified)
        return NO_NAME;
    const uint32_t number = names_add(names, qualified, strlen(qualified));
    free(qualified);
    return number;
}

/* Gives each row its new name. For messages, a new name keeps the first line of the old one. */
static bool rename_rows(const csv_draft *draft, const name_use *uses, text_column *renamed) {
    const text_column *const tests = &draft->tests;
    const side_columns *const side = &draft->side;
    for (size_t row = 0; row < draft->rows; row++) {
        const uint32_t test = tests->of_row[row];
        const char *const name = names_get(&tests->texts, test);
        const char *const class =
            uses[test].shared ? names_get(&side->classes, side->class_of[row]) : "";
        const uint32_t number = add_qualified(&renamed->texts, class, name);
        if (number == NO_NAME ||
            !RESERVE(renamed->lines, renamed->line_capacity, (size_t)number + 1))
            return false;
        renamed->lines[number] = tests->lines[test];
        renamed->of_row[row] = number;
    }
    return true;
}

/* Returns false if out of memory. */
static bool qualify_shared_names(csv_draft *draft, name_use *uses) {
    const size_t shared_count = find_shared_names(draft, uses);
    if (!shared_count)
        return true;
    note_add(&draft->data->notes,
             "%s shared by several classes, and so read as %.60s.NAME; --column test=NAME "
             "reads names alone",
             counted(shared_count, "name").text, draft->data->header[draft->side.class_at]);

    /* The new column takes over the array of rows, which is rewritten in place. */
    text_column renamed = {.of_row = draft->tests.of_row};
    const bool ok = rename_rows(draft, uses, &renamed);
    names_free(&draft->tests.texts);
    free(draft->tests.lines);
    draft->tests = renamed;
    return ok;
}

static void move_classes_to_dataset(csv_draft *draft) {
    draft->data->classes = draft->side.classes;
    draft->data->class_of = draft->side.class_of;
    draft->side.classes = (name_table){0};
    draft->side.class_of = NULL;
}

bool side_qualify_names(csv_draft *draft, retecs_error *error) {
    if (draft->side.class_at == NO_COLUMN)
        return true;
    name_use *const uses = allocate(draft->tests.texts.count, sizeof *uses, error);
    if (!uses)
        return false;
    const bool ok = qualify_shared_names(draft, uses);
    free(uses);
    if (!ok)
        return FAIL_MEMORY(error);

    /* A name that is unique in one cycle's results may be shared with a test that the cycle left
     * out, so the caller needs the classes too. */
    if (draft->data->options.content == HOLDS_RESULTS)
        move_classes_to_dataset(draft);
    return true;
}

static bool all_have_dates(const side_columns *side, date_order order) {
    for (size_t i = 0; i < side->date_count; i++) {
        if (isnan(side->dates[i].read_as[order]))
            return false;
    }
    return true;
}

static bool runs_backwards(const side_columns *side, date_order order) {
    const cycle_date *const dates = side->dates;
    for (size_t i = 1; i < side->date_count; i++) {
        if (dates[i].read_as[order] > dates[i - 1].read_as[order])
            return false;
    }
    return dates[0].read_as[order] > dates[side->date_count - 1].read_as[order];
}

/* Sorts the cycles' indices by date, for the caller to free. Returns NULL unless every cycle has a
 * date in that order. */
static uint32_t *sort_by_date(const side_columns *side, date_order order) {
    if (!all_have_dates(side, order))
        return NULL;
    double *const keys = allocate(side->date_count, sizeof *keys, NULL);
    if (!keys)
        return NULL;

    /* A file that runs backwards does so within a day too, so it is reversed as a whole. */
    const bool backwards = runs_backwards(side, order);
    for (size_t i = 0; i < side->date_count; i++)
        keys[i] = backwards ? -(double)i : side->dates[i].read_as[order];
    uint32_t *const sorted = sorted_indices(keys, side->date_count, ASCENDING);
    free(keys);
    return sorted;
}

static void reorder_cycles(csv_draft *draft, const uint32_t *sorted, uint32_t *cycle_of) {
    bool moved = false;
    for (uint32_t place = 0; place < draft->side.date_count; place++) {
        cycle_of[sorted[place]] = place;
        if (sorted[place] != place)
            moved = true;
    }
    if (moved) {
        note_add(&draft->data->notes,
                 "the cycles are ordered by '%.60s', not as the file has them; --cycles-as labels "
                 "keeps the file's order",
                 draft->data->header[draft->side.date_at]);
    }
}

void side_order_by_date(csv_draft *draft, uint32_t *cycle_of) {
    const side_columns *const side = &draft->side;
    dataset *const data = draft->data;
    if (side->date_at == NO_COLUMN || strcmp(data->chosen.cycles_as, "labels") != 0)
        return;

    uint32_t *by_day = NULL;
    uint32_t *by_month = NULL;
    if (strcmp(data->options.date_order, "month-first") != 0)
        by_day = sort_by_date(side, DAY_FIRST);
    if (strcmp(data->options.date_order, "day-first") != 0)
        by_month = sort_by_date(side, MONTH_FIRST);

    if (by_day && by_month && memcmp(by_day, by_month, side->date_count * sizeof *by_day) != 0) {
        note_add(&data->notes,
                 "the cycles keep the file's order, since '%.60s' reads two ways; --date-order "
                 "decides it",
                 data->header[side->date_at]);
    } else if (by_day) {
        reorder_cycles(draft, by_day, cycle_of);
    } else if (by_month) {
        reorder_cycles(draft, by_month, cycle_of);
    }
    free(by_day);
    free(by_month);
}
