#include "io/csv/history_finish.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/abridge.h"
#include "base/number.h"
#include "base/sort.h"
#include "base/strings.h"
#include "engine/history.h"
#include "io/csv/cells.h"
#include "io/csv/cycle_order.h"
#include "io/csv/dataset.h"
#include "io/csv/draft.h"
#include "io/text/text.h"

/* ---- Filling in a history's empty durations. */

typedef struct {
    size_t known, passed; /* rows with a duration, and how many of them the walk has passed */
    double median;
} tally;

static void pass(tally *self, double duration) {
    if (self->passed++ == self->known / 2)
        self->median = duration;
}

/* A negative one becomes the median of its test's others, or failing that of all. There must be
 * some. */
static bool fill_empty_durations(retecs_history *history, retecs_error *error) {
    uint32_t *const order = sorted_indices(history->duration, history->rows, ASCENDING);
    tally *const tests = allocate(history->tests, sizeof *tests, NULL);
    tally all = {0};
    const bool ok = order && tests;
    for (size_t row = 0; ok && row < history->rows; row++) {
        tests[history->test[row]].known += history->duration[row] >= 0;
        all.known += history->duration[row] >= 0;
    }
    for (size_t place = history->rows - all.known; ok && place < history->rows; place++) {
        pass(&tests[history->test[order[place]]], history->duration[order[place]]);
        pass(&all, history->duration[order[place]]);
    }
    for (size_t row = 0; ok && row < history->rows; row++) {
        const tally *const own = &tests[history->test[row]];
        if (history->duration[row] < 0)
            history->duration[row] = own->known ? own->median : all.median;
    }
    free(order);
    free(tests);
    return ok || FAIL_MEMORY(error);
}

/* ---- Test names that are probably one test typed in two ways. */

enum { ACCENTED = 1 };

/* Writes a key that lookalikes share, no longer than the name; returns its length. */
static size_t key_of(const char *name, char *key) {
    const table_cell cell = cell_trim((table_cell){name, strlen(name)});
    size_t used = 0;
    for (size_t at = 0, length; at < cell.length; at += length) {
        uint32_t code;
        length = utf8_decode(cell.text + at, cell.length - at, &code);
        length = MAX(length, 1);
        if (code > 0xFF00 && code < 0xFF5F)
            code -= 0xFF00 - ' ';
        if (code >= 0x300 && code < 0x370 && used) {
            key[used - 1] = ACCENTED;
        } else if (code < 0x250 || (code >= 0x1E00 && code < 0x1F00)) {
            key[used++] = (char)(code >= 0x80                 ? ACCENTED
                                 : code >= 'A' && code <= 'Z' ? code | 0x20
                                                              : code);
        } else {
            memcpy(key + used, cell.text + at, length);
            used += length;
        }
    }
    return used - (used > 1 && key[used - 1] == '.');
}

/* Notes test names that differ only in case, outer spaces, a final dot, width or the way accents
 * are encoded. They stay different tests, since runners tell them apart. */
static bool note_lookalikes(const retecs_history *history, note_list *notes, retecs_error *error) {
    name_table keys = {0};
    char *key = NULL;
    size_t capacity = 0;
    size_t count = 0;
    uint32_t *first = allocate(history->tests, sizeof *first, error);
    uint32_t pair[2] = {0, 0};
    bool ok = first != NULL;
    for (uint32_t test = 0; ok && test < history->tests; test++) {
        const char *const name = retecs_history_test_name(history, test);
        const size_t known = keys.count;
        const uint32_t number = RESERVE(key, capacity, strlen(name) + 1) && key
                                    ? names_add(&keys, key, key_of(name, key))
                                    : NO_NAME;
        ok = number != NO_NAME || FAIL_MEMORY(error);
        if (ok && number == known)
            first[number] = test;
        if (!ok || number == known || count++)
            continue;
        pair[0] = first[number];
        pair[1] = test;
    }
    if (count) {
        note_add(notes,
                 "%zu test name%s nearly the same as another, as '%s' and '%s' are; they count as "
                 "different tests",
                 count, count == 1 ? " is" : "s are",
                 abridge(&history->names, NULL, pair[0], 80, NULL).text,
                 abridge(&history->names, NULL, pair[1], 80, NULL).text);
    }
    names_free(&keys);
    free(first);
    free(key);
    return ok;
}

/* ---- What only the whole file can settle: the encoding, the decimal mark, the order of dates and
 * of cycles. */

static bool settle_encoding(csv_draft *draft, bool *windows, retecs_error *error) {
    size_t valid_line = 0;
    size_t invalid_line = 0;
    const name_table *const names = &draft->tests.texts;
    for (size_t i = names->count; i-- > 0;) {
        const char *const name = names_get(names, i);
        if (!text_is_ascii(name))
            *(utf8_valid(name, strlen(name)) ? &valid_line : &invalid_line) = draft->tests.lines[i];
    }
    read_options *const chosen = &draft->data->chosen;
    *windows = invalid_line != 0;
    if (invalid_line && (valid_line || chosen->encoding[0])) {
        error_set(error, RETECS_BAD_DATA,
                  "the name is not UTF-8, though the rest of the file is; mend it, or give "
                  "--encoding NAME");
        return draft_fail_at(draft, invalid_line, ROLE_TEST, error);
    }
    if (*windows) {
        note_add(&draft->data->notes,
                 "line %zu is not UTF-8, so names are read as Windows-1252; --encoding NAME "
                 "changes that",
                 invalid_line);
    }
    if (!chosen->encoding[0]) {
        snprintf(chosen->encoding, sizeof chosen->encoding, "%s",
                 *windows ? "Windows-1252" : "UTF-8");
    }
    return true;
}

/* The caller frees the result. */
static char *decode(const char *raw, bool windows) {
    raw += csv_is_guarded(raw);
    if (!windows || text_is_ascii(raw))
        return text_clean(raw, strlen(raw));
    char *converted = text_from_windows(raw);
    char *clean = converted ? text_clean(converted, strlen(converted)) : NULL;
    free(converted);
    return clean;
}

static bool settle_names(csv_draft *draft, bool windows, retecs_error *error) {
    retecs_history *const history = draft->data->history;
    uint32_t *numbers = allocate(draft->tests.texts.count, sizeof *numbers, error);
    bool ok = numbers != NULL;
    for (size_t i = 0; ok && i < draft->tests.texts.count; i++) {
        char *name = decode(names_get(&draft->tests.texts, i), windows);
        numbers[i] = name ? names_add(&history->names, name, strlen(name)) : NO_NAME;
        ok = numbers[i] != NO_NAME || FAIL_MEMORY(error);
        free(name);
    }
    for (size_t row = 0; ok && row < draft->rows; row++)
        draft->tests.of_row[row] = numbers[draft->tests.of_row[row]];
    history->tests = history->names.count;
    free(numbers);
    return ok;
}

static bool settle_durations(csv_draft *draft, retecs_error *error) {
    dataset *const data = draft->data;
    readings *const durations = &draft->durations;
    if (draft->map.index[ROLE_DURATION] == NO_COLUMN) {
        const bool one_cycle = data->options.content >= HOLDS_RESULTS;
        if (!one_cycle) {
            note_add(
                &data->notes,
                "no duration column, so every test counts 1; --column duration=NAME names one");
        }
        if (!RESIZE(durations->values[0], draft->rows))
            return FAIL_MEMORY(error);
        for (size_t row = 0; row < draft->rows; row++)
            durations->values[0][row] = one_cycle ? -1 : 1;
        return true;
    }
    if (draft->empty_durations == draft->rows) {
        error_set(error, RETECS_BAD_DATA,
                  "the duration is empty, as all are; fill it in, or ignore durations with "
                  "--column duration=none");
        return draft_fail_at(draft, draft->first_empty_line, ROLE_DURATION, error);
    }
    /* Where commas part the fields, the point is the decimal mark. */
    if (readings_ambiguous(durations) && strcmp(data->chosen.separator, "comma") == 0 &&
        strchr(durations->difference.text, '.')) {
        note_add(
            &data->notes,
            "'%s' is read with a decimal point; --decimal comma makes it a thousands separator",
            durations->difference.text);
        readings_force(durations, "point");
    }
    data->history->in_seconds = draft->has_units || data->chosen.duration_unit[0];
    return readings_settle(durations, data->chosen.decimal, error) ||
           draft_fail_at(draft, durations->difference.line, ROLE_DURATION, error);
}

/* A test without a LastRun has waited as long as any. */
static bool settle_last_runs(csv_draft *draft, retecs_error *error) {
    readings *const dates = &draft->last_runs;
    if (!draft->recorded)
        return true;
    if (!readings_settle(dates, draft->data->chosen.date_order, error))
        return draft_fail_at(draft, dates->difference.line, ROLE_LAST_RUN, error);
    double earliest = INFINITY;
    for (size_t row = 0; row < draft->rows; row++) {
        if (isfinite(dates->values[0][row]))
            earliest = MIN(earliest, dates->values[0][row]);
    }
    for (size_t row = 0; row < draft->rows; row++) {
        draft->recorded[row].last_run =
            isfinite(earliest) ? MAX(earliest, dates->values[0][row]) : 0;
    }
    readings_free(dates);
    return true;
}

/* Moves each row of an array, which may be NULL, to its place. */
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

#define PERMUTE(array) permute(&(array), sizeof *(array), places, draft->rows)

/* A counting sort, which keeps the file's order within a cycle. `ends` comes zeroed. */
static bool sort_rows(csv_draft *draft, const uint32_t *cycle_of, uint32_t *ends) {
    uint32_t *const places = draft->cycles.of_row;
    for (size_t row = 0; row < draft->rows; row++)
        ends[cycle_of[places[row]] + 1]++;
    for (size_t cycle = 1; cycle < draft->cycles.texts.count; cycle++)
        ends[cycle] += ends[cycle - 1];
    bool sorted = true;
    for (size_t row = 0; row < draft->rows; row++) {
        places[row] = ends[cycle_of[places[row]]]++;
        sorted &= places[row] == row;
    }
    for (size_t i = 0; !sorted && i < draft->extra.count; i++) {
        if (!PERMUTE(draft->extra.wanted[i].values.values[0]))
            return false;
    }
    return sorted || (PERMUTE(draft->tests.of_row) && PERMUTE(draft->durations.values[0]) &&
                      PERMUTE(draft->failed) && PERMUTE(draft->recorded) && PERMUTE(draft->ran));
}

static bool settle_cycles(csv_draft *draft, bool windows, retecs_error *error) {
    const name_table *const labels = &draft->cycles.texts;
    uint32_t *cycle_of = allocate(3 * labels->count + 1, sizeof *cycle_of, error);
    if (!cycle_of)
        return false;
    uint32_t *const label_of = cycle_of + labels->count;
    uint32_t *const ends = label_of + labels->count;
    size_t line = 0;
    size_t cycles = 0;
    bool ok =
        cycles_order(labels, draft->cycles.lines, &draft->data->chosen, cycle_of, &line, error) ||
        draft_fail_at(draft, line, ROLE_CYCLE, error);
    if (ok)
        side_order_by_date(draft, cycle_of);
    if (ok && !draft->data->options.cycles_as[0] &&
        labels_are_misnumbered(labels, &draft->data->chosen, cycle_of)) {
        note_add(&draft->data->notes,
                 "the numbers in the cycles' labels disagree with their order, which is kept; "
                 "--cycles-as natural follows the numbers");
    }
    ok = ok && (sort_rows(draft, cycle_of, ends) || FAIL_MEMORY(error));
    for (size_t label = labels->count; ok && label-- > 0;) {
        label_of[cycle_of[label]] = (uint32_t)label;
        cycles = MAX(cycles, (size_t)cycle_of[label] + 1);
    }
    for (size_t cycle = 0; ok && cycle < cycles; cycle++) {
        char *label = decode(names_get(labels, label_of[cycle]), windows);
        ok = label ? history_close_cycle(draft->data->history, ends[cycle], label, error)
                   : FAIL_MEMORY(error);
        free(label);
    }
    free(cycle_of);
    return ok;
}

static void add_notes(const csv_draft *draft) {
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
    if (draft->short_rows == 1 && draft->last_short_line && draft->rows > 1 &&
        data->options.content != HOLDS_LOG) {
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

/* What suggests that a whole column means something else. */
static void note_suspicions(dataset *data) {
    const retecs_history *const history = data->history;
    const size_t failures = history_failures(history);
    if (2 * failures > history->rows) {
        note_add(
            &data->notes,
            "%.0f%% of rows failed, so the verdicts may be inverted; if so, give --one-means %s",
            100.0 * (double)failures / (double)history->rows,
            strcmp(data->chosen.one_means, "passed") == 0 ? "failed" : "passed");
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
    for (size_t row = 0; row < data->history->rows; row++)
        unknown += !data->history->ran[row];
    if (unknown) {
        note_add(&data->notes, "scores may be too high: they miss any failure in the %s not run",
                 counted(unknown, "row").text);
    }
}

bool draft_finish(csv_draft *draft, retecs_error *error) {
    const dataset *const data = draft->data;
    add_notes(draft);
    if (!draft->rows) {
        return data->options.content != HOLDS_HISTORY ||
               FAIL(error, "line %zu: %s", data->header_line,
                    data->skipped ? "every row below the header is a skipped test"
                                  : "there are no rows below the header");
    }
    bool windows;
    if (!side_qualify_names(draft, error) || !settle_encoding(draft, &windows, error) ||
        !settle_names(draft, windows, error) || !settle_durations(draft, error) ||
        !settle_last_runs(draft, error) ||
        !extra_columns_settle(&draft->extra, draft->data, error) ||
        !settle_cycles(draft, windows, error) ||
        !note_lookalikes(data->history, &draft->data->notes, error))
        return false;
    retecs_history *const history = data->history;
    history->rows = history->row_capacity = draft->rows;
    history->has_results = draft->has_results;
#define TAKE(to, from) ((to) = (from), (from) = NULL)
    TAKE(history->test, draft->tests.of_row);
    TAKE(history->duration, draft->durations.values[0]);
    TAKE(history->failed, draft->failed);
    TAKE(history->recorded, draft->recorded);
    TAKE(history->ran, draft->ran);
    for (extra_column *column = draft->extra.wanted;
         column < draft->extra.wanted + draft->extra.count; column++) {
        double *values;
        TAKE(values, column->values.values[0]);
        if (!history_add_column(history, data->header[column->place], values, error))
            return false;
    }
    if (draft->empty_durations && !fill_empty_durations(history, error))
        return false;
    if (data->options.content == HOLDS_HISTORY)
        note_suspicions(draft->data);
    if (data->options.content == HOLDS_LOG)
        note_unknown_verdicts(draft->data);
    return true;
}
