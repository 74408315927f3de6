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

/* The columns that every version starts with, and their places. */
#define LEADING "raw_version,grid,cell,cells,run,runs,data,data_sha256"
enum { AT_VERSION, AT_GRID, AT_CELL, AT_CELLS, AT_RUN, AT_RUNS, AT_DATA, AT_HASH, LEADING_COLUMNS };

enum { VERSION = 1, MOST_MIB = 4096, MOST_COLUMNS = 192 };

static void hash_bytes(SHA2_CTX *hash, const char *bytes, size_t size) {
    SHA256Update(hash, (const uint8_t *)bytes, size);
}

/* An edited program makes another grid, whose runs must not be taken for the old one's. */
static void hash_program_file(SHA2_CTX *hash, const void *program) {
    const char *const path = outside_file(program);
    sha256_text digest;
    if (path && SHA256File(path, digest.hex))
        hash_bytes(hash, digest.hex, strlen(digest.hex));
}

/* Defaults are left out, so that a setting added later does not rename old grids. */
static void hash_settings(SHA2_CTX *hash, const retecs_settings *settings) {
    FOR_EACH_SETTING(entry, settings) {
        const setting_text value = setting_format(entry, settings);
        if (strcmp(value.text, entry->initial) == 0)
            continue;
        const setting_text key = setting_key(entry);
        const char *const name = entry->owner ? key.text : entry->name;
        hash_bytes(hash, name, strlen(name) + 1);
        hash_bytes(hash, value.text, strlen(value.text) + 1);
    }
}

short_text raw_grid_id(const study *self) {
    SHA2_CTX hash;
    SHA256Init(&hash);
    hash_bytes(&hash, self->agent_hash.hex, strlen(self->agent_hash.hex));
    for (size_t i = 0; i < self->cell_count; i++) {
        const study_cell *const cell = &self->cells[i];
        hash_bytes(&hash, cell->hash.hex, sizeof cell->hash.hex - 1);
        hash_program_file(&hash, cell->settings.agent);
        hash_program_file(&hash, cell->settings.reward_program);
        hash_settings(&hash, &cell->settings);
    }
    sha256_text digest;
    SHA256End(&hash, digest.hex);
    return short_format("g%.15s", digest.hex);
}

void raw_write_header(FILE *out, const study *self) {
    fputs(LEADING, out);
    FOR_EACH_SETTING(entry, NULL) {
        if (!entry->optional)
            fprintf(out, ",%s", setting_key(entry).text);
    }
    for (size_t i = 0; i < metric_count; i++)
        fprintf(out, ",%s", metric_table[i].name);
    fputs(",blocks", out);
    study_write_extra_columns(self, NULL, out);
    fputc('\n', out);
}

/* How many columns raw_write_header writes. */
static size_t count_columns(const study *self) {
    size_t count = LEADING_COLUMNS;
    FOR_EACH_SETTING(entry, NULL) {
        if (!entry->optional)
            count++;
    }
    count += metric_count;
    count++; /* the blocks */
    return count + self->extra_columns.count;
}

void raw_write_run(FILE *out, const study *self, const char *grid_id, size_t job) {
    const size_t cell_index = job / self->runs;
    const size_t run_index = job % self->runs;
    const study_cell *const cell = &self->cells[cell_index];
    retecs_settings settings = cell->settings;
    settings.seed += run_index;

    fprintf(out, "%d,%s,%zu,%zu,%zu,%zu,", VERSION, grid_id, cell_index + 1, self->cell_count,
            run_index + 1, self->runs);
    write_csv_cleaned(out, names_get(&self->paths, cell->data));
    fprintf(out, ",%s", cell->hash.hex);
    FOR_EACH_SETTING(entry, NULL) {
        if (entry->optional)
            continue;
        fputc(',', out);
        write_csv(out, setting_format(entry, &settings).text);
    }

    for (size_t i = 0; i < metric_count; i++) {
        const double value = *study_value(self, job, i);
        fputc(',', out);
        if (!isnan(value))
            fputs(number_text(value).text, out);
    }
    fputc(',', out);
    series_write(out, &metric_table[self->tested], &self->series[job]);
    study_write_extra_columns(self, &settings, out);
    fputc('\n', out);
}

static bool starts_with_header(source *in) {
    const char *text;
    size_t size;
    if (!source_read(in, &text, &size, NULL))
        return false;
    return size >= strlen(LEADING) && memcmp(text, LEADING, strlen(LEADING)) == 0;
}

bool raw_is_raw_file(const char *path) {
    if (!is_ordinary_file(path))
        return false;
    source *const in = source_open(&(source_spec){.path = path}, NULL);
    if (!in)
        return false;
    const bool is_raw = starts_with_header(in);
    source_close(in);
    return is_raw;
}

typedef struct {
    study *into;
    short_text grid_id; /* empty until a merge has seen its first line */
    bool merging;
    size_t runs_taken;

    /* The size of the last file read, once decoded, and the size of its whole lines. A last line
     * without its end was cut off by an interruption. */
    size_t decoded_size, whole_lines_size;

    /* What the last header said of its columns. */
    size_t columns;
    const setting *setting_at[MOST_COLUMNS]; /* NULL where a column is no setting */
    short_text option_at[MOST_COLUMNS];      /* an option's key, or empty */
    size_t metric_column[MOST_METRICS];      /* 0 if the file lacks the metric */
    size_t blocks_column;                    /* 0 if the file has no blocks */
} raw_reader;

static void read_heading(raw_reader *self, size_t column, const char *heading) {
    const char *const option_key = is_option_key(heading) ? heading : "";
    self->setting_at[column] = setting_find_built_in(heading, NULL);
    self->option_at[column] = short_format("%s", option_key);
    if (strcmp(heading, "blocks") == 0)
        self->blocks_column = column;
    for (size_t i = 0; i < metric_count; i++) {
        if (strcmp(heading, metric_table[i].name) == 0)
            self->metric_column[i] = column;
    }
}

static bool read_header(raw_reader *self, const table_row *row, retecs_error *error) {
    if (row->count > MOST_COLUMNS || row->count < LEADING_COLUMNS)
        return FAIL(error, "this is not a file that --raw wrote");
    self->columns = row->count;
    memset(self->metric_column, 0, sizeof self->metric_column);
    self->blocks_column = 0;
    for (size_t column = LEADING_COLUMNS; column < row->count; column++)
        read_heading(self, column, row->cells[column].text);
    return true;
}

/* A field's text, less the apostrophe that keeps a spreadsheet from taking it for a formula. */
static const char *unguarded(const table_row *row, size_t column) {
    const char *const text = row->cells[column].text;
    return csv_is_guarded(text) ? text + 1 : text;
}

/* Reads either the optional settings or the others. */
static bool read_settings(const raw_reader *self, const table_row *row, bool optional,
                          retecs_settings *settings, retecs_error *error) {
    for (size_t column = LEADING_COLUMNS; column < row->count; column++) {
        const setting *const entry = self->setting_at[column];
        if (!entry || entry->optional != optional)
            continue;
        if (!setting_parse(entry, settings, unguarded(row, column), error))
            return false;
    }
    return true;
}

/* Reads the options of the line's own agent. The file may have columns for other agents' too. */
static bool read_agent_options(const raw_reader *self, const table_row *row,
                               retecs_settings *settings, retecs_error *error) {
    for (size_t column = LEADING_COLUMNS; column < row->count; column++) {
        const char *const key = self->option_at[column].text;
        if (!key[0] || !settings_find(settings, key, NULL))
            continue;
        if (!retecs_settings_set(settings, key, unguarded(row, column), error))
            return false;
    }
    return true;
}

/* Fills in a cell from the line of one of its runs, which is counted from 1. */
static bool read_cell(raw_reader *self, const table_row *row, study_cell *cell, uint64_t run,
                      retecs_error *error) {
    const char *const path = unguarded(row, AT_DATA);
    cell->data = names_add(&self->into->paths, path, strlen(path));
    if (cell->data == NO_NAME)
        return FAIL_MEMORY(error);
    snprintf(cell->hash.hex, sizeof cell->hash.hex, "%s", row->cells[AT_HASH].text);

    /* The optional settings stand last but are read first, since a reward may name the features. */
    settings_init(&cell->settings);
    if (!read_settings(self, row, true, &cell->settings, error))
        return false;
    if (!read_settings(self, row, false, &cell->settings, error))
        return false;
    if (!read_agent_options(self, row, &cell->settings, error))
        return false;
    cell->settings.seed -= run - 1;
    return study_note_extra_columns(self->into, &cell->settings, error);
}

/* Reads the numbers in a line's leading columns into the same places of `counts`. */
static bool read_counts(const table_row *row, size_t *counts, retecs_error *error) {
    for (size_t column = 0; column < AT_DATA; column++) {
        if (column == AT_GRID)
            continue;
        uint64_t count;
        const bool is_number = unsigned_parse(row->cells[column].text, &count);
        if (!is_number || count == 0 || count > MOST_RUNS)
            return FAIL(error, "column %zu is not a valid count", column + 1);
        counts[column] = (size_t)count;
    }
    return true;
}

/* The first line of a merge says which grid it is, and how large. */
static bool start_merged_study(raw_reader *self, const table_row *row, const size_t *counts,
                               retecs_error *error) {
    self->grid_id = short_format("%s", row->cells[AT_GRID].text);
    self->into->cells = allocate(counts[AT_CELLS], sizeof *self->into->cells, error);
    if (!self->into->cells)
        return false;
    self->into->cell_count = counts[AT_CELLS];
    return study_prepare(self->into, counts[AT_RUNS], error);
}

static bool belongs_to_grid(const raw_reader *self, const table_row *row, const size_t *counts) {
    if (strcmp(row->cells[AT_GRID].text, self->grid_id.text) != 0)
        return false;
    if (counts[AT_CELL] > self->into->cell_count)
        return false;
    /* A study may be resumed with another number of runs, but shards must agree on it. */
    return !self->merging || counts[AT_RUNS] == self->into->runs;
}

static bool read_results(raw_reader *self, const table_row *row, size_t job, retecs_error *error) {
    study *const into = self->into;
    into->lacking[job] = 0;
    for (size_t i = 0; i < metric_count; i++) {
        double *const value = study_value(into, job, i);
        const size_t column = self->metric_column[i];
        const table_cell field = row->cells[column];
        *value = NAN;
        if (!column)
            into->lacking[job] |= UINT32_C(1) << i;
        if (!column || !field.length)
            continue;
        if (!number_parse(field.text, field.length, value))
            return FAIL(error, "%s is not a number", metric_table[i].name);
    }

    const char *const blocks = self->blocks_column ? row->cells[self->blocks_column].text : "";
    into->series[job] = series_read(&metric_table[into->tested], blocks);
    if (!into->done[job])
        self->runs_taken++;
    into->done[job] = true;
    return true;
}

static bool read_run(raw_reader *self, const table_row *row, retecs_error *error) {
    study *const into = self->into;
    if (row->count != self->columns) {
        return FAIL(error, "it has %s and the header %zu", counted(row->count, "field").text,
                    self->columns);
    }
    size_t counts[AT_DATA] = {0};
    if (!read_counts(row, counts, error))
        return false;
    if (counts[AT_VERSION] > VERSION)
        return FAIL(error, "it is from a newer retecs; this one reads up to version %d", VERSION);

    const bool starts_merge = self->merging && !into->cells;
    if (starts_merge && !start_merged_study(self, row, counts, error))
        return false;
    if (!belongs_to_grid(self, row, counts)) {
        return FAIL(error, "it belongs to another grid: the data, the settings or the runs differ, "
                           "or an agent's file has changed");
    }
    if (counts[AT_RUN] > into->runs)
        return true;
    /* A run from before the tested metric existed is made again, where that is possible. */
    if (!self->merging && !self->metric_column[into->tested])
        return true;

    const size_t cell_index = counts[AT_CELL] - 1;
    const size_t run_index = counts[AT_RUN] - 1;
    study_cell *const cell = &into->cells[cell_index];
    const bool is_new_cell = !cell->settings.agent;
    if (is_new_cell && !read_cell(self, row, cell, counts[AT_RUN], error))
        return false;
    return read_results(self, row, cell_index * into->runs + run_index, error);
}

/* The first row is always the header. */
static size_t score_header(void *context, const table_row *row) {
    return 1;
}

static bool take_row(void *context, const table_row *row, retecs_error *error) {
    raw_reader *const self = context;
    const bool is_header = strcmp(row->cells[0].text, "raw_version") == 0;
    const bool taken = is_header ? read_header(self, row, error) : read_run(self, row, error);
    if (!taken)
        return FAIL_WITHIN(error, "line %zu", row->line);
    return true;
}

static bool read_rows(raw_reader *self, const whole_text *file, source *in, retecs_error *error) {
    /* An interruption may have cut off even the header. */
    const size_t compared = MIN(file->size, strlen(LEADING));
    if (memcmp(file->text, LEADING, compared) != 0)
        return FAIL(error, "this is not a file that --raw wrote");

    table_reader reader = {.context = self,
                           .score = score_header,
                           .good_score = 1,
                           .take = take_row,
                           .separator = ','};
    return table_read(in, &reader, error);
}

static bool read_whole_lines(raw_reader *self, const char *path, const whole_text *file,
                             retecs_error *error) {
    self->decoded_size = file->size;
    self->whole_lines_size = length_through_last(file->text, file->size, '\n');
    const source_spec lines = {.path = path, .bytes = file->text, .size = self->whole_lines_size};
    source *const in = source_open(&lines, error);
    if (!in)
        return false;
    const bool ok = read_rows(self, file, in, error);
    source_close(in);
    return ok;
}

static bool read_file(raw_reader *self, const char *path, retecs_error *error) {
    whole_text file;
    if (!source_read_all(&(source_spec){.path = path}, MOST_MIB, &file, error))
        return false;
    const bool ok = read_whole_lines(self, path, &file, error);
    free(file.text);
    if (ok)
        return true;

    /* Even a setting that is refused is a fault of the file here, and not of the command line. */
    if (error)
        error->status = RETECS_BAD_DATA;
    return FAIL_WITHIN(error, "%s", path);
}

static bool fail_to_write(const char *path, retecs_error *error) {
    return FAIL(error, "cannot write %s: %s", path, strerror(errno));
}

/* Locks the file that `out` appends to, reads its runs, and cuts off an unfinished last line. It
 * leaves alone what is no regular file. */
static bool read_earlier_runs(raw_reader *self, FILE *out, const char *path, retecs_error *error) {
    struct stat status;
    if (fstat(fileno(out), &status) != 0)
        return fail_to_write(path, error);
    if (!S_ISREG(status.st_mode))
        return true;

    const bool locked = file_lock(fileno(out), LOCK_TO_WRITE_OR_FAIL);
    if (!locked && errno == EWOULDBLOCK)
        return FAIL(error, "another process is writing %s; give each shard its own file", path);
    if (!read_file(self, path, error))
        return false;
    if ((size_t)status.st_size != self->decoded_size)
        return FAIL(error, "%s must be plain UTF-8 to be resumed", path);
    if (ftruncate(fileno(out), (off_t)self->whole_lines_size) != 0)
        return fail_to_write(path, error);
    return true;
}

FILE *raw_resume(study *self, const char *path, size_t *resumed, retecs_error *error) {
    *resumed = 0;
    const int descriptor = descriptor_named(path);
    FILE *const out = descriptor < 0 ? fopen(path, "a") : descriptor_stream(descriptor);
    if (!out) {
        fail_to_write(path, error);
        return NULL;
    }

    raw_reader reader = {.into = self, .grid_id = raw_grid_id(self)};
    bool ok = true;
    if (descriptor < 0)
        ok = read_earlier_runs(&reader, out, path, error);
    *resumed = reader.runs_taken;
    if (!ok) {
        fclose(out);
        return NULL;
    }
    /* A new file gets its header. One from a version with other columns gets a second header. */
    if (reader.columns != count_columns(self))
        raw_write_header(out, self);
    return out;
}

bool raw_merge(study *self, char *const *paths, size_t count, retecs_error *error) {
    raw_reader reader = {.into = self, .merging = true};
    for (size_t i = 0; i < count; i++) {
        if (!read_file(&reader, paths[i], error))
            return false;
    }

    const size_t jobs = self->cell_count * self->runs;
    if (!jobs)
        return FAIL(error, "there are no runs to merge");
    if (reader.runs_taken != jobs) {
        return FAIL(error,
                    "%zu of the grid's %zu runs are missing: a shard is absent or was interrupted",
                    jobs - reader.runs_taken, jobs);
    }
    return true;
}

_Static_assert(MOST_METRICS <= 32, "a study's `lacking` has a bit for each metric");

size_t raw_lacking_metrics(const study *self, char *names, size_t size) {
    uint32_t lacked_by_any = 0;
    size_t runs = 0;
    for (size_t job = 0; job < self->cell_count * self->runs; job++) {
        lacked_by_any |= self->lacking[job];
        if (self->lacking[job])
            runs++;
    }

    const char *separator = "";
    for (size_t i = 0; i < metric_count; i++) {
        if (!(lacked_by_any & (UINT32_C(1) << i)))
            continue;
        text_append(names, size, "%s%s", separator, metric_table[i].name);
        separator = ", ";
    }
    return runs;
}
