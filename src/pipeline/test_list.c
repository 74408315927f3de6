#include "pipeline/test_list.h"

#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "io/csv/cells.h"
#include "io/csv/extra_columns.h"
#include "io/csv/history_csv.h"
#include "io/store/json.h"
#include "io/text/text.h"
#include "pipeline/runner_list.h"

enum { MOST_LIST_MIB = 1024, MOST_NAME_BYTES = MOST_FIELD_BYTES / 4 };
/* How many bytes of a line a message quotes. */
enum { MOST_OF_PROBLEM = 200, MOST_OF_EXAMPLE = 80 };

static bool add_row(retecs_history *tests, const char *name, double duration, bool failed,
                    retecs_error *error) {
    if (tests->rows == MOST_ROWS)
        return FAIL(error, "there are more tests than the limit of %d", MOST_ROWS);
    /* The duration is set afterwards, since a history refuses a negative one. */
    if (!retecs_history_add(tests, name, 0, failed, error))
        return false;
    tests->duration[tests->rows - 1] = duration;
    return true;
}

static bool add_name(retecs_history *tests, table_cell given, double duration,
                     retecs_error *error) {
    if (given.length > MOST_NAME_BYTES) {
        return FAIL(error, "the name of test %zu is longer than the limit of 256 KiB",
                    tests->rows + 1);
    }
    char *const name = text_clean(given.text, given.length);
    if (!name)
        return FAIL_MEMORY(error);
    const bool added = add_row(tests, name, duration, false, error);
    free(name);
    return added;
}

/* Copies the table's rows and notes, and takes its further columns over. */
static bool take_table(retecs_history *tests, dataset *data, note_list *notes,
                       retecs_error *error) {
    retecs_history *const table = data->history;
    for (size_t row = 0; row < table->rows; row++) {
        const char *const name = retecs_history_test_name(table, table->test[row]);
        if (!add_row(tests, name, table->duration[row], table->failed[row], error))
            return false;
    }
    for (size_t i = 0; i < table->column_count; i++) {
        history_values *const column = &table->columns[i];
        double *const values = column->values;
        column->values = NULL;
        if (!history_add_column(tests, column->name, values, error))
            return false;
    }
    for (size_t i = 0; i < data->notes.count; i++)
        note_add(notes, "%s", data->notes.text[i]);
    return true;
}

static bool add_csv(retecs_history *tests, const source_spec *spec, const read_options *options,
                    note_list *notes, retecs_error *error) {
    dataset *const data = dataset_read_without_total(spec, options, error);
    if (!data)
        return false;
    const bool taken = take_table(tests, data, notes, error);
    dataset_free(data);
    return taken;
}

typedef struct {
    const read_options *options;
    size_t score;
} header_search;

static size_t score_as_header(void *context, const table_row *row) {
    const header_search *const search = context;
    return columns_score(search->options, row);
}

/* The first row that a reader is handed is the header, and false stops the reading there. */
static bool keep_score_and_stop(void *context, const table_row *row, retecs_error *error) {
    header_search *const search = context;
    search->score = columns_score(search->options, row);
    return false;
}

/* Scores the row that would be the text's header. The score is 0 if the text cannot be read. */
static size_t header_score(const source_spec *spec, const read_options *options,
                           size_t good_score) {
    source *const in = source_open(spec, NULL);
    if (!in)
        return 0;
    header_search search = {.options = options};
    table_reader reader = {
        .context = &search,
        .score = score_as_header,
        .good_score = good_score,
        .take = keep_score_and_stop,
        .separator = separator_of(options),
    };
    table_read(in, &reader, NULL);
    source_close(in);
    return search.score;
}

/* Names may hold commas, so only a header makes a table. A lone "test" could be a name, so the
 * header needs a duration too, unless a table is expected. */
static bool is_table(const source_spec *spec, const read_options *options) {
    const bool test_column_is_named = options->column[ROLE_TEST][0] != '\0';
    if (test_column_is_named)
        return true;

    const size_t score_with_duration = columns_good_score(options) + 1;
    const size_t score = header_score(spec, options, score_with_duration);
    const bool expects_table = options->wanted[0] || ends_with_ignoring_case(spec->path, ".csv");
    return expects_table ? score > 0 : score >= score_with_duration;
}

static bool add_lines(retecs_history *tests, const char *text, note_list *notes,
                      retecs_error *error) {
    runner_list list = runner_list_start(text);
    table_cell name;
    while (runner_list_next(&list, &name)) {
        if (!add_name(tests, name, NO_DURATION, error))
            return false;
    }

    if (list.problem.length) {
        return FAIL(error, "the list is incomplete, since the runner says: %.*s",
                    (int)MIN(list.problem.length, MOST_OF_PROBLEM), list.problem.text);
    }
    if (list.passed_over) {
        note_add(notes, "%s passed over as no test to run, such as '%.*s'",
                 counted(list.passed_over, "line").text,
                 (int)MIN(list.example.length, MOST_OF_EXAMPLE), list.example.text);
    }
    return true;
}

/* A test in a list in JSON. Either member is NULL if the entry does not have it. */
typedef struct {
    const char *name;
    const cJSON *duration;
} json_entry;

/* An entry is an object's member with a duration, a pair of a name and a duration, or a name. */
static json_entry parts_of_entry(const cJSON *item) {
    if (item->string)
        return (json_entry){.name = item->string, .duration = item};
    if (cJSON_IsArray(item) && cJSON_GetArraySize(item) == 2) {
        const cJSON *const first = item->child;
        return (json_entry){.name = cJSON_GetStringValue(first), .duration = first->next};
    }
    return (json_entry){.name = cJSON_GetStringValue(item)};
}

static bool add_json_entry(retecs_history *tests, const cJSON *item, const char *unit,
                           retecs_error *error) {
    const json_entry entry = parts_of_entry(item);
    double seconds = NO_DURATION;
    if (entry.duration)
        seconds = duration_in_seconds(cJSON_GetNumberValue(entry.duration), unit);

    const bool has_name = entry.name && entry.name[0];
    const bool has_bad_duration = entry.duration && !(seconds >= 0 && seconds <= LONGEST_DURATION);
    if (!has_name || has_bad_duration) {
        return FAIL(error,
                    "entry %zu: a list in JSON must be an array of names, or an object of "
                    "names and durations",
                    tests->rows + 1);
    }
    const table_cell name = {.text = entry.name, .length = strlen(entry.name)};
    return add_name(tests, name, seconds, error);
}

static bool add_document(retecs_history *tests, test_suite **suite, const cJSON *document,
                         const char *unit, retecs_error *error) {
    if (is_suite(document)) {
        *suite = suite_read(document, tests, error);
        return *suite != NULL;
    }
    const cJSON *item;
    cJSON_ArrayForEach(item, document) {
        if (!add_json_entry(tests, item, unit, error))
            return false;
    }
    return true;
}

static const char *after_blanks(const char *text) {
    return text + strspn(text, " \t\r\n");
}

/* Returns NULL, which is no error, unless the whole text is an array or an object. A name may begin
 * with a bracket too, as "[net] connects" does. */
static cJSON *parse_if_json(const char *text) {
    const char *const start = after_blanks(text);
    if (*start != '{' && *start != '[')
        return NULL;
    return cJSON_ParseWithOpts(start, NULL, true);
}

static bool is_meant_as_json(const source_spec *spec) {
    if (ends_with_ignoring_case(spec->path, ".json"))
        return true;
    const char *const start = after_blanks(spec->bytes);
    return *start == '{' && *after_blanks(start + 1) == '"';
}

static bool add_list(retecs_history *tests, test_suite **suite, const source_spec *spec,
                     const read_options *options, note_list *notes, retecs_error *error) {
    cJSON *document = parse_if_json(spec->bytes);
    if (!document && is_meant_as_json(spec)) {
        /* This parser's error says what is wrong, and where. */
        document = json_parse(spec->bytes, spec->size, error);
        if (!document)
            return FAIL_WITHIN(error, "%s", source_name(spec->path));
    }
    /* A table's errors name the file themselves. */
    if (!document && is_table(spec, options))
        return add_csv(tests, spec, options, notes, error);

    bool added;
    if (document) {
        added = add_document(tests, suite, document, options->duration_unit, error);
    } else {
        added = add_lines(tests, spec->bytes, notes, error);
    }
    cJSON_Delete(document);
    if (!added)
        return FAIL_WITHIN(error, "%s", source_name(spec->path));
    return true;
}

bool test_list_read_text(const char *path, const read_options *options, whole_text *whole,
                         retecs_error *error) {
    const source_spec spec = {.path = path, .encoding = options->encoding};
    return source_read_text(&spec, MOST_LIST_MIB, whole, error);
}

/* The options for a list that test_list_read_text has read, and so has turned into UTF-8 already.
 */
static read_options options_for_text(const read_options *given) {
    read_options options = *given;
    options.content = HOLDS_TESTS;
    options.encoding[0] = '\0';
    return options;
}

static source_spec spec_for_text(const char *path, const whole_text *whole) {
    return (source_spec){.path = path, .bytes = whole->text, .size = whole->size};
}

static bool fill_cycle(retecs_history *tests, test_suite **suite, const source_spec *spec,
                       const read_options *options, note_list *notes, retecs_error *error) {
    if (!add_list(tests, suite, spec, options, notes, error))
        return false;
    if (!tests->rows)
        return FAIL(error, "%s lists no test", source_name(spec->path));
    return retecs_history_end_cycle(tests, "1", error);
}

retecs_history *test_list_parse(const char *path, const whole_text *whole,
                                const read_options *options, test_suite **suite, note_list *notes,
                                retecs_error *error) {
    if (whole->guessed) {
        note_add(
            notes,
            "the list is not UTF-8, so it is read as Windows-1252; --encoding NAME changes that");
    }
    retecs_history *const tests = retecs_history_new(error);
    if (!tests)
        return NULL;

    const read_options text_options = options_for_text(options);
    const source_spec spec = spec_for_text(path, whole);
    if (!fill_cycle(tests, suite, &spec, &text_options, notes, error)) {
        retecs_history_free(tests);
        return NULL;
    }
    return tests;
}

retecs_history *test_list_read(const char *path, const read_options *options, note_list *notes,
                               retecs_error *error) {
    whole_text whole;
    if (!test_list_read_text(path, options, &whole, error))
        return NULL;
    test_suite *suite = NULL;
    retecs_history *const tests = test_list_parse(path, &whole, options, &suite, notes, error);
    suite_free(suite);
    free(whole.text);
    return tests;
}

char *test_list_columns(const char *path, const whole_text *whole, const read_options *options) {
    const bool is_json_object = whole->text[0] == '{';
    if (is_json_object)
        return strdup("");

    /* is_table is not asked, since a user who needs a column gives a table, and that table may well
     * have no durations. */
    const read_options text_options = options_for_text(options);
    const source_spec spec = spec_for_text(path, whole);
    dataset *const data = dataset_read_without_total(&spec, &text_options, NULL);
    if (!data)
        return strdup("");
    char *const columns = further_columns(data);
    dataset_free(data);
    return columns;
}
