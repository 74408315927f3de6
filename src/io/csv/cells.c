#include "io/csv/cells.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "engine/knowledge.h"
#include "io/csv/dates.h"

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

static bool is_no_break_space(const char *text) {
    return memcmp(text, NO_BREAK_SPACE, NO_BREAK_SPACE_BYTES) == 0;
}

/* The length in bytes of the space that starts the cell, or 0. */
static size_t leading_space(table_cell cell) {
    if (cell.length > 0 && is_blank(cell.text[0]))
        return 1;
    if (cell.length >= NO_BREAK_SPACE_BYTES && is_no_break_space(cell.text))
        return NO_BREAK_SPACE_BYTES;
    return 0;
}

/* The length in bytes of the space that ends the cell, or 0. */
static size_t trailing_space(table_cell cell) {
    const char *const end = cell.text + cell.length;
    if (cell.length > 0 && is_blank(end[-1]))
        return 1;
    if (cell.length >= NO_BREAK_SPACE_BYTES && is_no_break_space(end - NO_BREAK_SPACE_BYTES))
        return NO_BREAK_SPACE_BYTES;
    return 0;
}

table_cell cell_trim(table_cell cell) {
    for (size_t space = leading_space(cell); space; space = leading_space(cell)) {
        cell.text += space;
        cell.length -= space;
    }
    for (size_t space = trailing_space(cell); space; space = trailing_space(cell))
        cell.length -= space;
    return cell;
}

table_cell trimmed_cell_at(const table_row *row, size_t place) {
    return place < row->count ? cell_trim(row->cells[place]) : EMPTY_CELL;
}

size_t cell_place(const table_row *row, const char *name) {
    for (size_t place = 0; place < row->count; place++) {
        if (cell_is(cell_trim(row->cells[place]), name))
            return place;
    }
    return NO_COLUMN;
}

bool cell_is(table_cell cell, const char *word) {
    return cell.length == strlen(word) && strncasecmp(cell.text, word, cell.length) == 0;
}

bool cell_is_missing(table_cell cell) {
    static const char *const words[] = {"NA", "N/A", "#N/A", "<NA>", "NaN", "NaT", "null", "None"};
    cell = cell_trim(cell);
    if (!cell.length)
        return true;

    /* Most cells are numbers or are longer than any of the words, and need no search. */
    if (cell.length > strlen("None") || isdigit((unsigned char)cell.text[0]))
        return false;
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (cell_is(cell, words[i]))
            return true;
    }
    return false;
}

/* Whether the cell is one of `words`, each of which has a space on both sides. The cell's case does
 * not count, nor do its spaces, underscores and hyphens. */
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

bool verdict_from_meanings(table_cell cell, const char *meanings, verdict *result) {
    /* If a word was given several meanings, the last one holds. */
    bool found = false;
    word_meaning entry;
    while (meaning_next(&meanings, &entry)) {
        const table_cell word = cell_trim(cell);
        if (word.length == entry.length && strncasecmp(word.text, entry.word, entry.length) == 0) {
            *result = (verdict)entry.meaning;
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
        if (is_among(cell, words[kind])) {
            *result = kind;
            return true;
        }
    }
    return false;
}

static bool parse_with_either_mark(const char *text, size_t length, double *value) {
    return grouped_parse(text, length, POINT_MARK, value) ||
           grouped_parse(text, length, COMMA_MARK, value);
}

/* The verdict for which 1 or 0 stands. */
static verdict verdict_from_truth(bool is_true, verdict_sense sense) {
    const bool failed = sense == ONE_IS_PASSED ? !is_true : is_true;
    return failed ? VERDICT_FAILED : VERDICT_PASSED;
}

bool verdict_parse(table_cell cell, verdict_sense sense, verdict *result, retecs_error *error) {
    cell = cell_trim(cell);
    const int quoted_length = (int)MIN(cell.length, 60);

    double number;
    if (parse_with_either_mark(cell.text, cell.length, &number)) {
        if (number != floor(number)) {
            return FAIL(error, "'%.*s' is not a verdict: it is not a whole number", quoted_length,
                        cell.text);
        }
        *result = verdict_from_truth(number != 0, sense);
        return true;
    }
    if (verdict_from_word(cell, result))
        return true;

    const bool is_true = is_among(cell, " true yes y t ");
    if (!is_true && !is_among(cell, " false no n f ")) {
        return FAIL(error,
                    "'%.*s' is not a verdict; write 0 or 1, or a word such as pass, fail, error or "
                    "skipped, or say what it means, as in --verdict '%.*s=skipped'",
                    quoted_length, cell.text, quoted_length, cell.text);
    }
    if (sense == ONE_IS_PROBABLY_FAILED) {
        return FAIL(error,
                    "'%.*s' is ambiguous here; say what true means with --one-means failed or "
                    "--one-means passed",
                    quoted_length, cell.text);
    }
    *result = verdict_from_truth(is_true, sense);
    return true;
}

/* What a list of results adds up to. The members are those of retecs_past, but for `passes`. */
typedef struct {
    uint64_t passes; /* a bit for each of the newest 64 results, set if it passed */
    uint64_t failure_places;
    uint32_t runs, failures, since_failure;
} result_tally;

/* Adds a result that is older than all those in the tally. */
static void tally_result(result_tally *tally, verdict result) {
    if (result == VERDICT_SKIPPED)
        return;
    if (result == VERDICT_PASSED && tally->runs < 64)
        tally->passes |= (uint64_t)1 << tally->runs;
    tally->runs++;
    if (result == VERDICT_FAILED) {
        tally->failures++;
        tally->failure_places += tally->runs;
    }
    if (!tally->failures)
        tally->since_failure++;
}

static bool is_bit(char c) {
    return c == '0' || c == '1';
}

static bool separates_results(char c) {
    static const bool separators[256] = {
        [','] = true,  [' '] = true, ['['] = true, [']'] = true, [';'] = true,
        ['\''] = true, ['"'] = true, ['('] = true, [')'] = true, ['|'] = true};
    return separators[(unsigned char)c];
}

/* The text from `start` to the next separator. */
static table_cell list_item_at(const char *start, const char *end) {
    const char *stop = start;
    while (stop < end && !separates_results(*stop))
        stop++;
    return (table_cell){start, (size_t)(stop - start)};
}

static bool parse_list_item(table_cell item, table_cell list, verdict_sense sense, verdict *result,
                            retecs_error *error) {
    if (item.length == 1 && is_bit(item.text[0])) {
        *result = verdict_from_truth(item.text[0] == '1', sense);
        return true;
    }
    if (item.length == strspn(item.text, "01")) {
        return FAIL(error, "'%.60s' is not a list of results; part them with commas, as in [1, 0]",
                    list.text);
    }
    return verdict_parse(item, sense, result, error);
}

static bool tally_list(table_cell list, verdict_sense sense, result_tally *tally,
                       retecs_error *error) {
    const char *const end = list.text + list.length;
    const char *next = list.text;
    while (next < end) {
        /* Lists such as [0, 1, 0] make up most of a large file, so they get a short cut. */
        const bool is_usual =
            end - next >= 3 && is_bit(next[0]) && next[1] == ',' && next[2] == ' ';
        if (is_usual) {
            tally_result(tally, verdict_from_truth(next[0] == '1', sense));
            next += strlen("0, ");
        } else if (separates_results(*next)) {
            next++;
        } else {
            const table_cell item = list_item_at(next, end);
            verdict result;
            if (!parse_list_item(item, list, sense, &result, error))
                return false;
            tally_result(tally, result);
            next += item.length;
        }
    }
    return true;
}

bool results_parse(table_cell cell, verdict_sense sense, retecs_past *past, retecs_error *error) {
    cell = cell_trim(cell);
    const bool opens = cell.length && cell.text[0] == '[';
    const bool closes = cell.length && cell.text[cell.length - 1] == ']';
    if (opens != closes) {
        return FAIL(error,
                    "'%.60s' is not a whole list; one that holds the separator must be in quotes",
                    cell.text);
    }

    result_tally tally = {0};
    if (!tally_list(cell, sense, &tally, error))
        return false;
    *past = (retecs_past){.results = ~tally.passes,
                          .last_run = past->last_run,
                          .failure_places = (double)tally.failure_places,
                          .runs = tally.runs,
                          .failures = tally.failures,
                          .since_failure = tally.since_failure};
    return true;
}

double duration_in_seconds(double amount, const char *unit) {
    if (!unit[0] || strcmp(unit, "s") == 0)
        return amount;
    if (strcmp(unit, "h") == 0)
        return amount * 3600;
    if (strcmp(unit, "min") == 0)
        return amount * 60;
    if (strcmp(unit, "ms") == 0)
        return amount / 1e3;
    if (strcmp(unit, "us") == 0)
        return amount / 1e6;
    return amount / 1e9; /* "ns" */
}

static bool check_duration(double duration, table_cell cell, retecs_error *error) {
    if (duration < 0)
        return FAIL(error, "the duration '%.60s' is negative", cell.text);
    if (duration > LONGEST_DURATION)
        return FAIL(error, "the duration '%.60s' is above the limit of 1e18", cell.text);
    return true;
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
        /* Once the comma is excluded, it is tried only to explain a cell that the point rejects. */
        if (mark == COMMA_MARK && valid[POINT_MARK] && column->excluded[COMMA_MARK])
            break;

        bool names_unit;
        valid[mark] = duration_parse(cell.text, cell.length, mark, &value[mark], &names_unit);
        if (!valid[mark])
            continue;
        if (names_unit) {
            *has_unit = true;
        } else {
            value[mark] = duration_in_seconds(value[mark], unit);
        }
        if (!check_duration(value[mark], cell, error))
            return false;
    }
    return readings_add(column, valid, value, line, cell.text, error);
}

/* Reads a date by both orders. `length` is the whole cell's, since `text` may be cut short. */
static void parse_as_date(const char *text, size_t length, bool valid[2], double value[2]) {
    const size_t digits = strspn(text, "0123456789");
    const bool may_be_compact = digits == strlen("20240131") || digits == strlen("20240131120000");
    if (digits == length && !may_be_compact)
        return;

    valid[DAY_FIRST] = date_parse(text, DAY_FIRST, &value[DAY_FIRST]);
    const bool starts_with_year = digits >= 4;
    if (starts_with_year) {
        valid[MONTH_FIRST] = valid[DAY_FIRST];
        value[MONTH_FIRST] = value[DAY_FIRST];
    } else {
        valid[MONTH_FIRST] = date_parse(text, MONTH_FIRST, &value[MONTH_FIRST]);
    }
}

bool date_add(readings *column, table_cell cell, size_t line, retecs_error *error) {
    static const double LARGEST_TIME = 1e30;
    cell = cell_trim(cell);
    if (!cell.length)
        return readings_add_certain(column, -INFINITY, line, error);

    char text[64] = "";
    memcpy(text, cell.text, MIN(cell.length, sizeof text - 1));
    bool valid[2] = {false, false};
    double value[2] = {0, 0};
    parse_as_date(text, cell.length, valid, value);

    const bool is_date = valid[DAY_FIRST] || valid[MONTH_FIRST];
    double number;
    if (!is_date && parse_with_either_mark(text, strlen(text), &number) &&
        fabs(number) < LARGEST_TIME)
        return readings_add_certain(column, number, line, error);
    return readings_add(column, valid, value, line, text, error);
}
