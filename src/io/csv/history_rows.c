#include "io/csv/history_rows.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "io/csv/dates.h"
#include "io/csv/side_columns.h"
#include "io/csv/table.h"
#include "io/csv/table_ahead.h"

/* The draft must have a column for the role, and the row must reach it. */
static table_cell cell_of_role(const csv_draft *draft, const table_row *row, column_role role) {
    return row->cells[draft->map.index[role]];
}

static bool keeps_skipped(const csv_draft *draft) {
    return draft->data->options.content == HOLDS_LOG ||
           draft->data->options.content == HOLDS_RESULTS;
}

static size_t score_header(void *context, const table_row *row) {
    const csv_draft *const draft = context;
    return columns_score(&draft->data->options, row);
}

static bool take_header(csv_draft *draft, const table_row *row, retecs_error *error) {
    if (!columns_choose(draft->data, row, &draft->map, error))
        return false;
    if (!extra_columns_choose(&draft->extra, draft->data, row, error))
        return false;
    side_columns_find(draft, row);
    draft->has_header = true;
    draft->reads_recorded = draft_has(draft, ROLE_LAST_RUN) && draft_has(draft, ROLE_LAST_RESULTS);
    return true;
}

/* Files that were joined end to end repeat their header. */
static bool is_header_again(const csv_draft *draft, const table_row *row) {
    for (column_role role = ROLE_TEST; role <= ROLE_DURATION; role++) {
        if (!draft_has(draft, role))
            continue;
        if (draft->map.index[role] >= row->count)
            return false;
        if (strcmp(cell_of_role(draft, row, role).text, draft->data->chosen.column[role]) != 0)
            return false;
    }
    return true;
}

/* A row may be shorter than the header, as long as it has a cell for every role. */
static bool check_width(const csv_draft *draft, const table_row *row, retecs_error *error) {
    if (row->filled > draft->map.width) {
        return FAIL(error,
                    "line %zu, column %zu: the row has %zu fields and the header %zu; a value that "
                    "holds the separator must be in quotes",
                    row->line, draft->map.width + 1, row->filled, draft->map.width);
    }
    if (row->count >= draft->map.width)
        return true;

    for (column_role role = 0; role < ROLE_COUNT; role++) {
        if (draft_has(draft, role) && draft->map.index[role] >= row->count) {
            error_set(error, RETECS_BAD_DATA, "it is missing: the row has %s and the header %zu",
                      counted(row->count, "field").text, draft->map.width);
            return draft_fail_at(draft, row->line, role, error);
        }
    }
    return true;
}

static void count_short_row(csv_draft *draft, const table_row *row) {
    if (row->count < draft->map.width) {
        draft->short_rows++;
        draft->last_short_line = row->line;
    } else {
        draft->last_short_line = 0;
    }
}

/* Whether the cell starts as a negative number does, or with a digit above 1. */
static bool is_odd_verdict(table_cell cell) {
    const char first = cell.text[0];
    return first == '-' || (first >= '2' && first <= '9');
}

/* A row that counts an error has failed, whatever its verdict says. */
static bool apply_errors(const csv_draft *draft, const table_row *row, verdict *result,
                         retecs_error *error) {
    if (!draft_has(draft, ROLE_ERRORS))
        return true;
    const table_cell cell = cell_of_role(draft, row, ROLE_ERRORS);
    if (cell_is_missing(cell))
        return true;

    verdict by_errors;
    if (!verdict_parse(cell, ONE_IS_FAILED, &by_errors, error))
        return draft_fail_at(draft, row->line, ROLE_ERRORS, error);
    if (by_errors == VERDICT_FAILED)
        *result = VERDICT_FAILED;
    return true;
}

static bool read_verdict(csv_draft *draft, const table_row *row, verdict *result,
                         retecs_error *error) {
    *result = VERDICT_PASSED;
    if (!draft_has(draft, ROLE_VERDICT))
        return true;

    const table_cell cell = cell_of_role(draft, row, ROLE_VERDICT);
    if (verdict_from_meanings(cell, draft->data->options.verdicts, result))
        return true;
    if (!verdict_parse(cell, draft->map.sense, result, error))
        return draft_fail_at(draft, row->line, ROLE_VERDICT, error);
    if (draft->map.sense == ONE_IS_PROBABLY_FAILED && is_odd_verdict(cell))
        draft->odd_verdicts++;
    return apply_errors(draft, row, result, error);
}

static bool make_room(csv_draft *draft, retecs_error *error) {
    if (draft->rows == MOST_ROWS)
        return FAIL(error, "it has more rows than the limit of %d", MOST_ROWS);
    if (draft->rows < draft->capacity)
        return true;

    const size_t capacity = draft->rows + draft->rows / 2 + 256;
    if (!RESIZE(draft->tests.of_row, capacity) || !RESIZE(draft->cycles.of_row, capacity) ||
        !RESIZE(draft->failed, capacity))
        return FAIL_MEMORY(error);
    if (draft->reads_recorded && !RESIZE(draft->recorded, capacity))
        return FAIL_MEMORY(error);
    if (keeps_skipped(draft) && !RESIZE(draft->ran, capacity))
        return FAIL_MEMORY(error);
    draft->capacity = capacity;
    return true;
}

static bool add_text(text_column *column, size_t row, table_cell cell, size_t line,
                     retecs_error *error) {
    if (!cell_trim(cell).length)
        return FAIL(error, "it is empty");

    const size_t next_number = column->texts.count;
    const uint32_t number = names_add(&column->texts, cell.text, cell.length);
    if (number == NO_NAME || !RESERVE(column->lines, column->line_capacity, next_number + 1))
        return FAIL_MEMORY(error);
    if (number == next_number)
        column->lines[number] = line;
    column->of_row[row] = number;
    return true;
}

static bool read_last_results(csv_draft *draft, table_cell cell, retecs_error *error) {
    const bool inverted = strcmp(draft->data->options.one_means, "passed") == 0;
    const verdict_sense sense = inverted ? ONE_IS_PASSED : ONE_IS_FAILED;
    retecs_past *const past = &draft->recorded[draft->rows];
    past->last_run = 0;
    if (!results_parse(cell, sense, past, error))
        return false;
    if (past->runs > 0)
        draft->has_results = true;
    return true;
}

/* An empty rank means that the test did not run. */
static bool read_rank(csv_draft *draft, table_cell cell, retecs_error *error) {
    uint64_t rank = 0;
    if (cell.length && (!unsigned_parse(cell.text, &rank) || rank > MOST_ROWS))
        return FAIL(error, "'%.60s' is not a rank", cell.text);
    draft->ran[draft->rows] = (uint32_t)rank;
    return true;
}

static bool read_cell(csv_draft *draft, column_role role, table_cell cell, size_t line,
                      retecs_error *error) {
    switch (role) {
    case ROLE_CYCLE:
        return add_text(&draft->cycles, draft->rows, cell_trim(cell), line, error);
    case ROLE_TEST:
        return add_text(&draft->tests, draft->rows, cell, line, error);
    case ROLE_DURATION:
        return duration_add(&draft->durations, cell, line, draft->data->chosen.duration_unit,
                            &draft->has_units, error);
    case ROLE_LAST_RUN:
        return date_add(&draft->last_runs, cell, line, error);
    case ROLE_LAST_RESULTS:
        return read_last_results(draft, cell, error);
    case ROLE_RANK:
        return read_rank(draft, cell, error);
    default:
        return true; /* read_verdict has seen to the verdict and the errors */
    }
}

static bool is_recorded_role(column_role role) {
    return role == ROLE_LAST_RUN || role == ROLE_LAST_RESULTS;
}

/* Whether reading can go on after this cell has failed. LastRun and LastResults are optional, so a
 * bad cell costs only these two columns, unless the user named its column. */
static bool can_do_without(const csv_draft *draft, column_role role, table_cell cell,
                           const retecs_error *cause) {
    if (!is_recorded_role(role) || draft->data->options.column[role][0])
        return false;
    if (cause && cause->status == RETECS_NO_MEMORY)
        return false;
    /* A true date has failed only because the column mixes orders, which the user should mend. */
    const bool is_mixed_date = role == ROLE_LAST_RUN && reads_as_date(cell.text);
    return !is_mixed_date;
}

static void drop_recorded(csv_draft *draft, const retecs_error *cause) {
    const char *const reason = cause ? cause->message : "";
    note_add(&draft->data->notes, "knowledge 'recorded' is not on offer: %.200s", reason);
    free(draft->recorded);
    draft->recorded = NULL;
    draft->reads_recorded = false;
    draft->has_results = false;
}

/* A duration may be empty, and a skipped test's may be any text without a digit. A log must state
 * every one. */
static bool is_unknown_duration(const csv_draft *draft, table_cell cell, verdict result) {
    if (draft->data->options.content == HOLDS_LOG)
        return false;
    return !cell.length || (result == VERDICT_SKIPPED && !strpbrk(cell.text, "0123456789"));
}

static bool add_unknown_duration(csv_draft *draft, size_t line, retecs_error *error) {
    if (draft->data->options.content == HOLDS_HISTORY) {
        if (!draft->empty_durations)
            draft->first_empty_line = line;
        draft->empty_durations++;
    }
    return readings_add_certain(&draft->durations, UNKNOWN_DURATION, line, error);
}

static bool take_cell(csv_draft *draft, column_role role, const table_row *row, verdict result,
                      retecs_error *error) {
    if (is_recorded_role(role) && !draft->reads_recorded)
        return true;

    /* A cycle or a test may really be called "None". In the optional columns that means empty. */
    table_cell cell = cell_of_role(draft, row, role);
    const bool is_optional = role >= ROLE_DURATION;
    if (is_optional && cell_is_missing(cell))
        cell = EMPTY_CELL;
    if (role == ROLE_DURATION && is_unknown_duration(draft, cell, result))
        return add_unknown_duration(draft, row->line, error);
    if (read_cell(draft, role, cell, row->line, error))
        return true;

    draft_fail_at(draft, row->line, role, error);
    if (!can_do_without(draft, role, cell, error))
        return false;
    drop_recorded(draft, error);
    return true;
}

static bool add_row(csv_draft *draft, const table_row *row, verdict result, retecs_error *error) {
    if (!make_room(draft, error))
        return false;
    draft->failed[draft->rows] = result == VERDICT_FAILED;
    if (draft->ran) {
        /* In a log, only the rank says that a test ran. */
        const bool ran = draft->data->options.content == HOLDS_RESULTS && result != VERDICT_SKIPPED;
        draft->ran[draft->rows] = ran;
    }

    if (!draft_has(draft, ROLE_CYCLE)) {
        const table_cell only_cycle = {"1", 1};
        if (!add_text(&draft->cycles, draft->rows, only_cycle, row->line, error))
            return false;
    }
    for (column_role role = 0; role < ROLE_COUNT; role++) {
        if (draft_has(draft, role) && !take_cell(draft, role, row, result, error))
            return false;
    }
    if (!side_columns_read(draft, row, error))
        return false;
    draft->rows++;
    return extra_columns_read(&draft->extra, draft->data, row, error);
}

static bool take_row(void *context, const table_row *row, retecs_error *error) {
    csv_draft *const draft = context;
    if (!draft->has_header)
        return take_header(draft, row, error);
    if (is_header_again(draft, row)) {
        draft->repeated_headers++;
        return true;
    }
    if (!check_width(draft, row, error))
        return false;
    count_short_row(draft, row);

    verdict result;
    if (!read_verdict(draft, row, &result, error))
        return false;
    if (result == VERDICT_PASSED && side_says_skipped(draft, row))
        result = VERDICT_SKIPPED;
    if (result == VERDICT_SKIPPED && !keeps_skipped(draft)) {
        draft->data->skipped++;
        return true;
    }
    return add_row(draft, row, result, error);
}

bool draft_read_rows(csv_draft *draft, source *in, retecs_error *error) {
    const read_options *const options = &draft->data->options;
    draft->durations = DECIMAL_READINGS("a duration");
    draft->last_runs = DATE_READINGS;
    readings_force(&draft->durations, options->decimal);
    readings_force(&draft->last_runs, options->date_order);

    table_reader reader = {.context = draft,
                           .score = score_header,
                           .good_score = columns_good_score(options),
                           .take = take_row,
                           .separator = separator_of(options)};
    const bool ok = options->two_threads ? table_read_ahead(in, &reader, error)
                                         : table_read(in, &reader, error);
    if (!ok)
        return false;
    if (!draft->has_header)
        return FAIL(error, "it is empty");
    read_options_set_separator(&draft->data->chosen, reader.separator);
    return true;
}
