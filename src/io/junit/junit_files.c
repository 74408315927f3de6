#include "io/junit/junit_files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/number.h"
#include "base/strings.h"
#include "io/csv/totals.h"
#include "io/junit/junit_batch.h"
#include "io/junit/other_formats.h"

enum { MOST_MIB = 1024 };

static bool fail_format(const char *path, const other_format *format, retecs_error *error) {
    return FAIL(error, "%s: this is %s, not JUnit XML; %s", source_name(path), format->name, format->advice);
}

static bool forgive(junit_batch *batch, const char *path, bool crashed, retecs_error *error) {
    if (error->status != RETECS_BAD_DATA || batch->forgives < (crashed ? FORGIVE_CRASHES : FORGIVE_ALL)) return false;
    const size_t named = strlen(source_name(path)) + strlen(": ");
    junit_note_file(batch, path, "passed over: %s", error->message + MIN(named, strlen(error->message)));
    *error = (retecs_error){0};
    return true;
}

static bool add_class(junit_batch *batch, const char *class, junit_case *each, retecs_error *error) {
    char *const whole = string_format("%s.%s", class, names_get(&batch->names, each->name));
    each->in_class = whole ? names_add(&batch->names, whole, strlen(whole)) + 1 : 0;
    free(whole);
    return each->in_class || FAIL_MEMORY(error);
}

static bool add_table(junit_batch *batch, const dataset *data, retecs_error *error) {
    const retecs_history *const table = data->history;
    junit_case each;
    if (!junit_start_report(batch, &each, error)) return false;
    each.from_table = true;
    for (size_t row = 0; row < table->rows; row++) {
        const char *const name = retecs_history_test_name(table, table->test[row]);
        each.name = names_add(&batch->names, name, strlen(name));
        each.result = !table->ran[row] ? VERDICT_SKIPPED : table->failed[row] ? VERDICT_FAILED : VERDICT_PASSED;
        each.duration = table->duration[row];
        if (each.name == NO_NAME) return FAIL_MEMORY(error);
        if (data->class_of && !add_class(batch, names_get(&data->classes, data->class_of[row]), &each, error))
            return false;
        if (!junit_add_case(batch, &each, error)) return false;
    }
    return true;
}

static bool read_table(junit_batch *batch, const source_spec *text, retecs_error *error) {
    read_options options = batch->options;
    options.content = HOLDS_RESULTS;
    options.encoding[0] = '\0';
    dataset *data = dataset_read_without_total(text, &options, error);
    for (size_t i = 0; data && i < data->notes.count; i++)
        junit_note_file(batch, text->path, "%s", data->notes.text[i]);
    const bool ok = data && add_table(batch, data, error);
    dataset_free(data);
    return ok;
}

static bool read_text(junit_batch *batch, const char *path, const whole_text *whole, junit_problem *problem,
                      retecs_error *error) {
    const source_spec text = {path, whole->text, whole->size, whole->decoded ? "UTF-8" : NULL, false};
    const char *const start = whole->text + strspn(whole->text, " \t\r\n");
    const other_format *format;
    if (*start == '<' || start == whole->text + whole->size) {
        if (junit_read(batch, &text, problem, error)) return true;
        format = format_of_root(problem->foreign_root);
    } else {
        if (read_table(batch, &text, error)) return true;
        format = format_of_text(start);
        if (!format && (*start == '{' || *start == '[')) format = &unknown_json;
    }
    return format && fail_format(path, format, error);
}

bool junit_read_named(junit_batch *batch, const char *path, retecs_error *error) {
    whole_text whole;
    if (!source_read_all(&(source_spec){.path = path, .encoding = batch->options.encoding}, MOST_MIB, &whole, error))
        return forgive(batch, path, strcmp(path, "-") != 0 && access(path, F_OK) != 0 && errno == ENOENT, error);
    junit_problem problem = {0};
    const bool ok = read_text(batch, path, &whole, &problem, error);
    free(whole.text);
    return ok || forgive(batch, path, problem.cut_off, error);
}

static bool has_ending(const char *path, const char *ending) {
    return ends_with_ignoring_case(path, ending) || ends_with_ignoring_case(path, short_format("%s.gz", ending).text);
}

static const other_format *format_of_file(const char *path) {
    if (has_ending(path, ".trx")) return format_of_root("TestRun");
    if (!has_ending(path, ".tap") && !has_ending(path, ".json") && !has_ending(path, ".jsonl")) return NULL;
    source *in = source_open(&(source_spec){.path = path}, NULL);
    const char *text;
    char head[4096] = "";
    size_t size;
    if (in && source_read(in, &text, &size, NULL)) memcpy(head, text, MIN(size, sizeof head - 1));
    source_close(in);
    return format_of_text(head);
}

bool junit_read_found(junit_batch *batch, const char *path, bool *is_report, retecs_error *error) {
    junit_problem problem = {0};
    const bool is_xml = has_ending(path, ".xml");
    const source_spec spec = {.path = path, .encoding = batch->options.encoding};
    const bool ok = !is_xml || junit_read(batch, &spec, &problem, error);
    *is_report = is_xml && !problem.foreign_root[0];
    if (*is_report) {
        if (ok || forgive(batch, path, problem.cut_off, error)) return true;
        if (error->status == RETECS_BAD_DATA)
            text_append(error->message, sizeof error->message, "; --keep-going passes over such a file");
        return false;
    }
    *error = (retecs_error){0};
    const other_format *const format = is_xml ? format_of_root(problem.foreign_root) : format_of_file(path);
    if (format) junit_note_file(batch, path, "passed over: it is %s, not JUnit XML; %s", format->name, format->advice);
    if (has_ending(path, ".csv")) junit_note_file(batch, path, "passed over: a CSV file is read only if it is named");
    batch->other_files += is_xml && !format;
    return true;
}
