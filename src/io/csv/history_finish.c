#include "io/csv/history_finish.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "engine/history.h"
#include "io/csv/cycle_order.h"
#include "io/csv/empty_durations.h"
#include "io/csv/lookalikes.h"
#include "io/csv/side_columns.h"
#include "io/text/text.h"

/* Decides from the tests' names whether the file is in UTF-8 or in Windows-1252. */
static bool settle_encoding(csv_draft *draft, bool *is_windows, retecs_error *error) {
    const name_table *const names = &draft->tests.texts;
    bool has_utf8 = false;
    size_t invalid_line = 0;
    for (size_t i = 0; i < names->count; i++) {
        const char *const name = names_get(names, i);
        if (text_is_ascii(name))
            continue;
        if (utf8_valid(name, strlen(name))) {
            has_utf8 = true;
        } else if (!invalid_line) {
            invalid_line = draft->tests.lines[i];
        }
    }

    read_options *const chosen = &draft->data->chosen;
    *is_windows = invalid_line != 0;
    if (!*is_windows) {
        if (!chosen->encoding[0])
            snprintf(chosen->encoding, sizeof chosen->encoding, "UTF-8");
        return true;
    }
    if (has_utf8 || chosen->encoding[0]) {
        error_set(error, RETECS_BAD_DATA,
                  "the name is not UTF-8, though the rest of the file is; mend it, or give "
                  "--encoding NAME");
        return draft_fail_at(draft, invalid_line, ROLE_TEST, error);
    }
    note_add(&draft->data->notes,
             "line %zu is not UTF-8, so names are read as Windows-1252; --encoding NAME "
             "changes that",
             invalid_line);
    snprintf(chosen->encoding, sizeof chosen->encoding, "Windows-1252");
    return true;
}

/* Makes clean UTF-8 of a name or a label, for the caller to free. NULL if out of memory. */
static char *decode(const char *raw, bool is_windows) {
    if (csv_is_guarded(raw))
        raw++;
    if (!is_windows || text_is_ascii(raw))
        return text_clean(raw, strlen(raw));

    char *const converted = text_from_windows(raw);
    if (!converted)
        return NULL;
    char *const clean = text_clean(converted, strlen(converted));
    free(converted);
    return clean;
}

/* Adds the draft's names to the history, and fills `numbers` with their numbers there. */
static bool add_decoded_names(const csv_draft *draft, bool is_windows, uint32_t *numbers,
                              retecs_error *error) {
    retecs_history *const history = draft->data->history;
    for (size_t i = 0; i < draft->tests.texts.count; i++) {
        char *const name = decode(names_get(&draft->tests.texts, i), is_windows);
        if (!name)
            return FAIL_MEMORY(error);
        numbers[i] = names_add(&history->names, name, strlen(name));
        free(name);
        if (numbers[i] == NO_NAME)
            return FAIL_MEMORY(error);
    }
    history->tests = history->names.count;
    return true;
}

/* Two names may decode to the same one, so the rows are numbered anew. */
static bool settle_names(csv_draft *draft, bool is_windows, retecs_error *error) {
    uint32_t *const numbers = allocate(draft->tests.texts.count, sizeof *numbers, error);
    if (!numbers)
        return false;
    const bool ok = add_decoded_names(draft, is_windows, numbers, error);
    if (ok) {
        for (size_t row = 0; row < draft->rows; row++)
            draft->tests.of_row[row] = numbers[draft->tests.of_row[row]];
    }
    free(numbers);
    return ok;
}

/* Without a column of durations, a history's tests all count 1, and one cycle's are unknown. */
static bool assume_durations(csv_draft *draft, retecs_error *error) {
    double duration = UNKNOWN_DURATION;
    if (!holds_one_cycle(&draft->data->options)) {
        duration = 1;
        note_add(&draft->data->notes,
                 "no duration column, so every test counts 1; --column duration=NAME names one");
    }
    if (!RESIZE(draft->durations.values[0], draft->rows))
        return FAIL_MEMORY(error);
    for (size_t row = 0; row < draft->rows; row++)
        draft->durations.values[0][row] = duration;
    return true;
}

static bool settle_durations(csv_draft *draft, retecs_error *error) {
    if (!draft_has(draft, ROLE_DURATION))
        return assume_durations(draft, error);
    if (draft->empty_durations == draft->rows) {
        error_set(error, RETECS_BAD_DATA,
                  "the duration is empty, as all are; fill it in, or ignore durations with "
                  "--column duration=none");
        return draft_fail_at(draft, draft->first_empty_line, ROLE_DURATION, error);
    }

    /* Where commas separate the fields, the point is the decimal mark. */
    dataset *const data = draft->data;
    readings *const durations = &draft->durations;
    if (readings_ambiguous(durations) && strcmp(data->chosen.separator, "comma") == 0 &&
        strchr(durations->difference.text, '.')) {
        note_add(
            &data->notes,
            "'%s' is read with a decimal point; --decimal comma makes it a thousands separator",
            durations->difference.text);
        readings_force(durations, "point");
    }

    data->history->in_seconds = draft->has_units || data->chosen.duration_unit[0];
    if (!readings_settle(durations, data->chosen.decimal, sizeof data->chosen.decimal, error))
        return draft_fail_at(draft, durations->difference.line, ROLE_DURATION, error);
    return true;
}

static bool settle_last_runs(csv_draft *draft, retecs_error *error) {
    if (!draft->recorded)
        return true;
    read_options *const chosen = &draft->data->chosen;
    readings *const dates = &draft->last_runs;
    if (!readings_settle(dates, chosen->date_order, sizeof chosen->date_order, error))
        return draft_fail_at(draft, dates->difference.line, ROLE_LAST_RUN, error);

    /* A test without a LastRun has waited as long as any, so it gets the earliest time. */
    const double *const times = dates->values[0];
    double earliest = INFINITY;
    for (size_t row = 0; row < draft->rows; row++) {
        if (isfinite(times[row]))
            earliest = MIN(earliest, times[row]);
    }
    for (size_t row = 0; row < draft->rows; row++)
        draft->recorded[row].last_run = isfinite(earliest) ? MAX(earliest, times[row]) : 0;
    readings_free(dates);
    return true;
}

/* Fills `cycle_of` with each label's cycle index. */
static bool order_labels(csv_draft *draft, uint32_t *cycle_of, retecs_error *error) {
    dataset *const data = draft->data;
    const name_table *const labels = &draft->cycles.texts;
    size_t line = 0;
    if (!cycles_order(labels, draft->cycles.lines, &data->chosen, cycle_of, &line, error))
        return draft_fail_at(draft, line, ROLE_CYCLE, error);

    side_order_by_date(draft, cycle_of);
    if (!data->options.cycles_as[0] && labels_are_misnumbered(labels, &data->chosen, cycle_of)) {
        note_add(&data->notes,
                 "the numbers in the cycles' labels disagree with their order, which is kept; "
                 "--cycles-as natural follows the numbers");
    }
    return true;
}

/* Replaces the array that `pointer` points to with one in which each row is at its place. An array
 * that is NULL stays so. Returns false if out of memory. */
static bool permute(void *pointer, size_t size, const uint32_t *places, size_t rows) {
    char *array;
    memcpy(&array, pointer, sizeof array);
    if (!array)
        return true;
    char *sorted = allocate(rows, size, NULL);
    if (!sorted)
        return false;
    for (size_t row = 0; row < rows; row++)
        memcpy(sorted + places[row] * size, array + row * size, size);
    free(array);
    memcpy(pointer, &sorted, sizeof sorted);
    return true;
}

#define PERMUTE(array, places, rows) permute(&(array), sizeof *(array), places, rows)

static bool move_rows(csv_draft *draft, const uint32_t *places, retecs_error *error) {
    const size_t rows = draft->rows;
    for (size_t i = 0; i < draft->extra.count; i++) {
        if (!PERMUTE(draft->extra.wanted[i].numbers.values[0], places, rows))
            return FAIL_MEMORY(error);
    }
    if (!PERMUTE(draft->tests.of_row, places, rows) ||
        !PERMUTE(draft->durations.values[0], places, rows) ||
        !PERMUTE(draft->failed, places, rows) || !PERMUTE(draft->recorded, places, rows) ||
        !PERMUTE(draft->ran, places, rows))
        return FAIL_MEMORY(error);
    return true;
}

/* Sorts the rows by cycle. It is a counting sort, which keeps the file's order within a cycle.
 * `bounds` must start as zeros, and is left with the row at which each cycle ends. */
static bool sort_rows(csv_draft *draft, const uint32_t *cycle_of, uint32_t *bounds,
                      retecs_error *error) {
    /* First the bounds are made the cycles' starts. */
    const uint32_t *const label_of_row = draft->cycles.of_row;
    for (size_t row = 0; row < draft->rows; row++) {
        const uint32_t cycle = cycle_of[label_of_row[row]];
        bounds[cycle + 1]++;
    }
    for (size_t cycle = 1; cycle < draft->cycles.texts.count; cycle++)
        bounds[cycle] += bounds[cycle - 1];

    /* A row's label is not needed again, so its place is written over it to save memory. */
    uint32_t *const places = draft->cycles.of_row;
    bool already_sorted = true;
    for (size_t row = 0; row < draft->rows; row++) {
        const uint32_t cycle = cycle_of[label_of_row[row]];
        places[row] = bounds[cycle];
        bounds[cycle]++;
        if (places[row] != row)
            already_sorted = false;
    }
    if (already_sorted)
        return true;
    return move_rows(draft, places, error);
}

/* Each array has room for as many cycles as there are labels. */
typedef struct {
    uint32_t *cycle_of; /* for each label */
    uint32_t *label_of; /* for each cycle: the first of its labels */
    uint32_t *ends;     /* for each cycle, with one more entry for sort_rows */
} cycle_arrays;

static bool close_cycles(const csv_draft *draft, const cycle_arrays *arrays, bool is_windows,
                         retecs_error *error) {
    /* The labels are taken backwards, so that a cycle is left with its first. */
    const name_table *const labels = &draft->cycles.texts;
    size_t cycles = 0;
    for (size_t left = labels->count; left > 0; left--) {
        const uint32_t label = (uint32_t)(left - 1);
        const size_t cycle = arrays->cycle_of[label];
        arrays->label_of[cycle] = label;
        cycles = MAX(cycles, cycle + 1);
    }

    for (size_t cycle = 0; cycle < cycles; cycle++) {
        char *const label = decode(names_get(labels, arrays->label_of[cycle]), is_windows);
        if (!label)
            return FAIL_MEMORY(error);
        const bool ok =
            history_close_cycle(draft->data->history, arrays->ends[cycle], label, error);
        free(label);
        if (!ok)
            return false;
    }
    return true;
}

static bool arrange_cycles(csv_draft *draft, const cycle_arrays *arrays, bool is_windows,
                           retecs_error *error) {
    if (!arrays->cycle_of || !arrays->label_of || !arrays->ends)
        return FAIL_MEMORY(error);
    if (!order_labels(draft, arrays->cycle_of, error))
        return false;
    if (!sort_rows(draft, arrays->cycle_of, arrays->ends, error))
        return false;
    return close_cycles(draft, arrays, is_windows, error);
}

static bool settle_cycles(csv_draft *draft, bool is_windows, retecs_error *error) {
    const size_t labels = draft->cycles.texts.count;
    const cycle_arrays arrays = {.cycle_of = allocate(labels, sizeof(uint32_t), NULL),
                                 .label_of = allocate(labels, sizeof(uint32_t), NULL),
                                 .ends = allocate(labels + 1, sizeof(uint32_t), NULL)};
    const bool ok = arrange_cycles(draft, &arrays, is_windows, error);
    free(arrays.cycle_of);
    free(arrays.label_of);
    free(arrays.ends);
    return ok;
}

static bool settle_columns(csv_draft *draft, retecs_error *error) {
    if (!side_qualify_names(draft, error))
        return false;
    bool is_windows;
    if (!settle_encoding(draft, &is_windows, error))
        return false;
    if (!settle_names(draft, is_windows, error))
        return false;
    if (!settle_durations(draft, error))
        return false;
    if (!settle_last_runs(draft, error))
        return false;
    if (!extra_columns_settle(&draft->extra, draft->data, error))
        return false;
    return settle_cycles(draft, is_windows, error);
}

/* Gives an array a new owner. */
#define MOVE(to, from)                                                                             \
    do {                                                                                           \
        (to) = (from);                                                                             \
        (from) = NULL;                                                                             \
    } while (0)

static bool move_into_history(csv_draft *draft, retecs_error *error) {
    retecs_history *const history = draft->data->history;
    history->rows = draft->rows;
    history->row_capacity = draft->rows;
    history->has_results = draft->has_results;
    MOVE(history->test, draft->tests.of_row);
    MOVE(history->duration, draft->durations.values[0]);
    MOVE(history->failed, draft->failed);
    MOVE(history->recorded, draft->recorded);
    MOVE(history->ran, draft->ran);

    for (size_t i = 0; i < draft->extra.count; i++) {
        extra_column *const column = &draft->extra.wanted[i];
        double *values;
        MOVE(values, column->numbers.values[0]);
        if (!history_add_column(history, draft->data->header[column->place], values, error))
            return false;
    }
    return true;
}

static bool seems_cut_off(const csv_draft *draft) {
    const bool only_last_is_short = draft->short_rows == 1 && draft->last_short_line;
    return only_last_is_short && draft->rows > 1 && draft->data->options.content != HOLDS_LOG;
}

/* Notes the rows and cells that were not taken as they stood. */
static void note_irregular_rows(const csv_draft *draft) {
    dataset *const data = draft->data;
    if (data->skipped) {
        note_add(&data->notes, "%s dropped, for tests that did not run",
                 counted(data->skipped, "skipped row").text);
    }
    if (draft->repeated_headers) {
        note_add(&data->notes, "%s passed over",
                 counted(draft->repeated_headers, "repeated header").text);
    }
    if (draft->empty_durations && draft->empty_durations < draft->rows) {
        note_add(&data->notes,
                 "%s filled in with the median of the test's others, or of all; the first is on "
                 "line %zu",
                 counted(draft->empty_durations, "empty duration").text, draft->first_empty_line);
    }
    if (seems_cut_off(draft)) {
        note_add(&data->notes,
                 "the file seems cut off: its last row, on line %zu, alone has fewer fields than "
                 "the header",
                 draft->last_short_line);
    }
    if (draft->odd_verdicts) {
        note_add(&data->notes, "%s other than 0 and 1 counted as failed",
                 counted(draft->odd_verdicts, "verdict").text);
    }
}

/* Notes the signs that a whole column means something other than it was taken for. */
static void note_suspicions(dataset *data) {
    const retecs_history *const history = data->history;
    const size_t failures = history_failures(history);
    if (2 * failures > history->rows) {
        const double percent = 100.0 * (double)failures / (double)history->rows;
        const char *const opposite =
            strcmp(data->chosen.one_means, "passed") == 0 ? "failed" : "passed";
        note_add(
            &data->notes,
            "%.0f%% of rows failed, so the verdicts may be inverted; if so, give --one-means %s",
            percent, opposite);
    }
    if (history->widest == 1 && history->tests > 1) {
        note_add(&data->notes,
                 "every cycle holds one row, so '%.60s' may not be the cycle; --column cycle=NAME "
                 "names another",
                 data->chosen.column[ROLE_CYCLE]);
    }
}

static void note_unknown_verdicts(dataset *data) {
    size_t unknown = 0;
    for (size_t row = 0; row < data->history->rows; row++) {
        if (!data->history->ran[row])
            unknown++;
    }
    if (unknown) {
        note_add(&data->notes, "scores may be too high: they miss any failure in the %s not run",
                 counted(unknown, "row").text);
    }
}

/* A log or a single cycle may be without rows, but a history may not. */
static bool check_may_be_empty(const dataset *data, retecs_error *error) {
    if (data->options.content != HOLDS_HISTORY)
        return true;
    if (data->skipped) {
        return FAIL(error, "line %zu: every row below the header is a skipped test",
                    data->header_line);
    }
    return FAIL(error, "line %zu: there are no rows below the header", data->header_line);
}

bool draft_finish(csv_draft *draft, retecs_error *error) {
    dataset *const data = draft->data;
    note_irregular_rows(draft);
    if (!draft->rows)
        return check_may_be_empty(data, error);

    if (!settle_columns(draft, error))
        return false;
    if (!note_lookalikes(data->history, &data->notes, error))
        return false;
    if (!move_into_history(draft, error))
        return false;
    if (draft->empty_durations && !fill_empty_durations(data->history, error))
        return false;

    if (data->options.content == HOLDS_HISTORY)
        note_suspicions(data);
    if (data->options.content == HOLDS_LOG)
        note_unknown_verdicts(data);
    return true;
}
