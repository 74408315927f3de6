#include "io/csv/history_csv.h"

#include <math.h>
#include <retecs/io.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "io/csv/changes.h"
#include "io/csv/dates.h"
#include "io/csv/draft.h"
#include "io/csv/history_finish.h"
#include "io/csv/table.h"
#include "io/store/bundled.h"

static bool has(const csv_draft *draft, column_role role) {
    return draft->map.index[role] != NO_COLUMN;
}

static bool keeps_skipped(const csv_draft *draft) {
    return draft->data->options.content == HOLDS_LOG ||
           draft->data->options.content == HOLDS_RESULTS;
}

static size_t score_header(void *context, const table_row *row) {
    return columns_score(&((csv_draft *)context)->data->options, row);
}

static bool take_header(csv_draft *draft, const table_row *row, retecs_error *error) {
    if (!columns_choose(draft->data, row, &draft->map, error) ||
        !extra_columns_choose(&draft->extra, draft->data, row, error))
        return false;
    side_columns_find(draft, row);
    draft->has_header = true;
    draft->reads_recorded = has(draft, ROLE_LAST_RUN) && has(draft, ROLE_LAST_RESULTS);
    return true;
}

/* Files joined end to end repeat their header. */
static bool is_header_again(const csv_draft *draft, const table_row *row) {
    for (column_role role = ROLE_TEST; role <= ROLE_DURATION; role++) {
        const size_t index = draft->map.index[role];
        if (has(draft, role) &&
            (index >= row->count ||
             strcmp(row->cells[index].text, draft->data->chosen.column[role]) != 0))
            return false;
    }
    return true;
}

static bool check_width(const csv_draft *draft, const table_row *row, retecs_error *error) {
    if (row->filled > draft->map.width) {
        return FAIL(error,
                    "line %zu, column %zu: the row has %zu fields and the header %zu; a value that "
                    "holds the separator must be in quotes",
                    row->line, draft->map.width + 1, row->filled, draft->map.width);
    }
    for (column_role role = 0; row->count < draft->map.width && role < ROLE_COUNT; role++) {
        if (!has(draft, role) || draft->map.index[role] < row->count)
            continue;
        error_set(error, RETECS_BAD_DATA, "it is missing: the row has %s and the header %zu",
                  counted(row->count, "field").text, draft->map.width);
        return draft_fail_at(draft, row->line, role, error);
    }
    return true;
}

static bool make_room(csv_draft *draft, retecs_error *error) {
    if (draft->rows == MOST_ROWS)
        return FAIL(error, "it has more rows than the limit of %d", MOST_ROWS);
    if (draft->rows < draft->capacity)
        return true;
    const size_t capacity = draft->capacity = draft->rows + draft->rows / 2 + 256;
    return (RESIZE(draft->tests.of_row, capacity) && RESIZE(draft->cycles.of_row, capacity) &&
            RESIZE(draft->failed, capacity) &&
            (!draft->reads_recorded || RESIZE(draft->recorded, capacity)) &&
            (!keeps_skipped(draft) || RESIZE(draft->ran, capacity))) ||
           FAIL_MEMORY(error);
}

static bool add_text(text_column *column, size_t row, table_cell cell, size_t line,
                     retecs_error *error) {
    if (!cell_trim(cell).length)
        return FAIL(error, "it is empty");
    const size_t known = column->texts.count;
    const uint32_t number = names_add(&column->texts, cell.text, cell.length);
    if (number == NO_NAME || !RESERVE(column->lines, column->line_capacity, known + 1))
        return FAIL_MEMORY(error);
    if (number == known)
        column->lines[number] = line;
    column->of_row[row] = number;
    return true;
}

static bool read_verdict(csv_draft *draft, const table_row *row, verdict *result,
                         retecs_error *error) {
    *result = VERDICT_PASSED;
    if (!has(draft, ROLE_VERDICT))
        return true;
    const table_cell cell = row->cells[draft->map.index[ROLE_VERDICT]];
    if (verdict_from_meanings(cell, draft->data->options.verdicts, result))
        return true;
    if (!verdict_parse(cell, draft->map.sense, result, error))
        return draft_fail_at(draft, row->line, ROLE_VERDICT, error);
    draft->odd_verdicts += draft->map.sense == ONE_IS_PROBABLY_FAILED &&
                           (*cell.text == '-' || (*cell.text >= '2' && *cell.text <= '9'));
    if (!has(draft, ROLE_ERRORS) || cell_is_missing(row->cells[draft->map.index[ROLE_ERRORS]]))
        return true;
    verdict errors;
    if (!verdict_parse(row->cells[draft->map.index[ROLE_ERRORS]], ONE_IS_FAILED, &errors, error))
        return draft_fail_at(draft, row->line, ROLE_ERRORS, error);
    if (errors == VERDICT_FAILED)
        *result = VERDICT_FAILED;
    return true;
}

static bool read_cell(csv_draft *draft, column_role role, table_cell cell, size_t line,
                      retecs_error *error) {
    const size_t row = draft->rows;
    uint64_t rank = 0;
    switch (role) {
    case ROLE_CYCLE:
        return add_text(&draft->cycles, row, cell_trim(cell), line, error);
    case ROLE_TEST:
        return add_text(&draft->tests, row, cell, line, error);
    case ROLE_DURATION:
        return duration_add(&draft->durations, cell, line, draft->data->chosen.duration_unit,
                            &draft->has_units, error);
    case ROLE_LAST_RUN:
        return !draft->reads_recorded || date_add(&draft->last_runs, cell, line, error);
    case ROLE_LAST_RESULTS:
        if (!draft->reads_recorded)
            return true;
        draft->recorded[row].last_run = 0;
        const bool inverted = strcmp(draft->data->options.one_means, "passed") == 0;
        if (!results_parse(cell, inverted ? ONE_IS_PASSED : ONE_IS_FAILED, &draft->recorded[row],
                           error))
            return false;
        draft->has_results |= draft->recorded[row].runs > 0;
        return true;
    case ROLE_RANK:
        if (cell.length && (!unsigned_parse(cell.text, &rank) || rank > MOST_ROWS))
            return FAIL(error, "'%.60s' is not a rank", cell.text);
        draft->ran[row] = (uint32_t)rank;
        return true;
    default:
        return true;
    }
}

/* LastRun and LastResults are optional, so a cell that is no such thing costs only them, unless the
 * user named them. */
static bool do_without_recorded(csv_draft *draft, column_role role, table_cell cell,
                                const retecs_error *cause) {
    double seconds;
    const bool is_mixed_date =
        role == ROLE_LAST_RUN && (date_parse(cell.text, DAY_FIRST, &seconds) ||
                                  date_parse(cell.text, MONTH_FIRST, &seconds));
    if ((role != ROLE_LAST_RUN && role != ROLE_LAST_RESULTS) ||
        draft->data->options.column[role][0] || is_mixed_date || cause->status == RETECS_NO_MEMORY)
        return false;
    note_add(&draft->data->notes, "knowledge 'recorded' is not on offer: %.200s", cause->message);
    free(draft->recorded);
    draft->recorded = NULL;
    draft->reads_recorded = draft->has_results = false;
    return true;
}

/* A duration that is left open comes out negative. A single cycle's stays so; a history's is filled
 * in later. */
static bool take_cell(csv_draft *draft, column_role role, const table_row *row, bool skipped,
                      retecs_error *error) {
    table_cell cell = row->cells[draft->map.index[role]];
    if (role >= ROLE_DURATION && cell_is_missing(cell))
        cell = (table_cell){"", 0};
    const file_content content = draft->data->options.content;
    if (role == ROLE_DURATION && content != HOLDS_LOG &&
        (!cell.length || (skipped && !strpbrk(cell.text, "0123456789")))) {
        if (content == HOLDS_HISTORY && !draft->empty_durations++)
            draft->first_empty_line = row->line;
        return readings_add(&draft->durations, (bool[]){true, true}, (double[]){-1, -1}, row->line,
                            "", error);
    }
    if (read_cell(draft, role, cell, row->line, error))
        return true;
    draft_fail_at(draft, row->line, role, error);
    return do_without_recorded(draft, role, cell, error ? error : &(retecs_error){0});
}

static bool take_row(void *context, const table_row *row, retecs_error *error) {
    csv_draft *const draft = context;
    if (!draft->has_header)
        return take_header(draft, row, error);
    if (is_header_again(draft, row)) {
        draft->repeated_headers++;
        return true;
    }
    verdict result;
    if (!check_width(draft, row, error) || !read_verdict(draft, row, &result, error))
        return false;
    draft->last_short_line = row->count < draft->map.width ? row->line : 0;
    draft->short_rows += row->count < draft->map.width;
    if (result == VERDICT_PASSED && side_says_skipped(draft, row))
        result = VERDICT_SKIPPED;
    if (result == VERDICT_SKIPPED && !keeps_skipped(draft)) {
        draft->data->skipped++;
        return true;
    }
    if (!make_room(draft, error))
        return false;
    draft->failed[draft->rows] = result == VERDICT_FAILED;
    if (draft->ran) {
        draft->ran[draft->rows] =
            draft->data->options.content == HOLDS_RESULTS && result != VERDICT_SKIPPED;
    }
    if (!has(draft, ROLE_CYCLE) &&
        !add_text(&draft->cycles, draft->rows, (table_cell){"1", 1}, row->line, error))
        return false;
    for (column_role role = 0; role < ROLE_COUNT; role++) {
        if (has(draft, role) && !take_cell(draft, role, row, result == VERDICT_SKIPPED, error))
            return false;
    }
    if (!side_columns_read(draft, row, error))
        return false;
    draft->rows++;
    return extra_columns_read(&draft->extra, draft->data, row, error);
}

static bool read_into(dataset *data, source *in, retecs_error *error) {
    csv_draft draft = {.data = data, .durations = DURATION_READINGS, .last_runs = DATE_READINGS};
    readings_force(&draft.durations, data->options.decimal);
    readings_force(&draft.last_runs, data->options.date_order);
    table_reader reader = {&draft, score_header, columns_good_score(&data->options), take_row,
                           separator_of(&data->options)};
    bool ok = (data->options.two_threads ? table_read_ahead : table_read)(in, &reader, error) &&
              (draft.has_header || FAIL(error, "it is empty"));
    if (ok) {
        separator_name(&data->chosen, reader.separator);
        if (source_encoding(in)) {
            snprintf(data->chosen.encoding, sizeof data->chosen.encoding, "%s",
                     source_encoding(in));
        }
        data->gzip = source_is_gzip(in);
        data->hash = source_hash(in);
        ok = draft_finish(&draft, error);
    }
    draft_free(&draft);
    return ok;
}

dataset *dataset_read(const source_spec *spec, const read_options *options, retecs_error *error) {
    dataset *data = dataset_new(spec->path, options, error);
    if (!data)
        return NULL;
    source_spec full = *spec;
    full.encoding = options->encoding;
    full.hash = options->hash;
    source *in = source_open(&full, error);
    const bool ok = in && read_into(data, in, error) && dataset_read_changes(data, &full, error);
    source_close(in);
    if (ok)
        return data;
    error_prefix(error, "%s", source_name(spec->path));
    dataset_free(data);
    return NULL;
}

static dataset *open_sample(const char *path, const read_options *options, retecs_error *error) {
    size_t index;
    if (!name_find("sample", path + strlen(SAMPLE_PREFIX), bundled_sample_name_at, &index, error))
        return NULL;
    const bundled_file *const sample = &bundled_samples[index];
    read_options timed = *options;
    if (!timed.duration_unit[0])
        timed.duration_unit[0] = 's';
    if (!timed.changes[0] && strcmp(sample->name, "commits") == 0)
        snprintf(timed.changes_column, sizeof timed.changes_column, "changed_files");
    dataset *data = dataset_read(
        &(source_spec){.path = path, .bytes = sample->bytes, .size = sample->size}, &timed, error);
    if (data)
        snprintf(data->name, sizeof data->name, "synthetic-%s.csv", sample->name);
    return data;
}

dataset *dataset_open(const char *path, const read_options *options, retecs_error *error) {
    if (is_sample(path))
        return open_sample(path, options, error);
    return dataset_read(&(source_spec){.path = path}, options, error);
}

retecs_history *retecs_history_read(const char *path, retecs_error *error) {
    dataset *data = dataset_open(path, &(read_options){0}, error);
    retecs_history *history = data ? data->history : NULL;
    if (data)
        data->history = NULL;
    dataset_free(data);
    return history;
}

/* ---- A spreadsheet's last line may sum up the others, and is then no test. */

static bool is_total_word(const char *text, size_t length) {
    static const char *const words[] = {"total", "totals",  "total:", "grand total",
                                        "sum",   "summary", "overall"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strlen(words[i]) == length && strncasecmp(text, words[i], length) == 0)
            return true;
    }
    return false;
}

/* A test may be called "total" too, so the time must fit; where there is none to go by, the capital
 * decides. */
static bool ends_in_total(const retecs_history *table) {
    if (table->rows < 2)
        return false;
    const size_t last = table->rows - 1;
    const char *const name = retecs_history_test_name(table, table->test[last]);
    if (!is_total_word(name, strlen(name)))
        return false;
    double sum = 0;
    for (size_t row = 0; row < last; row++)
        sum += MAX(table->duration[row], 0);
    const bool fits = fabs(table->duration[last] - sum) <= 0.02 * sum;
    const bool capital = name[0] < 'a';
    return table->duration[last] < 0 ? capital : fits && (capital || (sum > 0 && last > 1));
}

/* Where the last line starts if one of its cells is such a word; else 0. */
static size_t total_line(const source_spec *text, bool capital_only) {
    const char *const bytes = text->bytes;
    size_t end = text->size;
    size_t start;
    while (end && strchr(" \t\r\n,;|", bytes[end - 1]))
        end--;
    for (start = end; start && !strchr("\r\n", bytes[start - 1]);)
        start--;
    for (size_t at = start; at < end; at++) {
        at += strspn(bytes + at, " ");
        const size_t length = strcspn(bytes + at, "\t\r\n,;|\"");
        if (is_total_word(bytes + at, length) && (!capital_only || bytes[at] < 'a'))
            return start;
        at += length;
    }
    return 0;
}

dataset *dataset_read_without_total(const source_spec *text, const read_options *options,
                                    retecs_error *error) {
    retecs_error whole_error = {0};
    dataset *data = dataset_read(text, options, &whole_error);
    source_spec shorter = *text;
    shorter.size = total_line(text, !data);
    /* Its cells are often empty, or words such as "1 failed", which no row may hold. */
    const bool is_total = shorter.size && (!data || ends_in_total(data->history));
    dataset *without = is_total ? dataset_read(&shorter, options, NULL) : NULL;
    if (!without) {
        if (!data && error)
            *error = whole_error;
        return data;
    }
    dataset_free(data);
    note_add(&without->notes, "the last row is a total of the others, and no test");
    return without;
}
