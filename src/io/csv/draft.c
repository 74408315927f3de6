#include "io/csv/draft.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/sort.h"
#include "base/strings.h"
#include "io/csv/dates.h"

bool draft_fail_at(const csv_draft *draft, size_t line, column_role role, retecs_error *error) {
    if (error && error->status == RETECS_NO_MEMORY)
        return false;
    return FAIL_WITHIN(error, "line %zu, column %zu (%s)", line, draft->map.index[role] + 1,
                       draft->data->chosen.column[role]);
}

static void text_column_free(text_column *column) {
    names_free(&column->texts);
    free(column->lines);
    free(column->of_row);
}

void draft_free(csv_draft *draft) {
    text_column_free(&draft->tests);
    text_column_free(&draft->cycles);
    readings_free(&draft->durations);
    readings_free(&draft->last_runs);
    extra_columns_free(&draft->extra);
    names_free(&draft->side.classes);
    free(draft->side.class_of);
    free(draft->side.dates);
    free(draft->failed);
    free(draft->recorded);
    free(draft->ran);
}

/* ---- Columns without a role that still correct a history: a test's class, a cycle's date, a count
 * of skips. */

void side_columns_find(csv_draft *draft, const table_row *header) {
    const read_options *const options = &draft->data->options;
    const bool is_history = options->content == HOLDS_HISTORY;
    side_columns *const side = &draft->side;
    side->class_at = NO_COLUMN;
    if (options->content != HOLDS_LOG && !options->column[ROLE_TEST][0]) {
        side->class_at = columns_find_spare(header, &draft->map, CLASS_NAMES);
        if (side->class_at == NO_COLUMN)
            side->class_at = columns_find_spare(header, &draft->map, "suite testsuite suitename");
    }
    side->date_at =
        is_history && !options->cycles_as[0]
            ? columns_find_spare(
                  header, &draft->map,
                  "date builddate rundate commitdate day timestamp datetime startedat createdat")
            : NO_COLUMN;
    side->skipped_at = options->content == HOLDS_LOG
                           ? NO_COLUMN
                           : columns_find_spare(header, &draft->map, "skipped skips");
    side->count_at = columns_find_spare(header, &draft->map, "count tests total");
}

static table_cell cell_at(const table_row *row, size_t place) {
    return place < row->count ? cell_trim(row->cells[place]) : (table_cell){"", 0};
}

bool side_says_skipped(const csv_draft *draft, const table_row *row) {
    const table_cell skips = cell_at(row, draft->side.skipped_at);
    const table_cell cases = cell_at(row, draft->side.count_at);
    double skipped;
    double count;
    return skips.length && number_parse(skips.text, skips.length, &skipped) &&
           number_parse(cases.text, cases.length, &count) && count > 0 && skipped >= count;
}

bool side_columns_read(csv_draft *draft, const table_row *row, retecs_error *error) {
    side_columns *const side = &draft->side;
    if (side->class_at != NO_COLUMN) {
        const table_cell class = cell_at(row, side->class_at);
        if (!RESERVE(side->class_of, side->class_capacity, draft->rows + 1))
            return FAIL_MEMORY(error);
        side->class_of[draft->rows] = names_add(&side->classes, class.text, class.length);
        if (side->class_of[draft->rows] == NO_NAME)
            return FAIL_MEMORY(error);
    }
    if (side->date_at == NO_COLUMN || side->dated == draft->cycles.texts.count)
        return true;
    if (!RESERVE(side->dates, side->date_capacity, side->dated + 1))
        return FAIL_MEMORY(error);
    const table_cell cell = cell_at(row, side->date_at);
    const short_text text = short_format("%.*s", (int)cell.length, cell.text);
    cycle_date *const date = &side->dates[side->dated++];
    if (!date_parse(text.text, DAY_FIRST, &date->read_as[0]))
        date->read_as[0] = NAN;
    if (!date_parse(text.text, MONTH_FIRST, &date->read_as[1]))
        date->read_as[1] = NAN;
    return true;
}

/* Renames the rows, keeping each name's first line for messages. */
static bool qualify(csv_draft *draft, const uint8_t *shared) {
    text_column *const tests = &draft->tests;
    text_column renamed = {.of_row = tests->of_row};
    bool ok = true;
    for (size_t row = 0; ok && row < draft->rows; row++) {
        const uint32_t test = tests->of_row[row];
        const char *const class =
            shared[test] ? names_get(&draft->side.classes, draft->side.class_of[row]) : "";
        char *const name =
            string_format("%s%s%s", class, class[0] ? "." : "", names_get(&tests->texts, test));
        const uint32_t number = name ? names_add(&renamed.texts, name, strlen(name)) : NO_NAME;
        free(name);
        ok = number != NO_NAME && RESERVE(renamed.lines, renamed.line_capacity, (size_t)number + 1);
        if (ok)
            renamed.lines[number] = tests->lines[test];
        renamed.of_row[row] = number;
    }
    names_free(&tests->texts);
    free(tests->lines);
    *tests = renamed;
    return ok;
}

bool side_qualify_names(csv_draft *draft, retecs_error *error) {
    const size_t names = draft->tests.texts.count;
    if (draft->side.class_at == NO_COLUMN)
        return true;
    uint32_t *const class_of = allocate(names, sizeof *class_of, NULL); /* plus one */
    uint8_t *const shared = allocate(names, sizeof *shared, NULL);
    size_t count = 0;
    for (size_t row = 0; class_of && shared && row < draft->rows; row++) {
        const uint32_t test = draft->tests.of_row[row];
        const uint32_t class = draft->side.class_of[row] + 1;
        const bool differs = class_of[test] && class_of[test] != class;
        count += differs && !shared[test];
        shared[test] |= differs;
        class_of[test] = class;
    }
    const bool ok = class_of && shared && (!count || qualify(draft, shared));
    if (count) {
        note_add(&draft->data->notes,
                 "%s shared by several classes, and so read as %.60s.NAME; --column test=NAME "
                 "reads names alone",
                 counted(count, "name").text, draft->data->header[draft->side.class_at]);
    }
    free(class_of);
    free(shared);
    if (draft->data->options.content ==
        HOLDS_RESULTS) { /* the namesake may have been left out of this cycle */
        draft->data->classes = draft->side.classes;
        draft->data->class_of = draft->side.class_of;
        draft->side.classes = (name_table){0};
        draft->side.class_of = NULL;
    }
    return ok || FAIL_MEMORY(error);
}

/* NULL unless every cycle has a date by that convention. A file that runs backwards does so within
 * a day too. */
static uint32_t *order_by(const side_columns *side, size_t convention) {
    const size_t count = side->dated;
    bool backwards =
        side->dates[0].read_as[convention] > side->dates[count - 1].read_as[convention];
    for (size_t i = 0; i < count; i++) {
        if (isnan(side->dates[i].read_as[convention]))
            return NULL;
        backwards &=
            !i || side->dates[i].read_as[convention] <= side->dates[i - 1].read_as[convention];
    }
    double *const keys = allocate(count, sizeof *keys, NULL);
    for (size_t i = 0; keys && i < count; i++)
        keys[i] = backwards ? -(double)i : side->dates[i].read_as[convention];
    uint32_t *const order = keys ? sorted_indices(keys, count, ASCENDING) : NULL;
    free(keys);
    return order;
}

void side_order_by_date(csv_draft *draft, uint32_t *cycle_of) {
    const side_columns *const side = &draft->side;
    dataset *const data = draft->data;
    if (side->date_at == NO_COLUMN || strcmp(data->chosen.cycles_as, "labels") != 0)
        return;
    uint32_t *const by_day =
        strcmp(data->options.date_order, "month-first") != 0 ? order_by(side, 0) : NULL;
    uint32_t *const by_month =
        strcmp(data->options.date_order, "day-first") != 0 ? order_by(side, 1) : NULL;
    const bool unclear =
        by_day && by_month && memcmp(by_day, by_month, side->dated * sizeof *by_day) != 0;
    const uint32_t *const order = unclear ? NULL : by_day ? by_day : by_month;
    bool moved = false;
    for (uint32_t place = 0; order && place < side->dated; place++) {
        moved |= order[place] != place;
        cycle_of[order[place]] = place;
    }
    if (moved) {
        note_add(&data->notes,
                 "the cycles are ordered by '%.60s', not as the file has them; --cycles-as labels "
                 "keeps the file's order",
                 data->header[side->date_at]);
    }
    if (unclear) {
        note_add(&data->notes,
                 "the cycles keep the file's order, since '%.60s' reads two ways; --date-order "
                 "decides it",
                 data->header[side->date_at]);
    }
    free(by_day);
    free(by_month);
}
