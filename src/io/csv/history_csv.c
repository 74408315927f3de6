#include "io/csv/history_csv.h"

#include <stdio.h>
#include <string.h>

#include "io/csv/changes_table.h"
#include "io/csv/draft.h"
#include "io/csv/generate.h"
#include "io/csv/history_finish.h"
#include "io/csv/history_rows.h"
#include "io/csv/total_row.h"
#include "io/store/bundled.h"

/* Records what was learned of the file by reading all its bytes. */
static void describe_file(dataset *data, source *in) {
    const char *const encoding = source_encoding(in);
    if (encoding)
        snprintf(data->chosen.encoding, sizeof data->chosen.encoding, "%s", encoding);
    data->gzip = source_is_gzip(in);
    data->hash = source_hash(in);
}

static bool read_history(dataset *data, source *in, retecs_error *error) {
    csv_draft draft = {.data = data};
    bool ok = draft_read_rows(&draft, in, error);
    if (ok) {
        describe_file(data, in);
        ok = draft_finish(&draft, error);
    }
    draft_free(&draft);
    return ok;
}

static bool read_history_and_changes(dataset *data, source_spec spec, retecs_error *error) {
    spec.encoding = data->options.encoding;
    spec.wants_hash = data->options.hash;
    source *const in = source_open(&spec, error);
    if (!in)
        return false;
    bool ok = read_history(data, in, error);
    if (ok)
        ok = dataset_read_changes(data, &spec, error);
    source_close(in);
    return ok;
}

dataset *dataset_read(const source_spec *spec, const read_options *options, retecs_error *error) {
    dataset *const data = dataset_new(spec->path, options, error);
    if (!data)
        return NULL;
    if (!read_history_and_changes(data, *spec, error)) {
        error_prefix(error, "%s", source_name(spec->path));
        dataset_free(data);
        return NULL;
    }
    return data;
}

/* Fills in what the user has left open and is known of a sample: its durations are seconds, and the
 * scenario that it is named after may list changed files. */
static read_options options_for_sample(const char *name, const read_options *given) {
    read_options options = *given;
    if (!options.duration_unit[0])
        snprintf(options.duration_unit, sizeof options.duration_unit, "s");
    const char *const changes_column = scenario_changes_column(name);
    if (changes_column && !options.changes[0])
        snprintf(options.changes_column, sizeof options.changes_column, "%s", changes_column);
    return options;
}

static dataset *open_sample(const char *path, const read_options *given, retecs_error *error) {
    size_t index;
    if (!name_find("sample", path + strlen(SAMPLE_PREFIX), bundled_sample_name_at, &index, error))
        return NULL;
    const bundled_file *const sample = &bundled_samples[index];

    const source_spec spec = {.path = path, .bytes = sample->bytes, .size = sample->size};
    const read_options options = options_for_sample(sample->name, given);
    dataset *const data = dataset_read(&spec, &options, error);
    if (data)
        snprintf(data->name, sizeof data->name, "synthetic-%s.csv", sample->name);
    return data;
}

dataset *dataset_open(const char *path, const read_options *options, retecs_error *error) {
    if (is_sample(path))
        return open_sample(path, options, error);
    return dataset_read(&(source_spec){.path = path}, options, error);
}

/* Reads the text without its last line. Returns NULL if that line is no total, or if the rest
 * cannot be read. `whole` is what all the text was read as, or NULL if that failed. */
static dataset *read_above_total(const source_spec *text, const read_options *options,
                                 const dataset *whole) {
    /* A total's cells are often empty, or words such as "1 failed", which no row may hold. So if
     * the whole cannot be read, the line's word alone decides, and must then have a capital. */
    const bool needs_capital = whole == NULL;
    source_spec shorter = *text;
    shorter.size = total_line_start(text->bytes, text->size, needs_capital);
    if (!shorter.size)
        return NULL;
    if (whole && !ends_in_total(whole->history))
        return NULL;
    return dataset_read(&shorter, options, NULL);
}

dataset *dataset_read_without_total(const source_spec *text, const read_options *options,
                                    retecs_error *error) {
    retecs_error whole_error = {0};
    dataset *const whole = dataset_read(text, options, &whole_error);
    dataset *const shorter = read_above_total(text, options, whole);
    if (shorter) {
        dataset_free(whole);
        note_add(&shorter->notes, "the last row is a total of the others, and no test");
        return shorter;
    }
    if (!whole && error)
        *error = whole_error;
    return whole;
}
