#include "study/raw.h"

#include <errno.h>
#include <math.h>
#include <sha2.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/strings.h"
#include "base/system.h"
#include "io/csv/table.h"
#include "io/store/output.h"
#include "io/text/text.h"
#include "outside/outside.h"

#define LEADING "raw_version,grid,cell,cells,run,runs,data,data_sha256"
enum { AT_VERSION, AT_GRID, AT_CELL, AT_CELLS, AT_RUN, AT_RUNS, AT_DATA, AT_HASH, LEADING_COLUMNS };
enum { VERSION = 1, MOST_MIB = 4096, MOST_COLUMNS = 192 };

/* An edited program makes another grid, whose runs must not be taken for the old one's. */
static void add_program_file(SHA2_CTX *hash, const void *loaded) {
    sha256_text text;
    if (outside_file(loaded) && SHA256File(outside_file(loaded), text.hex))
        SHA256Update(hash, (const uint8_t *)text.hex, strlen(text.hex));
}

/* Defaults are left out, so that a setting added later does not rename old grids. */
short_text raw_grid_id(const study *self) {
    SHA2_CTX hash;
    SHA256Init(&hash);
    SHA256Update(&hash, (const uint8_t *)self->agent_hash.hex, strlen(self->agent_hash.hex));
    for (const study_cell *cell = self->cells; cell < self->cells + self->cell_count; cell++) {
        SHA256Update(&hash, (const uint8_t *)cell->hash.hex, sizeof cell->hash.hex - 1);
        add_program_file(&hash, cell->settings.agent);
        add_program_file(&hash, cell->settings.reward_program);
        FOR_EACH_SETTING(which, &cell->settings) {
            const setting_text value = setting_format(which, &cell->settings);
            if (strcmp(value.text, which->initial) == 0)
                continue;
            const setting_text key = setting_key(which);
            const char *const name = which->owner ? key.text : which->name;
            SHA256Update(&hash, (const uint8_t *)name, strlen(name) + 1);
            SHA256Update(&hash, (const uint8_t *)value.text, strlen(value.text) + 1);
        }
    }
    sha256_text text;
    return short_format("g%.15s", SHA256End(&hash, text.hex));
}

void raw_write_header(FILE *out, const study *self) {
    fputs(LEADING, out);
    FOR_EACH_SETTING(which, NULL)
        if (!which->optional)
            fprintf(out, ",%s", setting_key(which).text);
    for (size_t i = 0; i < metric_count; i++)
        fprintf(out, ",%s", metric_table[i].name);
    fputs(",blocks", out);
    study_write_further(self, NULL, out);
    fputc('\n', out);
}

void raw_write_run(FILE *out, const study *self, const char *grid_id, size_t job) {
    const study_cell *const cell = &self->cells[job / self->runs];
    retecs_settings settings = cell->settings;
    settings.seed += job % self->runs;
    fprintf(out, "%d,%s,%zu,%zu,%zu,%zu,", VERSION, grid_id, job / self->runs + 1, self->cell_count,
            job % self->runs + 1, self->runs);
    write_csv_cleaned(out, names_get(&self->paths, cell->data));
    fprintf(out, ",%s", cell->hash.hex);
    FOR_EACH_SETTING(which, NULL) {
        if (which->optional)
            continue;
        fputc(',', out);
        write_csv(out, setting_format(which, &settings).text);
    }
    for (size_t i = 0; i < metric_count; i++) {
        fprintf(out, ",%s",
                isnan(*study_value(self, job, i)) ? ""
                                                  : number_text(*study_value(self, job, i)).text);
    }
    fputc(',', out);
    series_write(out, &metric_table[self->tested], &self->curves[job]);
    study_write_further(self, &settings, out);
    fputc('\n', out);
}

bool raw_is_raw_file(const char *path) {
    source *in = is_ordinary_file(path) ? source_open(&(source_spec){.path = path}, NULL) : NULL;
    const char *text;
    size_t size;
    const bool is_raw = in && source_read(in, &text, &size, NULL) && size >= strlen(LEADING) &&
                        memcmp(text, LEADING, strlen(LEADING)) == 0;
    source_close(in);
    return is_raw;
}

typedef struct {
    study *into;
    short_text grid_id; /* empty until a merge has seen its first line */
    bool merging;
    size_t columns, taken;
    size_t size; /* of the last file, decoded */
    const setting *setting_at[MOST_COLUMNS];
    short_text option_at[MOST_COLUMNS]; /* a key, or empty */
    size_t metric_at[MOST_METRICS], blocks_at;
} raw_reader;

static bool read_header(raw_reader *self, const table_row *row, retecs_error *error) {
    if (row->count > MOST_COLUMNS || row->count < LEADING_COLUMNS)
        return FAIL(error, "this is not a file that --raw wrote");
    self->columns = row->count;
    memset(self->metric_at, 0, sizeof self->metric_at);
    self->blocks_at = 0;
    for (size_t column = LEADING_COLUMNS; column < row->count; column++) {
        self->setting_at[column] = setting_find(row->cells[column].text, NULL);
        self->option_at[column] = short_format(
            "%s", is_option_key(row->cells[column].text) ? row->cells[column].text : "");
        if (strcmp(row->cells[column].text, "blocks") == 0)
            self->blocks_at = column;
        for (size_t i = 0; i < metric_count; i++) {
            if (strcmp(row->cells[column].text, metric_table[i].name) == 0)
                self->metric_at[i] = column;
        }
    }
    return true;
}

static const char *unguarded(const table_row *row, size_t column) {
    return row->cells[column].text + csv_is_guarded(row->cells[column].text);
}

static bool read_cell(raw_reader *self, const table_row *row, study_cell *cell, uint64_t run,
                      retecs_error *error) {
    cell->data =
        names_add(&self->into->paths, unguarded(row, AT_DATA), strlen(unguarded(row, AT_DATA)));
    if (cell->data == NO_NAME)
        return FAIL_MEMORY(error);
    snprintf(cell->hash.hex, sizeof cell->hash.hex, "%s", row->cells[AT_HASH].text);
    settings_init(&cell->settings);
    /* Optional settings come last, but a reward may name the features. */
    for (int optional = 1; optional >= 0; optional--) {
        for (size_t column = LEADING_COLUMNS; column < row->count; column++) {
            const setting *const which = self->setting_at[column];
            if (which && which->optional == optional &&
                !setting_parse(which, &cell->settings, unguarded(row, column), error))
                return false;
        }
    }
    for (size_t column = LEADING_COLUMNS; column < row->count; column++) {
        const char *const key = self->option_at[column].text;
        if (key[0] && settings_find(&cell->settings, key, NULL) &&
            !retecs_settings_set(&cell->settings, key, unguarded(row, column), error))
            return false;
    }
    cell->settings.seed -= run - 1;
    return study_note_further(self->into, &cell->settings, error);
}

static bool shape_study(raw_reader *self, const table_row *row, const uint64_t *numbers,
                        retecs_error *error) {
    self->grid_id = short_format("%s", row->cells[AT_GRID].text);
    self->into->cells = allocate(numbers[AT_CELLS], sizeof *self->into->cells, error);
    if (!self->into->cells)
        return false;
    self->into->cell_count = numbers[AT_CELLS];
    return study_prepare(self->into, numbers[AT_RUNS], error);
}

static bool read_run(raw_reader *self, const table_row *row, retecs_error *error) {
    study *const into = self->into;
    uint64_t numbers[AT_DATA] = {0};
    if (row->count != self->columns) {
        return FAIL(error, "it has %s and the header %zu", counted(row->count, "field").text,
                    self->columns);
    }
    for (size_t column = 0; column < AT_DATA; column++) {
        if (column != AT_GRID && (!unsigned_parse(row->cells[column].text, &numbers[column]) ||
                                  !numbers[column] || numbers[column] > MOST_RUNS))
            return FAIL(error, "column %zu is not a valid count", column + 1);
    }
    if (numbers[AT_VERSION] > VERSION)
        return FAIL(error, "it is from a newer retecs; this one reads up to version %d", VERSION);
    if (self->merging && !into->cells && !shape_study(self, row, numbers, error))
        return false;
    if (strcmp(row->cells[AT_GRID].text, self->grid_id.text) != 0 ||
        numbers[AT_CELL] > into->cell_count || (self->merging && numbers[AT_RUNS] != into->runs)) {
        return FAIL(error, "it belongs to another grid: the data, the settings or the runs differ, "
                           "or an agent's file has changed");
    }
    if (numbers[AT_RUN] > into->runs)
        return true;
    study_cell *const cell = &into->cells[numbers[AT_CELL] - 1];
    if (!cell->settings.agent && !read_cell(self, row, cell, numbers[AT_RUN], error))
        return false;
    const size_t job = (numbers[AT_CELL] - 1) * into->runs + numbers[AT_RUN] - 1;
    for (size_t i = 0; i < metric_count; i++) {
        const table_cell text = row->cells[self->metric_at[i]];
        *study_value(into, job, i) = NAN;
        if (self->metric_at[i] && text.length &&
            !number_parse(text.text, text.length, study_value(into, job, i)))
            return FAIL(error, "%s is not a number", metric_table[i].name);
    }
    into->curves[job] = series_read(&metric_table[into->tested],
                                    self->blocks_at ? row->cells[self->blocks_at].text : "");
    self->taken += !into->done[job];
    into->done[job] = true;
    return true;
}

static size_t score_header(void *context, const table_row *row) {
    return 1;
}

static bool take_row(void *context, const table_row *row, retecs_error *error) {
    const bool is_header = strcmp(row->cells[0].text, "raw_version") == 0;
    return (is_header ? read_header : read_run)(context, row, error) ||
           FAIL_WITHIN(error, "line %zu", row->line);
}

/* A last line without its end was cut off by an interruption; `*whole_lines` is the size before it.
 */
static bool read_file(raw_reader *self, const char *path, size_t *whole_lines,
                      retecs_error *error) {
    whole_text whole;
    if (!source_read_all(&(source_spec){.path = path}, MOST_MIB, &whole, error))
        return false;
    self->size = whole.size;
    *whole_lines = length_through_last(whole.text, whole.size, '\n');
    table_reader reader = {self, score_header, 1, take_row, ','};
    source *in =
        source_open(&(source_spec){.path = path, .bytes = whole.text, .size = *whole_lines}, error);
    const bool ok = in &&
                    (memcmp(whole.text, LEADING, MIN(whole.size, strlen(LEADING))) == 0 ||
                     FAIL(error, "this is not a file that --raw wrote")) &&
                    table_read(in, &reader, error);
    source_close(in);
    free(whole.text);
    if (!ok && error)
        error->status = RETECS_BAD_DATA;
    return ok || FAIL_WITHIN(error, "%s", path);
}

FILE *raw_resume(study *self, const char *path, size_t *resumed, retecs_error *error) {
    const int descriptor = descriptor_named(path);
    FILE *out = descriptor < 0 ? fopen(path, "a") : descriptor_stream(descriptor);
    struct stat status;
    raw_reader reader = {.into = self, .grid_id = raw_grid_id(self)};
    size_t kept = 0;
    bool ok = (out && fstat(fileno(out), &status) == 0) ||
              FAIL(error, "cannot write %s: %s", path, strerror(errno));
    if (ok && descriptor < 0 && S_ISREG(status.st_mode)) {
        ok = (file_lock(fileno(out), LOCK_TO_WRITE_OR_FAIL) || errno != EWOULDBLOCK ||
              FAIL(error, "another process is writing %s; give each shard its own file", path)) &&
             read_file(&reader, path, &kept, error) &&
             ((size_t)status.st_size == reader.size ||
              FAIL(error, "%s must be plain UTF-8 to be resumed", path)) &&
             (ftruncate(fileno(out), (off_t)kept) == 0 ||
              FAIL(error, "cannot write %s: %s", path, strerror(errno)));
    }
    /* A file from a version with other columns gets a second header. */
    size_t columns = LEADING_COLUMNS + metric_count + 1 + self->further.count;
    FOR_EACH_SETTING(which, NULL)
        columns += !which->optional;
    if (ok && reader.columns != columns)
        raw_write_header(out, self);
    *resumed = reader.taken;
    if (!ok && out)
        fclose(out);
    return ok ? out : NULL;
}

bool raw_merge(study *self, char *const *paths, size_t count, retecs_error *error) {
    raw_reader reader = {.into = self, .merging = true};
    size_t size;
    for (size_t i = 0; i < count; i++) {
        if (!read_file(&reader, paths[i], &size, error))
            return false;
    }
    const size_t jobs = self->cell_count * self->runs;
    if (!jobs)
        return FAIL(error, "there are no runs to merge");
    return reader.taken == jobs ||
           FAIL(error,
                "%zu of the grid's %zu runs are missing: a shard is absent or was interrupted",
                jobs - reader.taken, jobs);
}
