#include "io/csv/cells.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "engine/knowledge.h"
#include "io/csv/dates.h"

/* ---- A column that can be read by two conventions (1,234 or 01/02/2024), decided by all its cells
 * together. */

static void witness_set(witness *seen, size_t line, const char *text) {
    seen->line = line;
    snprintf(seen->text, sizeof seen->text, "%s", text);
}

static void exclude(readings *column, size_t convention) {
    column->excluded[convention] = true;
    if (!column->values[1])
        return;
    double *const kept = column->values[!convention];
    free(column->values[convention]);
    column->values[0] = kept;
    column->values[1] = NULL;
}

void readings_force(readings *column, const char *name) {
    if (name[0])
        exclude(column, strcmp(name, column->names[0]) == 0);
}

static bool fail_cell(const readings *column, const bool valid[2], const char *text,
                      retecs_error *error) {
    if (!valid[0] && !valid[1])
        return FAIL(error, "'%.60s' is not %s", text, column->what);
    const size_t needed = valid[1];
    const witness *const against = &column->against[needed];
    if (!against->line) {
        return FAIL(error, "'%.60s' is not %s under --%s %s", text, column->what, column->flag,
                    column->names[!needed]);
    }
    return FAIL(error,
                "'%.60s' needs --%s %s, but '%s' on line %zu needs --%s %s; write them alike", text,
                column->flag, column->names[needed], against->text, against->line, column->flag,
                column->names[!needed]);
}

bool readings_add(readings *column, const bool valid[2], const double value[2], size_t line,
                  const char *text, retecs_error *error) {
    const bool stands[2] = {valid[0] && !column->excluded[0], valid[1] && !column->excluded[1]};
    if (!stands[0] && !stands[1])
        return fail_cell(column, valid, text, error);
    for (size_t k = 0; k < 2; k++) {
        if (stands[k] || column->excluded[k])
            continue;
        witness_set(&column->against[k], line, text);
        exclude(column, k);
    }
    if (column->count == column->capacity &&
        (!RESERVE(column->values[0], column->capacity, column->count + 1) ||
         (column->values[1] && !RESIZE(column->values[1], column->capacity))))
        return FAIL_MEMORY(error);
    if (stands[0] && stands[1] && value[0] != value[1] && !column->values[1]) {
        if (!RESIZE(column->values[1], column->capacity))
            return FAIL_MEMORY(error);
        memcpy(column->values[1], column->values[0], column->count * sizeof(double));
        witness_set(&column->difference, line, text);
    }
    if (column->values[1])
        column->values[1][column->count] = value[1];
    column->values[0][column->count++] = value[!stands[0]];
    return true;
}

bool readings_ambiguous(const readings *column) {
    return column->values[1] != NULL;
}

bool readings_settle(readings *column, char name[16], retecs_error *error) {
    if (readings_ambiguous(column)) {
        return FAIL(
            error,
            "'%s' is ambiguous, and nothing else in the column decides it; give --%s %s or --%s %s",
            column->difference.text, column->flag, column->names[0], column->flag,
            column->names[1]);
    }
    if (column->excluded[0] || column->excluded[1])
        snprintf(name, 16, "%s", column->names[column->excluded[0]]);
    return true;
}

void readings_free(readings *column) {
    free(column->values[0]);
    free(column->values[1]);
    column->values[0] = column->values[1] = NULL;
}

/* ---- What single cells of a history mean. */

table_cell cell_trim(table_cell cell) {
    for (size_t cut = 1; cut && cell.length; cell.text += cut, cell.length -= cut) {
        cut = *cell.text == ' ' || *cell.text == '\t'                    ? 1
              : cell.length > 1 && memcmp(cell.text, "\xC2\xA0", 2) == 0 ? 2
                                                                         : 0;
    }
    for (size_t cut = 1; cut && cell.length; cell.length -= cut) {
        const char *const end = cell.text + cell.length;
        cut = end[-1] == ' ' || end[-1] == '\t'                        ? 1
              : cell.length > 1 && memcmp(end - 2, "\xC2\xA0", 2) == 0 ? 2
                                                                       : 0;
    }
    return cell;
}

/* Whether the cell, without case and inner punctuation, is in a list of words between spaces. */
static bool is_among(table_cell cell, const char *words) {
    char word[32] = " ";
    size_t used = 1;
    for (size_t i = 0; i < cell.length && used + 2 < sizeof word; i++) {
        if (!strchr(" _-", cell.text[i]))
            word[used++] = (char)tolower((unsigned char)cell.text[i]);
    }
    word[used] = ' ';
    return strstr(words, word) != NULL;
}

bool cell_is(table_cell cell, const char *word) {
    return cell.length == strlen(word) && strncasecmp(cell.text, word, cell.length) == 0;
}

bool cell_is_missing(table_cell cell) {
    static const char *const words[] = {"NA", "N/A", "#N/A", "<NA>", "NaN", "NaT", "null", "None"};
    cell = cell_trim(cell);
    if (!cell.length)
        return true;
    for (size_t i = 0; cell.length <= strlen("None") && !isdigit((unsigned char)*cell.text) &&
                       i < COUNT_OF(words);
         i++) {
        if (cell_is(cell, words[i]))
            return true;
    }
    return false;
}

bool verdict_from_meanings(table_cell cell, const char *meanings, verdict *result) {
    bool found = false;
    word_meaning each;
    while (meaning_next(&meanings, &each)) {
        if (cell_trim(cell).length == each.length &&
            strncasecmp(cell_trim(cell).text, each.word, each.length) == 0) {
            *result = (verdict)each.meaning;
            found = true;
        }
    }
    return found;
}

bool verdict_from_word(table_cell cell, verdict *result) {
    static const char *const words[] = {
        [VERDICT_PASSED] = " pass passed passing ok success successful succeeded green fixed xfail "
                           "xfailed xpass xpassed ",
        [VERDICT_FAILED] = " fail failed failing failure error errored timeout timedout broken "
                           "crash crashed nok red regression ",
        [VERDICT_SKIPPED] =
            " skip skipped ignore ignored disabled pending notrun notexecuted cancelled canceled "
            "todo suppressed blocked untested nottested retest notapplicable n/a na inconclusive "
            "aborted abort norun unexecuted notstarted notrunnable notcompleted incomplete "
            "inprogress executing wip paused onhold deferred postponed omitted excluded "
            "notimpacted unspecified disconnected wontrun "};
    for (verdict kind = VERDICT_PASSED; kind <= VERDICT_SKIPPED; kind++) {
        if (!is_among(cell, words[kind]))
            continue;
        *result = kind;
        return true;
    }
    return false;
}

bool verdict_parse(table_cell cell, verdict_sense sense, verdict *result, retecs_error *error) {
    cell = cell_trim(cell);
    const int shown = (int)MIN(cell.length, 60);
    double number;
    if (grouped_parse(cell.text, cell.length, POINT_MARK, &number) ||
        grouped_parse(cell.text, cell.length, COMMA_MARK, &number)) {
        if (number != floor(number)) {
            return FAIL(error, "'%.*s' is not a verdict: it is not a whole number", shown,
                        cell.text);
        }
    } else if (verdict_from_word(cell, result)) {
        return true;
    } else if (is_among(cell, " true yes y t false no n f ")) {
        if (sense == ONE_IS_PROBABLY_FAILED) {
            return FAIL(error,
                        "'%.*s' is ambiguous here; say what true means with --one-means failed or "
                        "--one-means passed",
                        shown, cell.text);
        }
        number = is_among(cell, " true yes y t ");
    } else {
        return FAIL(error,
                    "'%.*s' is not a verdict; write 0 or 1, or a word such as pass, fail, error or "
                    "skipped, or say what it means, as in --verdict '%.*s=skipped'",
                    shown, cell.text, shown, cell.text);
    }
    *result = (number != 0) != (sense == ONE_IS_PASSED) ? VERDICT_FAILED : VERDICT_PASSED;
    return true;
}

static bool parts_results(char c) {
    static const bool parts[256] = {[','] = 1,  [' '] = 1, ['['] = 1, [']'] = 1, [';'] = 1,
                                    ['\''] = 1, ['"'] = 1, ['('] = 1, [')'] = 1, ['|'] = 1};
    return parts[(unsigned char)c];
}

bool results_parse(table_cell cell, verdict_sense sense, retecs_past *past, retecs_error *error) {
    cell = cell_trim(cell);
    if (cell.length && (cell.text[0] == '[') != (cell.text[cell.length - 1] == ']')) {
        return FAIL(error,
                    "'%.60s' is not a whole list; one that holds the separator must be in quotes",
                    cell.text);
    }
    uint64_t passes = 0;
    uint64_t places = 0;
    uint32_t runs = 0;
    uint32_t failures = 0;
    uint32_t since_failure = 0;
    for (const char *at = cell.text, *const end = at + cell.length; at < end; at++) {
        if (parts_results(*at))
            continue;
        const char *const first = at++;
        const bool usual = (*first | 1) == '1' && end - at >= 2 && at[0] == ',' &&
                           at[1] == ' '; /* as in [0, 1, 0] */
        while (!usual && at < end && !parts_results(*at))
            at++;
        verdict result =
            (*first == '1') != (sense == ONE_IS_PASSED) ? VERDICT_FAILED : VERDICT_PASSED;
        if (at - first > 1 && (size_t)(at - first) == strspn(first, "01")) {
            return FAIL(error,
                        "'%.60s' is not a list of results; part them with commas, as in [1, 0]",
                        cell.text);
        }
        if ((at - first > 1 || (*first | 1) != '1') &&
            !verdict_parse((table_cell){first, (size_t)(at - first)}, sense, &result, error))
            return false;
        at += usual;
        if (result == VERDICT_SKIPPED)
            continue;
        if (runs < 64)
            passes |= (uint64_t)(result == VERDICT_PASSED) << runs;
        runs++;
        failures += result == VERDICT_FAILED;
        places += result == VERDICT_FAILED ? runs : 0;
        since_failure += !failures;
    }
    *past =
        (retecs_past){~passes, past->last_run, (double)places, runs, failures, since_failure, 0};
    return true;
}

double duration_in_seconds(double amount, const char *unit) {
    if (!unit[0] || unit[0] == 's')
        return amount;
    if (unit[0] == 'h' || unit[1] == 'i')
        return amount * (unit[0] == 'h' ? 3600 : 60);
    return amount / (unit[0] == 'm' ? 1e3 : unit[0] == 'u' ? 1e6 : 1e9);
}

bool duration_add(readings *column, table_cell cell, size_t line, const char *unit, bool *has_unit,
                  retecs_error *error) {
    cell = cell_trim(cell);
    if (!cell.length) {
        return FAIL(
            error,
            "the duration is empty; fill it in, or ignore durations with --column duration=none");
    }
    bool valid[2] = {false, false};
    double value[2] = {0, 0};
    for (decimal_mark mark = POINT_MARK; mark <= COMMA_MARK; mark++) {
        if (mark == COMMA_MARK && valid[0] && column->excluded[mark])
            break;
        bool own_unit;
        valid[mark] = duration_parse(cell.text, cell.length, mark, &value[mark], &own_unit);
        if (!valid[mark])
            continue;
        if (!own_unit)
            value[mark] = duration_in_seconds(value[mark], unit);
        *has_unit |= own_unit;
        if (value[mark] < 0 || value[mark] > LONGEST_DURATION) {
            return FAIL(error, "the duration '%.60s' is %s", cell.text,
                        value[mark] < 0 ? "negative" : "above the limit of 1e18");
        }
    }
    return readings_add(column, valid, value, line, cell.text, error);
}

bool date_add(readings *column, table_cell cell, size_t line, retecs_error *error) {
    cell = cell_trim(cell);
    char text[64] = "";
    memcpy(text, cell.text, MIN(cell.length, sizeof text - 1));
    double value[2] = {-INFINITY, -INFINITY};
    bool valid[2] = {!cell.length, !cell.length};
    const size_t digits = strspn(text, "0123456789");
    const bool is_number =
        digits == cell.length && digits != 8 && digits != 14; /* those may be 20240131[120000] */
    if (cell.length && !is_number) {
        valid[1] = valid[0] = date_parse(text, DAY_FIRST, &value[0]);
        value[1] = value[0];
        if (digits < 4)
            valid[1] = date_parse(text, MONTH_FIRST, &value[1]);
    }
    if (!valid[0] && !valid[1]) {
        valid[1] = valid[0] = (grouped_parse(text, strlen(text), POINT_MARK, &value[0]) ||
                               grouped_parse(text, strlen(text), COMMA_MARK, &value[0])) &&
                              fabs(value[0]) < 1e30;
        value[1] = value[0];
    }
    return readings_add(column, valid, value, line, text, error);
}

size_t cell_place(const table_row *row, const char *name) {
    for (size_t place = 0; place < row->count; place++) {
        const table_cell cell = cell_trim(row->cells[place]);
        if (cell.length == strlen(name) && strncasecmp(cell.text, name, cell.length) == 0)
            return place;
    }
    return SIZE_MAX;
}
