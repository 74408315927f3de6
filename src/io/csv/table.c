#include "io/csv/table.h"

#include <csv.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/system.h"

enum {
    HEAD_BYTES = 1 << 20,
    MOST_TITLE_LINES = 200,
    MOST_FIELDS = 100000,
    MOST_ROW_MIB = 64,
    MOST_LINES = 200000000
};

typedef struct {
    struct csv_parser csv;
    bool (*take)(void *context, const table_row *row, retecs_error *error);
    void *context;
    retecs_error *error;
    bool failed, stopped;
    size_t line, row_line;
    bool after_cr, in_row;
    char *text;
    size_t used, text_capacity;
    table_cell *cells;
    size_t count, filled, cell_capacity;
} parser;

static bool fail_long_field(parser *self) {
    return FAIL(self->error, "line %zu, column %zu: a field is longer than the limit of 1 MiB%s",
                self->row_line, self->count + 1, self->csv.quoted ? "; is a quote left open?" : "");
}

static bool add_cell(parser *self, const char *text, size_t length) {
    if (length > MOST_FIELD_BYTES)
        return fail_long_field(self);
    if (self->count == MOST_FIELDS || self->used >> 20 >= MOST_ROW_MIB) {
        return FAIL(self->error, "line %zu is past the limit of %d fields or %d MiB",
                    self->row_line, MOST_FIELDS, MOST_ROW_MIB);
    }
    if (!RESERVE(self->text, self->text_capacity, self->used + length + 1) ||
        !RESERVE(self->cells, self->cell_capacity, self->count + 1))
        return FAIL_MEMORY(self->error);
    if (length)
        memcpy(self->text + self->used, text, length);
    self->text[self->used + length] = '\0';
    self->used += length + 1;
    self->cells[self->count++].length = length;
    if (length)
        self->filled = self->count;
    return true;
}

static void on_field(void *text, size_t length, void *context) {
    parser *const self = context;
    if (!self->failed)
        self->failed = !add_cell(self, text, length);
}

static void on_row(int terminator, void *context) {
    parser *const self = context;
    self->in_row = false;
    if (!self->failed && self->filled) {
        const char *text = self->text;
        for (size_t i = 0; i < self->count; text += self->cells[i++].length + 1)
            self->cells[i].text = text;
        const table_row row = {self->row_line, self->count, self->filled, self->cells};
        self->failed = !self->take(self->context, &row, self->error);
    }
    self->used = self->count = self->filled = 0;
}

static void parser_start(parser *self, char separator, size_t line) {
    csv_init(&self->csv, CSV_REPALL_NL);
    csv_set_delim(&self->csv, (unsigned char)separator);
    csv_set_blk_size(&self->csv, 1 << 14);
    self->line = line;
}

static void parser_free(parser *self) {
    csv_free(&self->csv);
    free(self->text);
    free(self->cells);
}

static bool fail_open_quote(parser *self) {
    return FAIL(self->error, "line %zu, column %zu: a quote is opened and not closed",
                self->row_line, self->count + 1);
}

/* A piece is a line, or the part of one that a chunk holds. */
static bool feed_piece(parser *self, const char *text, size_t size) {
    if (!self->in_row)
        self->row_line = self->line;
    /* Lenient parsing accepts 5" disk; but in a field that spans lines, a stray quote means
     * swallowed rows. */
    csv_set_opts(&self->csv, CSV_REPALL_NL | (self->line > self->row_line ? CSV_STRICT : 0));
    self->in_row = true;
    const size_t consumed = csv_parse(&self->csv, text, size, on_field, on_row, self);
    if (self->failed)
        return false;
    if (consumed != size) {
        return csv_error(&self->csv) == CSV_EPARSE ? fail_open_quote(self)
                                                   : FAIL_MEMORY(self->error);
    }
    if (self->csv.entry_pos > MOST_FIELD_BYTES + 1)
        return fail_long_field(self);
    const char last = text[size - 1];
    self->line += last == '\r' || (last == '\n' && !(size == 1 && self->after_cr));
    self->after_cr = last == '\r';
    return self->line <= MOST_LINES ||
           FAIL(self->error, "it has more lines than the limit of %d", MOST_LINES);
}

static bool feed(parser *self, const char *text, size_t size) {
    const char *const end = text + size;
    const char *newline = NULL;
    const char *const nul = memchr(text, '\0', size);
    while (text < end && !self->stopped) {
        if (!newline || newline < text)
            newline = memchr(text, '\n', (size_t)(end - text));
        if (!newline)
            newline = end - 1;
        const char *stop = memchr(text, '\r', (size_t)(newline - text));
        if (!stop)
            stop = newline;
        if (nul && nul <= stop) {
            return FAIL(self->error, "line %zu holds a NUL byte, so this is not a text file",
                        self->line);
        }
        if (!feed_piece(self, text, (size_t)(stop - text) + 1))
            return false;
        text = stop + 1;
    }
    return true;
}

static bool finish(parser *self) {
    csv_set_opts(&self->csv, CSV_STRICT | CSV_STRICT_FINI);
    return csv_fini(&self->csv, on_field, on_row, self) == 0 ? !self->failed
                                                             : fail_open_quote(self);
}

typedef struct {
    const table_reader *reader;
    parser parsing;
    size_t score;
} trial;

static bool score_row(void *context, const table_row *row, retecs_error *error) {
    trial *const self = context;
    /* Of equal scores, the separator that parts the line at all is better. */
    self->score = 2 * self->reader->score(self->reader->context, row) + (row->count > 1);
    self->parsing.stopped = true;
    return true;
}

static size_t try_header(const table_reader *reader, char separator, const char *text,
                         size_t size) {
    trial self = {.reader = reader, .parsing = {.take = score_row, .context = &self}};
    parser_start(&self.parsing, separator, 1);
    if (feed(&self.parsing, text, size) && !self.parsing.stopped)
        finish(&self.parsing);
    parser_free(&self.parsing);
    return self.score;
}

/* Returns the header's offset in `head`, which ends in a NUL, and sets its line and the separator.
 */
static size_t find_header(table_reader *reader, const char *head, size_t size,
                          size_t *header_line) {
    char given[2] = {reader->separator};
    size_t best = 0;
    size_t offset = 0;
    *header_line = 1;
    if (!reader->separator)
        reader->separator = ',';
    for (size_t at = 0, line = 1;
         head[at] && line <= MOST_TITLE_LINES && best / 2 < reader->good_score; line++) {
        const size_t length = strcspn(head + at, "\r\n");
        const char *const unquoted = head + at + (head[at] == '"');
        if (!given[0] && strncasecmp(unquoted, "sep=", 4) == 0 && length >= 5 &&
            !strchr("\r\n\"", unquoted[4])) {
            given[0] = unquoted[4];
        } else if (strspn(head + at, " \t,;|\"") < length) {
            for (const char *separator = given[0] ? given : SEPARATOR_MARKS; *separator;
                 separator++) {
                const size_t score = try_header(reader, *separator, head + at, size - at);
                if (score <= best)
                    continue;
                best = score;
                offset = at;
                *header_line = line;
                reader->separator = *separator;
            }
        }
        at += length;
        at += head[at] == '\r' && head[at + 1] == '\n' ? 2 : head[at] != '\0';
    }
    return offset;
}

static bool read_rows(source *in, table_reader *reader, char **head, parser *self) {
    const char *text;
    size_t size;
    size_t used = 0;
    size_t capacity = 0;
    size_t line;
    do {
        if (!source_read(in, &text, &size, self->error))
            return false;
        if (!RESERVE(*head, capacity, used + size + 1) || !*head)
            return FAIL_MEMORY(self->error);
        memcpy(*head + used, text, size);
        used += size;
    } while (size && used < HEAD_BYTES);
    (*head)[used] = '\0';
    const size_t offset = find_header(reader, *head, used, &line);
    parser_start(self, reader->separator, line);
    if (!feed(self, *head + offset, used - offset))
        return false;
    while (size) {
        if (!source_read(in, &text, &size, self->error) || !feed(self, text, size))
            return false;
    }
    return finish(self);
}

bool table_read(source *in, table_reader *reader, retecs_error *error) {
    parser self = {.take = reader->take, .context = reader->context, .error = error};
    char *head = NULL;
    const bool ok = read_rows(in, reader, &head, &self);
    parser_free(&self);
    free(head);
    return ok;
}

/* ---- A second thread unpacks and splits the file, and hands its rows over in batches. */

enum { BATCHES = 8, BATCH_BYTES = 1 << 15 };

typedef struct {
    table_row *rows;
    table_cell *cells;
    char *text;
    size_t row_count, cell_count, used;
    size_t row_capacity, cell_capacity, text_capacity;
} batch;

typedef struct {
    source *in;
    const table_reader *given;
    table_reader splitting;
    batch ring[BATCHES];
    size_t filled, taken; /* batches so far */
    bool ended, ok, stopped;
    retecs_error error;
    pthread_mutex_t lock;
    pthread_cond_t changed;
} relay;

static size_t score_ahead(void *context, const table_row *row) {
    const table_reader *const given = ((relay *)context)->given;
    return given->score(given->context, row);
}

/* False if the taker has given up. */
static bool hand_over(relay *self, bool last) {
    pthread_mutex_lock(&self->lock);
    self->filled++;
    self->ended = last;
    pthread_cond_signal(&self->changed);
    while (!last && !self->stopped && self->filled - self->taken == BATCHES)
        pthread_cond_wait(&self->changed, &self->lock);
    const bool wanted = !self->stopped;
    pthread_mutex_unlock(&self->lock);
    return wanted;
}

static bool store_row(void *context, const table_row *row, retecs_error *error) {
    relay *const self = context;
    batch *const to = &self->ring[self->filled % BATCHES];
    const table_cell *const last = &row->cells[row->count - 1];
    const size_t size = (size_t)(last->text - row->cells->text) + last->length + 1;
    if (!RESERVE(to->rows, to->row_capacity, to->row_count + 1) ||
        !RESERVE(to->cells, to->cell_capacity, to->cell_count + row->count) ||
        !RESERVE(to->text, to->text_capacity, to->used + size))
        return FAIL_MEMORY(error);
    to->rows[to->row_count++] = *row;
    memcpy(to->cells + to->cell_count, row->cells, row->count * sizeof *row->cells);
    memcpy(to->text + to->used, row->cells->text, size);
    to->cell_count += row->count;
    to->used += size;
    return to->used < BATCH_BYTES || hand_over(self, false);
}

static void *split(void *context) {
    relay *const self = context;
    self->ok = table_read(self->in, &self->splitting, &self->error);
    hand_over(self, true);
    return NULL;
}

static bool take_batch(const table_reader *given, batch *from, retecs_error *error) {
    const char *text = from->text;
    for (size_t i = 0; i < from->cell_count; text += from->cells[i++].length + 1)
        from->cells[i].text = text;
    const table_cell *cells = from->cells;
    for (size_t i = 0; i < from->row_count; cells += from->rows[i++].count) {
        from->rows[i].cells = cells;
        if (!given->take(given->context, &from->rows[i], error))
            return false;
    }
    from->row_count = from->cell_count = from->used = 0;
    return true;
}

static bool take_all(relay *self, retecs_error *error) {
    pthread_mutex_lock(&self->lock);
    while (!self->stopped) {
        while (self->taken == self->filled && !self->ended)
            pthread_cond_wait(&self->changed, &self->lock);
        if (self->taken == self->filled)
            break;
        pthread_mutex_unlock(&self->lock);
        const bool ok = take_batch(self->given, &self->ring[self->taken % BATCHES], error);
        pthread_mutex_lock(&self->lock);
        self->taken++;
        self->stopped = !ok;
        pthread_cond_signal(&self->changed);
    }
    const bool ok = !self->stopped;
    pthread_mutex_unlock(&self->lock);
    return ok;
}

bool table_read_ahead(source *in, table_reader *reader, retecs_error *error) {
    relay self = {
        .in = in,
        .given = reader,
        .splitting = {&self, score_ahead, reader->good_score, store_row, reader->separator},
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER};
    pthread_t splitter;
    if (!thread_start(&splitter, split, &self))
        return table_read(in, reader, error);
    /* A fault in a row comes before any that the splitter has met further on. */
    const bool taken = take_all(&self, error);
    pthread_join(splitter, NULL);
    if (taken && !self.ok && error)
        *error = self.error;
    reader->separator = self.splitting.separator;
    for (batch *each = self.ring; each < self.ring + BATCHES; each++) {
        free(each->rows);
        free(each->cells);
        free(each->text);
    }
    return taken && self.ok;
}
