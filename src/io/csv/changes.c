#include "io/csv/changes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "base/system.h"
#include "io/csv/cells.h"
#include "io/csv/table.h"
#include "io/text/text.h"

/* ---- Paths as git prints them. */

/* In place. Git puts a path with unusual bytes in quotes, with C's escapes; elsewhere a backslash
 * parts folders. */
static void unquote(char *path) {
    const size_t length = strlen(path);
    const bool quoted = length > 1 && path[0] == '"' && path[length - 1] == '"';
    const char *from = path + quoted;
    const char *const end = path + length - quoted;
    while (from < end) {
        const bool escapes = quoted && *from == '\\' && from + 1 < end;
        if (escapes && strspn(from + 1, "01234567") >= 3) {
            *path++ = (char)((from[1] - '0') << 6 | (from[2] - '0') << 3 | (from[3] - '0'));
            from += 4;
            continue;
        }
        from += escapes;
        *path++ = (char)(escapes && strchr("abfnrtv", *from) ? ' ' : *from == '\\' ? '/' : *from);
        from++;
    }
    *path = '\0';
}

/* It frees the path, which may be NULL for lack of memory. */
static bool add_path(retecs_history *history, size_t index, char *path, retecs_error *error) {
    if (!path)
        return FAIL_MEMORY(error);
    unquote(path);
    char *const converted = utf8_valid(path, strlen(path)) ? NULL : text_from_windows(path);
    const char *const text = converted ? converted : path;
    const char *const plain = text + (strncmp(text, "./", 2) == 0 ? 2 : 0);
    const bool ok = changes_add(history, index, plain, strlen(plain), error);
    free(converted);
    free(path);
    return ok;
}

/* A rename, `old => new` or `src/{old => new}/file`, changes both paths. */
static bool add_field(retecs_history *history, size_t index, const char *field,
                      retecs_error *error) {
    const char *const arrow = strstr(field, " => ");
    if (!arrow)
        return add_path(history, index, strdup(field), error);
    const char *const later = arrow + strlen(" => ");
    const char *const close = strchr(later, '}');
    const size_t open = close ? length_through_last(field, (size_t)(arrow - field), '{') : 0;
    const char *const starts[] = {field + open, later};
    const char *const ends[] = {arrow, open ? close : later + strlen(later)};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        const char *const rest = open ? close + 1 + (starts[i] == ends[i] && close[1] == '/') : "";
        if (!add_path(history, index,
                      string_format("%.*s%.*s%s", (int)(open ? open - 1 : 0), field,
                                    (int)(ends[i] - starts[i]), starts[i], rest),
                      error))
            return false;
    }
    return true;
}

/* A status such as M or R100, or a count of lines. */
static bool is_status(const char *field) {
    const char *const digits = field + (field[0] && strchr("ACDMRTUXB-", field[0]));
    return !digits[strspn(digits, "0123456789")];
}

bool changes_add_lines(retecs_history *history, size_t index, const char *text, size_t size,
                       retecs_error *error) {
    char *const copy = allocate(size + 1, 1, error);
    if (!copy)
        return false;
    const bool by_nul = memcpy(copy, text, size) && memchr(text, '\0', size);
    bool ok = changes_add(history, index, "", 0, error);
    for (char *field = copy; ok && field < copy + size;) {
        const size_t length = strcspn(field, by_nul ? "\t" : "\t\r\n");
        const bool more_follows = by_nul || field[length] == '\t';
        field[length] = '\0';
        for (size_t end = length; !by_nul && end && field[end - 1] == ' ';)
            field[--end] = '\0';
        if (!(more_follows && is_status(field)))
            ok = add_field(history, index, field, error);
        field += length + 1;
    }
    free(copy);
    return ok;
}

bool changes_add_json(retecs_history *history, size_t index, const cJSON *list,
                      retecs_error *error) {
    if (!cJSON_IsArray(list))
        return true;
    bool ok = changes_add(history, index, "", 0, error);
    const cJSON *item;
    cJSON_ArrayForEach(item, list)
        ok = ok &&
             (!cJSON_IsString(item) || add_path(history, index, strdup(item->valuestring), error));
    return ok;
}

cJSON *changes_to_json(const retecs_history *history, size_t index) {
    const cycle_changes *const changed = changes_at(history, index);
    if (!changed)
        return cJSON_CreateNull();
    json_builder json = {.root = cJSON_CreateArray()};
    for (size_t i = 0; i < changed->count; i++) {
        json_add(&json, json.root, NULL,
                 cJSON_CreateString(names_get(&history->changes->paths, changed->paths[i])));
    }
    if (json.failed)
        cJSON_Delete(json.root);
    return json.failed ? NULL : json.root;
}

/* A list in JSON or as Python prints it, or paths parted by line ends, semicolons, bars or commas.
 */
static bool add_list(retecs_history *history, size_t index, table_cell cell, retecs_error *error) {
    if (cell_is_missing(cell))
        return true;
    const bool bracketed = cell.text[0] == '[' && cell.text[cell.length - 1] == ']';
    cJSON *const list = bracketed ? json_parse(cell.text, cell.length, NULL) : NULL;
    bool ok = list ? changes_add_json(history, index, list, error)
                   : changes_add(history, index, "", 0, error);
    const char *const end = cell.text + cell.length - bracketed;
    const char *const marks = strpbrk(cell.text, "\n;|") ? "\r\n;|" : ",";
    for (const char *at = cell.text + bracketed; ok && !list && at < end; at++) {
        const size_t length = MIN(strcspn(at, marks), (size_t)(end - at));
        const table_cell part = cell_trim((table_cell){at, length});
        const bool quoted =
            part.length > 1 && part.text[0] == '\'' && part.text[part.length - 1] == '\'';
        ok = changes_add_lines(history, index, part.text + quoted, part.length - 2 * (size_t)quoted,
                               error);
        at += length;
    }
    cJSON_Delete(list);
    return ok;
}

/* ---- Tables of them. */

typedef struct {
    retecs_history *history;
    const char *names[2]; /* of the cycle's column and the paths' */
    size_t places[2];
    bool has_header, of_lists;
    uint32_t *index_of; /* by label */
    char *last_list;    /* every row of a cycle may repeat it */
    size_t last_index, rows, strays;
    short_text first_stray;
} changes_reader;

static size_t score_header(void *context, const table_row *row) {
    const changes_reader *const self = context;
    return (size_t)(cell_place(row, self->names[0]) != SIZE_MAX) +
           (cell_place(row, self->names[1]) != SIZE_MAX);
}

/* A spreadsheet may have made 7.0 of 7. */
static uint32_t find_label(const name_table *labels, table_cell cell) {
    const uint32_t exact = names_find(labels, cell.text, cell.length);
    double number;
    if (exact != NO_NAME || !number_parse(cell.text, cell.length, &number))
        return exact;
    const short_text plain = number_text(number);
    return names_find(labels, plain.text, strlen(plain.text));
}

static bool take_row(void *context, const table_row *row, retecs_error *error) {
    changes_reader *const self = context;
    table_cell cells[2];
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        if (!self->has_header)
            self->places[i] = cell_place(row, self->names[i]);
        if (self->places[i] == SIZE_MAX)
            return FAIL(error, "it has no column '%.100s' for the changes", self->names[i]);
        cells[i] = self->places[i] < row->count ? cell_trim(row->cells[self->places[i]])
                                                : (table_cell){"", 0};
    }
    const bool is_header = !self->has_header;
    self->has_header = true;
    if (is_header)
        return true;
    self->rows++;
    const uint32_t label = find_label(&self->history->labels, cells[0]);
    if (label == NO_NAME && !self->strays++)
        self->first_stray = short_format("%.*s", (int)MIN(cells[0].length, 40), cells[0].text);
    if (label == NO_NAME)
        return true;
    const size_t index = self->index_of[label];
    if (!self->of_lists)
        return changes_add_lines(self->history, index, cells[1].text, cells[1].length, error);
    if (self->last_list && index == self->last_index && strcmp(self->last_list, cells[1].text) == 0)
        return true;
    free(self->last_list);
    self->last_list = strdup(cells[1].text);
    self->last_index = index;
    return add_list(self->history, index, cells[1], error);
}

static bool read_table(changes_reader *self, const source_spec *spec, char separator,
                       sha256_text *hash, retecs_error *error) {
    const retecs_history *const history = self->history;
    self->index_of = allocate(history->labels.count, sizeof *self->index_of, error);
    for (uint32_t index = 0; self->index_of && index < history->cycles; index++)
        self->index_of[history->label[index]] = index;
    source *const in = self->index_of ? source_open(spec, error) : NULL;
    const bool ok =
        in && table_read(in, &(table_reader){self, score_header, 2, take_row, separator}, error) &&
        (self->has_header || FAIL(error, "it is empty"));
    if (ok)
        *hash = source_hash(in);
    source_close(in);
    free(self->index_of);
    free(self->last_list);
    return ok;
}

void note_useless_changes(const retecs_history *history, note_list *notes) {
    const change_set *const changes = history->changes;
    size_t row = 0;
    while (row < history->rows && changes->nearest[row] == NO_NAME)
        row++;
    if (!changes->has_words) {
        warning_add_once(notes,
                         "the tests' names have no words, so they can match no changed path");
    } else if (changes->paths.count && row == history->rows) {
        note_add(notes, "no changed path has a word that sets a test's name apart, so the changes "
                        "raise no test");
    }
}

static void note_gaps(const changes_reader *self, note_list *notes) {
    const retecs_history *const history = self->history;
    size_t unknown = 0;
    for (size_t index = 0; index < history->cycles; index++)
        unknown += !changes_at(history, index);
    if (self->strays && self->strays == self->rows) {
        warning_add_once(
            notes,
            "the changes match no cycle: theirs are like '%s', and the history's like '%.40s'",
            self->first_stray.text, history_cycle_label(history, 0));
    } else if (self->strays && !self->of_lists) {
        note_add(notes, "no cycle matches %s of the changes, such as '%s'",
                 counted(self->strays, "line").text, self->first_stray.text);
    }
    if (unknown)
        note_add(notes, "the changes of %s are unknown", counted(unknown, "cycle").text);
    note_useless_changes(history, notes);
}

/* {} stands for the history's path without .csv or .csv.gz, so that one flag serves several. */
static void changes_path(const dataset *data, char *path, size_t size) {
    const char *const given = data->options.changes;
    const char *const mark = strstr(given, "{}");
    const size_t stem = csv_stem_length(data->path);
    path[0] = '\0';
    if (mark)
        text_append(path, size, "%.*s%.*s", (int)(mark - given), given, (int)stem, data->path);
    text_append(path, size, "%s", mark ? mark + strlen("{}") : given);
}

bool dataset_read_changes(dataset *data, const source_spec *history, retecs_error *error) {
    const read_options *const options = &data->options;
    const bool of_lists = options->changes_column[0];
    const bool is_log = options->content == HOLDS_LOG;
    if ((!of_lists && !options->changes[0]) || !data->history->cycles ||
        options->content > HOLDS_LOG)
        return true;
    if (of_lists && options->changes[0])
        return FAIL_USAGE(error, "give --changes or --column changes=NAME, not both");
    char *const path = data->chosen.changes;
    changes_path(data, path, sizeof data->chosen.changes);
    const source_spec spec = of_lists ? *history : (source_spec){.path = path, .hash = true};
    if (!spec.bytes && is_stream(spec.path)) {
        return FAIL_USAGE(error,
                          "changes are read more than once, so %.300s must be an ordinary file",
                          source_name(spec.path));
    }
    changes_reader self = {data->history,
                           {of_lists ? data->chosen.column[ROLE_CYCLE] : "cycle",
                            of_lists ? options->changes_column : "path"},
                           .of_lists = of_lists};
    sha256_text both[2] = {data->hash};
    if (!changes_begin(data->history, error))
        return false;
    if (!read_table(&self, &spec, (char)(of_lists ? separator_of(&data->chosen) : 0), &both[1],
                    error))
        return of_lists ? false : FAIL_WITHIN(error, "its changes, %s", path);
    if (!of_lists && options->hash)
        data->hash = sha256_of(both, sizeof both); /* other changes make other data */
    if (!changes_match(data->history, !is_log, error))
        return false;
    if (!is_log)
        note_gaps(&self, &data->notes);
    return true;
}
