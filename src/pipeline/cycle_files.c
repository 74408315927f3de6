#include "pipeline/cycle_files.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/strings.h"
#include "io/csv/history_csv.h"
#include "io/junit/junit.h"
#include "io/text/text.h"

enum { MOST_MIB = 1024 };

static bool add_row(retecs_history *to, const char *name, double duration, bool failed, retecs_error *error) {
    if (to->rows == MOST_ROWS) return FAIL(error, "there are more tests than the limit of %d", MOST_ROWS);
    if (!retecs_history_add(to, name, 0, failed, error)) return false;
    to->duration[to->rows - 1] = duration;
    return true;
}

static bool add_rows(retecs_history *to, const retecs_history *from, retecs_error *error) {
    for (size_t row = 0; row < from->rows; row++)
        if (!add_row(to, retecs_history_test_name(from, from->test[row]), from->duration[row], from->failed[row],
                     error))
            return false;
    return true;
}

static bool add_csv(retecs_history *to, const source_spec *spec, const read_options *options, note_list *notes,
                    retecs_error *error) {
    dataset *data = dataset_read(spec, options, error);
    const bool ok = data && add_rows(to, data->history, error);
    for (size_t i = 0; ok && i < data->notes.count; i++) note_add(notes, "%s", data->notes.text[i]);
    dataset_free(data);
    return ok;
}

static retecs_history *finish(retecs_history *history, bool ok, retecs_error *error) {
    if (ok && (!history->rows || retecs_history_end_cycle(history, "1", error))) return history;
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

/* Names may hold commas, so only a header makes a table. A lone "test" could be a name, unless the file is a .csv. */
static bool is_table(const source_spec *spec, const read_options *options) {
    header_search search = {options, 0};
    const size_t with_duration = columns_good_score(options) + 1;
    table_reader reader = {&search, score_header, with_duration, note_header, separator_of(options)};
    source *in = source_open(spec, NULL);
    if (in) table_read(in, &reader, NULL);
    source_close(in);
    return options->column[ROLE_TEST][0] ||
           search.score >= (ends_with_ignoring_case(spec->path, ".csv") ? 1 : with_duration);
}

static bool add_lines(retecs_history *to, const char *text, retecs_error *error) {
    while (*text) {
        const size_t length = strcspn(text, "\r\n");
        const table_cell line = cell_trim((table_cell){text, length});
        text += length + strspn(text + length, "\r\n");
        if (!line.length) continue;
        if (line.length > MOST_FIELD_BYTES / 4)
            return FAIL(error, "the name of test %zu is longer than the limit of 256 KiB", to->rows + 1);
        char *name = text_clean(line.text, line.length);
        const bool ok = name ? add_row(to, name, -1, false, error) : FAIL_MEMORY(error);
        free(name);
        if (!ok) return false;
    }
    return true;
}

retecs_history *test_list_read(const char *path, const read_options *options, note_list *notes, retecs_error *error) {
    whole_text whole;
    if (!source_read_text(&(source_spec){.path = path, .encoding = options->encoding}, MOST_MIB, &whole, error))
        return NULL;
    if (whole.guessed)
        note_add(notes, "the list is not UTF-8, so it is read as Windows-1252; --encoding NAME changes that");
    read_options listing = *options;
    listing.content = HOLDS_TESTS;
    listing.encoding[0] = '\0';
    const source_spec text = {.path = path, .bytes = whole.text, .size = whole.size};
    retecs_history *tests = retecs_history_new(error);
    const bool ok = tests &&
                    (is_table(&text, &listing) ? add_csv(tests, &text, &listing, notes, error)
                                               : add_lines(tests, whole.text, error)) &&
                    (tests->rows || FAIL(error, "%s lists no test", source_name(path)));
    free(whole.text);
    return finish(tests, ok, error);
}

static bool read_result_file(retecs_history *results, junit_batch *batch, const char *path, const read_options *options,
                             note_list *notes, retecs_error *error) {
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) return junit_read_path(batch, path, error);
    whole_text whole;
    if (!source_read_all(&(source_spec){.path = path, .encoding = options->encoding}, MOST_MIB, &whole, error))
        return false;
    read_options decoded = *options;
    decoded.content = HOLDS_RESULTS;
    decoded.encoding[0] = '\0';
    const source_spec text = {path, whole.text, whole.size, whole.decoded ? "UTF-8" : NULL, false};
    const bool ok = whole.text[strspn(whole.text, " \t\r\n")] == '<' ? junit_read(batch, &text, false, error)
                                                                     : add_csv(results, &text, &decoded, notes, error);
    free(whole.text);
    return ok;
}

retecs_history *results_read(char *const *paths, size_t count, const read_options *options, bool flaky_fails,
                             note_list *notes, retecs_error *error) {
    junit_batch batch = {.flaky_fails = flaky_fails, .decimal = options->decimal};
    retecs_history *results = retecs_history_new(error);
    bool ok = results != NULL;
    for (size_t i = 0; ok && i < count; i++) ok = read_result_file(results, &batch, paths[i], options, notes, error);
    retecs_history *reported = ok ? junit_history(&batch, notes, error) : NULL;
    ok = reported && add_rows(results, reported, error);
    retecs_history_free(reported);
    junit_free(&batch);
    return finish(results, ok, error);
}
