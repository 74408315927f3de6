#include "pipeline/test_list.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "io/csv/cells.h"
#include "io/csv/extra_columns.h"
#include "io/csv/history_csv.h"
#include "io/store/json.h"
#include "io/text/text.h"

/* ---- The names in a list of one test a line, which may be a runner's own listing, with headings
 * and a summary. */

typedef enum { PLAIN_LIST, PYTEST_LIST, CTEST_LIST, GO_LIST, CARGO_LIST } list_form;

typedef struct {
    const char *rest;
    list_form form;
    bool ended;         /* pytest's names have been; warnings and errors follow */
    size_t passed_over; /* lines, other than blank ones */
    table_cell example; /* the first of them */
    table_cell problem; /* a line by which the runner says that it could not list everything */
} runner_list;

static table_cell take_line(const char **text) {
    const table_cell line = {*text, strcspn(*text, "\r\n")};
    *text += line.length;
    *text += strspn(*text, "\r\n");
    return cell_trim(line);
}

/* Colour codes do not count, nor does the end of a very long line. */
static bool is_like(table_cell line, const char *pattern) {
    char text[1024];
    size_t used = 0;
    for (size_t at = 0; at < line.length && used + 1 < sizeof text; at++) {
        if (line.text[at] == '\x1b') {
            at += 1 + strspn(line.text + at + 1, "[;0123456789");
        } else {
            text[used++] = line.text[at];
        }
    }
    text[used] = '\0';
    return fnmatch(pattern, text, 0) == 0;
}

static bool drop_ending(table_cell *line, const char *ending) {
    const size_t length = strlen(ending);
    if (line->length <= length || memcmp(line->text + line->length - length, ending, length) != 0)
        return false;
    line->length -= length;
    return true;
}

#define PYTEST_SUMMARY "[0-9n=]* test* collected* in [0-9]*"

/* A listing is known by a line that only its runner writes. */
static runner_list runner_list_start(const char *text) {
    static const struct {
        const char *pattern;
        list_form form;
    } signs[] = {{PYTEST_SUMMARY, PYTEST_LIST},
                 {"no tests ran in [0-9]*", PYTEST_LIST},
                 {"Total Tests: [0-9]*", CTEST_LIST},
                 {"ok  \t*", GO_LIST},
                 {"[?]   \t*", GO_LIST},
                 {"FAIL\t*", GO_LIST},
                 {"[0-9]* test*, [0-9]* benchmark*", CARGO_LIST}};
    runner_list list = {.rest = text};
    while (*text && list.form == PLAIN_LIST) {
        const table_cell line = take_line(&text);
        if (!memchr(line.text, ' ', line.length))
            continue;
        for (size_t i = 0; i < COUNT_OF(signs); i++) {
            if (is_like(line, signs[i].pattern))
                list.form = signs[i].form;
        }
    }
    return list;
}

static bool is_pytest_name(runner_list *list, table_cell line) {
    if (is_like(line, PYTEST_SUMMARY) && is_like(line, "*, [0-9]* error*"))
        list->problem = line;
    list->ended |= is_like(line, "=* =*") && !is_like(line, "* test session starts *");
    return !list->ended && is_like(line, "[!<]*::*");
}

static bool is_ctest_name(table_cell *line) {
    if (!is_like(*line, "Test *#[0-9]*: ?*"))
        return false;
    const size_t label = strcspn(line->text, ":") + strlen(": ");
    *line = (table_cell){line->text + label, line->length - label};
    return true;
}

/* It may cut the line down to the name. */
static bool is_name(runner_list *list, table_cell *line) {
    switch (list->form) {
    case PYTEST_LIST:
        return is_pytest_name(list, *line);
    case CARGO_LIST:
        return drop_ending(line, ": test");
    case GO_LIST:
        if (is_like(*line, "FAIL\t*"))
            list->problem = *line;
        return !is_like(*line, "*[ \t]*") &&
               (is_like(*line, "Test*") || is_like(*line, "Example*") || is_like(*line, "Fuzz*"));
    default:
        if (list->form == CTEST_LIST && !is_ctest_name(line))
            return false;
        return !drop_ending(&(table_cell){line->text, line->length}, " (Disabled)");
    }
}

static bool runner_list_next(runner_list *list, table_cell *name) {
    while (*list->rest) {
        const table_cell line = *name = take_line(&list->rest);
        if (!line.length)
            continue;
        if (is_name(list, name))
            return true;
        if (!list->passed_over++)
            list->example = line;
    }
    return false;
}

/* ---- The tests that exist in one real CI cycle, as a history of one cycle. A duration that was
 * not given is negative.
 */

enum { MOST_MIB = 1024 };

static bool add_row(retecs_history *to, const char *name, double duration, bool failed,
                    retecs_error *error) {
    if (to->rows == MOST_ROWS)
        return FAIL(error, "there are more tests than the limit of %d", MOST_ROWS);
    if (!retecs_history_add(to, name, 0, failed, error))
        return false;
    to->duration[to->rows - 1] = duration;
    return true;
}

static bool add_rows(retecs_history *to, const retecs_history *from, retecs_error *error) {
    for (size_t row = 0; row < from->rows; row++) {
        if (!add_row(to, retecs_history_test_name(from, from->test[row]), from->duration[row],
                     from->failed[row], error))
            return false;
    }
    return true;
}

static bool add_csv(retecs_history *to, const source_spec *spec, const read_options *options,
                    note_list *notes, retecs_error *error) {
    dataset *data = dataset_read_without_total(spec, options, error);
    bool ok = data && add_rows(to, data->history, error);
    for (size_t i = 0; ok && i < data->history->column_count; i++) {
        history_values *const column = &data->history->columns[i];
        ok = history_add_column(to, column->name, column->values, error);
        column->values = NULL;
    }
    for (size_t i = 0; ok && i < data->notes.count; i++)
        note_add(notes, "%s", data->notes.text[i]);
    dataset_free(data);
    return ok;
}

static retecs_history *finish(retecs_history *history, bool ok, retecs_error *error) {
    if (ok && (!history->rows || retecs_history_end_cycle(history, "1", error)))
        return history;
    retecs_history_free(history);
    return NULL;
}

typedef struct {
    const read_options *options;
    size_t score;
} header_search;

static size_t score_header(void *context, const table_row *row) {
    return columns_score(((header_search *)context)->options, row);
}

static bool note_header(void *context, const table_row *row, retecs_error *error) {
    ((header_search *)context)->score = score_header(context, row);
    return false;
}

/* Names may hold commas, so only a header makes a table. A lone "test" could be a name, unless the
 * file is a .csv. */
static bool is_table(const source_spec *spec, const read_options *options) {
    header_search search = {options, 0};
    const size_t with_duration = columns_good_score(options) + 1;
    table_reader reader = {&search, score_header, with_duration, note_header,
                           separator_of(options)};
    source *in = source_open(spec, NULL);
    if (in)
        table_read(in, &reader, NULL);
    source_close(in);
    return options->column[ROLE_TEST][0] ||
           search.score >= (options->wanted[0] || ends_with_ignoring_case(spec->path, ".csv")
                                ? 1
                                : with_duration);
}

static bool add_name(retecs_history *to, table_cell given, double duration, retecs_error *error) {
    if (given.length > MOST_FIELD_BYTES / 4) {
        return FAIL(error, "the name of test %zu is longer than the limit of 256 KiB",
                    to->rows + 1);
    }
    char *name = text_clean(given.text, given.length);
    const bool ok = name ? add_row(to, name, duration, false, error) : FAIL_MEMORY(error);
    free(name);
    return ok;
}

static bool add_lines(retecs_history *to, const char *text, note_list *notes, retecs_error *error) {
    runner_list list = runner_list_start(text);
    for (table_cell name; runner_list_next(&list, &name);) {
        if (!add_name(to, name, -1, error))
            return false;
    }
    if (list.problem.length) {
        return FAIL(error, "the list is incomplete, since the runner says: %.*s",
                    (int)MIN(list.problem.length, 200), list.problem.text);
    }
    if (list.passed_over) {
        note_add(notes, "%s passed over as no test to run, such as '%.*s'",
                 counted(list.passed_over, "line").text, (int)MIN(list.example.length, 80),
                 list.example.text);
    }
    return true;
}

/* An array of names, an object of names and their seconds, or an array of such pairs. */
static bool add_json(retecs_history *to, const cJSON *document, const char *unit,
                     retecs_error *error) {
    const cJSON *item;
    cJSON_ArrayForEach(item, document) {
        const bool is_pair = !item->string && cJSON_IsArray(item) && cJSON_GetArraySize(item) == 2;
        const char *const name =
            item->string ? item->string : cJSON_GetStringValue(is_pair ? item->child : item);
        const cJSON *const time = item->string ? item : is_pair ? item->child->next : NULL;
        const double seconds = time ? duration_in_seconds(cJSON_GetNumberValue(time), unit) : -1;
        if (!name || !name[0] || (time && !(seconds >= 0 && seconds <= LONGEST_DURATION))) {
            return FAIL(error,
                        "entry %zu: a list in JSON must be an array of names, or an object of "
                        "names and durations",
                        to->rows + 1);
        }
        if (!add_name(to, (table_cell){name, strlen(name)}, seconds, error))
            return false;
    }
    return true;
}

static bool add_list(retecs_history *to, test_suite **suite, const source_spec *text,
                     const read_options *options, note_list *notes, retecs_error *error) {
    const char *const start = (const char *)text->bytes + strspn(text->bytes, " \t\r\n");
    /* A name may begin with a bracket too, as "[net] connects" does. */
    cJSON *document =
        *start == '{' || *start == '[' ? cJSON_ParseWithOpts(start, NULL, true) : NULL;
    const bool is_json = document || ends_with_ignoring_case(text->path, ".json") ||
                         (*start == '{' && start[1 + strspn(start + 1, " \t\r\n")] == '"');
    if (!is_json && is_table(text, options))
        return add_csv(to, text, options, notes, error);
    if (is_json && !document)
        document = json_parse(text->bytes, text->size, error); /* for its message */
    if (is_suite(document))
        *suite = suite_read(document, to, error);
    const bool ok = is_suite(document) ? *suite != NULL
                    : is_json ? document && add_json(to, document, options->duration_unit, error)
                              : add_lines(to, text->bytes, notes, error);
    cJSON_Delete(document);
    return ok || FAIL_WITHIN(error, "%s", source_name(text->path));
}

bool test_list_text(const char *path, const read_options *options, whole_text *whole,
                    retecs_error *error) {
    return source_read_text(&(source_spec){.path = path, .encoding = options->encoding}, MOST_MIB,
                            whole, error);
}

retecs_history *test_list_parse(const char *path, const whole_text *whole,
                                const read_options *options, test_suite **suite, note_list *notes,
                                retecs_error *error) {
    if (whole->guessed) {
        note_add(
            notes,
            "the list is not UTF-8, so it is read as Windows-1252; --encoding NAME changes that");
    }
    read_options listing = *options;
    listing.content = HOLDS_TESTS;
    listing.encoding[0] = '\0';
    const source_spec text = {.path = path, .bytes = whole->text, .size = whole->size};
    retecs_history *tests = retecs_history_new(error);
    const bool ok = tests && add_list(tests, suite, &text, &listing, notes, error) &&
                    (tests->rows || FAIL(error, "%s lists no test", source_name(path)));
    return finish(tests, ok, error);
}

retecs_history *test_list_read(const char *path, const read_options *options, note_list *notes,
                               retecs_error *error) {
    whole_text whole;
    if (!test_list_text(path, options, &whole, error))
        return NULL;
    test_suite *suite = NULL;
    retecs_history *const tests = test_list_parse(path, &whole, options, &suite, notes, error);
    suite_free(suite);
    free(whole.text);
    return tests;
}

char *test_list_columns(const char *path, const whole_text *whole, const read_options *options) {
    read_options listing = *options;
    listing.content = HOLDS_TESTS;
    listing.encoding[0] = '\0';
    const source_spec text = {.path = path, .bytes = whole->text, .size = whole->size};
    /* Whoever reads a column gives a table, even one without durations. */
    dataset *const data =
        whole->text[0] == '{' ? NULL : dataset_read_without_total(&text, &listing, NULL);
    char *const columns = data ? further_columns(data) : strdup("");
    dataset_free(data);
    return columns;
}
