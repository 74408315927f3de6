#include "io/junit/files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/bytes.h"
#include "base/number.h"
#include "base/strings.h"
#include "io/csv/history_csv.h"
#include "io/junit/junit.h"
#include "io/junit/other_formats.h"

enum { MOST_MIB = 1024 };

/* Turns the error about a file into a note, if the batch forgives it. `crashed` means that the file
 * is absent, empty or cut off. Returns false if the error stands. */
static bool forgive(junit_batch *batch, const char *path, bool crashed, retecs_error *error) {
    const forgiveness needed = crashed ? FORGIVE_CRASHES : FORGIVE_ALL;
    if (error->status != RETECS_BAD_DATA || batch->forgives < needed)
        return false;

    /* The message starts with the file's name, which the note would repeat. */
    const size_t prefix_length = strlen(source_name(path)) + strlen(": ");
    const size_t message_length = strlen(error->message);
    const char *const reason = error->message + MIN(prefix_length, message_length);
    junit_note_file(batch, path, "passed over: %s", reason);
    *error = (retecs_error){0};
    return true;
}

static bool add_class(junit_batch *batch, const char *class_name, junit_case *test_case,
                      retecs_error *error) {
    const char *const name = names_get(&batch->names, test_case->name);
    char *const full_name = string_format("%s.%s", class_name, name);
    if (!full_name)
        return FAIL_MEMORY(error);
    const uint32_t number = names_add(&batch->names, full_name, strlen(full_name));
    free(full_name);
    if (number == NO_NAME)
        return FAIL_MEMORY(error);
    test_case->name_with_class = number + 1;
    return true;
}

static verdict verdict_of_row(const retecs_history *table, size_t row) {
    if (!table->ran[row])
        return VERDICT_SKIPPED;
    return table->failed[row] ? VERDICT_FAILED : VERDICT_PASSED;
}

/* Adds a row of a table as a case. `test_case` is the blank case of the table's report. */
static bool add_row(junit_batch *batch, const dataset *data, size_t row, junit_case test_case,
                    retecs_error *error) {
    const retecs_history *const table = data->history;
    const char *const name = retecs_history_test_name(table, table->test[row]);
    test_case.name = names_add(&batch->names, name, strlen(name));
    if (test_case.name == NO_NAME)
        return FAIL_MEMORY(error);
    test_case.result = verdict_of_row(table, row);
    test_case.duration = table->duration[row];
    test_case.from_table = true;

    if (data->class_of) {
        const char *const class_name = names_get(&data->classes, data->class_of[row]);
        if (!add_class(batch, class_name, &test_case, error))
            return false;
    }
    return junit_add_case(batch, &test_case, error);
}

static bool add_table(junit_batch *batch, const dataset *data, retecs_error *error) {
    junit_case blank;
    if (!junit_start_report(batch, &blank, error))
        return false;
    for (size_t row = 0; row < data->history->rows; row++) {
        if (!add_row(batch, data, row, blank, error))
            return false;
    }
    return true;
}

static bool read_table(junit_batch *batch, const source_spec *spec, retecs_error *error) {
    read_options options = batch->options;
    options.content = HOLDS_RESULTS;
    options.encoding[0] = '\0'; /* the text has been decoded already */
    dataset *const data = dataset_read_without_total(spec, &options, error);
    if (!data)
        return false;

    for (size_t i = 0; i < data->notes.count; i++)
        junit_note_file(batch, spec->path, "%s", data->notes.text[i]);
    const bool ok = add_table(batch, data, error);
    dataset_free(data);
    return ok;
}

/* If an unreadable file is in a known format, that replaces its error. `format` may be NULL. */
static bool fail_as_format(const char *path, const other_format *format, retecs_error *error) {
    if (!format)
        return false;
    return FAIL(error, "%s: this is %s, not JUnit XML; %s", source_name(path), format->name,
                format->advice);
}

/* Reads a text as XML if it starts with a tag or is blank, and otherwise as a table. */
static bool read_text(junit_batch *batch, const char *path, const whole_text *whole,
                      junit_problem *problem, retecs_error *error) {
    const source_spec spec = {.path = path,
                              .bytes = whole->text,
                              .size = whole->size,
                              .encoding = whole->decoded ? "UTF-8" : NULL};
    const char *const start = whole->text + strspn(whole->text, WHITE_SPACE);
    const bool is_blank = start == whole->text + whole->size;
    if (*start == '<' || is_blank) {
        if (junit_read(batch, &spec, problem, error))
            return true;
        return fail_as_format(path, format_of_root(problem->foreign_root), error);
    }

    if (read_table(batch, &spec, error))
        return true;
    const other_format *format = format_of_text(start);
    if (!format && (*start == '{' || *start == '['))
        format = &unknown_json;
    return fail_as_format(path, format, error);
}

static bool is_absent(const char *path) {
    if (strcmp(path, "-") == 0)
        return false;
    return access(path, F_OK) != 0 && errno == ENOENT;
}

bool junit_read_named(junit_batch *batch, const char *path, retecs_error *error) {
    const source_spec spec = {.path = path, .encoding = batch->options.encoding};
    whole_text whole;
    if (!source_read_all(&spec, MOST_MIB, &whole, error))
        return forgive(batch, path, is_absent(path), error);

    junit_problem problem = {0};
    const bool ok = read_text(batch, path, &whole, &problem, error);
    free(whole.text);
    if (!ok)
        return forgive(batch, path, problem.cut_off, error);
    return true;
}

/* Tells whether a path has this ending, with or without .gz after it. */
static bool has_ending(const char *path, const char *ending) {
    return ends_with_ignoring_case(path, ending) ||
           ends_with_ignoring_case(path, short_format("%s.gz", ending).text);
}

/* Copies the start of a file to `head`, which must come zeroed. It stays so if that fails. */
static void read_head(const char *path, char head[FORMAT_HEAD_SIZE]) {
    source *const in = source_open(&(source_spec){.path = path}, NULL);
    if (!in)
        return;
    const char *text;
    size_t size;
    if (source_read(in, &text, &size, NULL))
        memcpy(head, text, MIN(size, FORMAT_HEAD_SIZE - 1));
    source_close(in);
}

/* Recognizes a file that is not named *.xml. Returns NULL if it holds no known kind of results. */
static const other_format *format_of_file(const char *path) {
    if (has_ending(path, ".trx"))
        return format_of_root("TestRun");
    if (!has_ending(path, ".tap") && !has_ending(path, ".json") && !has_ending(path, ".jsonl"))
        return NULL;

    char head[FORMAT_HEAD_SIZE] = "";
    read_head(path, head);
    return format_of_text(head);
}

static void note_other_format(junit_batch *batch, const char *path, const other_format *format) {
    junit_note_file(batch, path, "passed over: it is %s, not JUnit XML; %s", format->name,
                    format->advice);
}

static void pass_over_other_file(junit_batch *batch, const char *path) {
    const other_format *const format = format_of_file(path);
    if (format)
        note_other_format(batch, path, format);
    if (has_ending(path, ".csv"))
        junit_note_file(batch, path, "passed over: a CSV file is read only if it is named");
}

static void pass_over_other_xml(junit_batch *batch, const char *path, const char *root) {
    const other_format *const format = format_of_root(root);
    if (format) {
        note_other_format(batch, path, format);
    } else {
        batch->other_files++;
    }
}

bool junit_read_found(junit_batch *batch, const char *path, bool *is_report, retecs_error *error) {
    *is_report = false;
    if (!has_ending(path, ".xml")) {
        *error = (retecs_error){0};
        pass_over_other_file(batch, path);
        return true;
    }

    const source_spec spec = {.path = path, .encoding = batch->options.encoding};
    junit_problem problem;
    const bool ok = junit_read(batch, &spec, &problem, error);
    if (problem.foreign_root[0]) {
        *error = (retecs_error){0};
        pass_over_other_xml(batch, path, problem.foreign_root);
        return true;
    }

    *is_report = true;
    if (ok)
        return true;
    if (forgive(batch, path, problem.cut_off, error))
        return true;
    if (error->status == RETECS_BAD_DATA) {
        text_append(error->message, sizeof error->message,
                    "; --keep-going passes over such a file");
    }
    return false;
}
