#include "io/csv/table.h"

#include <csv.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    MIB = 1 << 20,
    HEAD_BYTES = MIB, /* how much of the file is searched for the header */
    LIBCSV_BLOCK_BYTES = 1 << 14,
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
    bool failed;  /* libcsv's callbacks cannot fail, so they set this */
    bool stopped; /* no more rows are wanted */

    size_t line;
    bool after_cr; /* the text so far ends in a carriage return */

    /* The rest describes the row that is being gathered. */
    bool in_row;
    size_t row_line;
    char *text; /* its cells' texts, each ending in a NUL */
    size_t used, text_capacity;
    table_cell *cells;
    size_t count, filled, cell_capacity;
} parser;

static bool fail_long_field(parser *self) {
    const char *const hint = self->csv.quoted ? "; is a quote left open?" : "";
    return FAIL(self->error, "line %zu, column %zu: a field is longer than the limit of 1 MiB%s",
                self->row_line, self->count + 1, hint);
}

static bool fail_open_quote(parser *self) {
    return FAIL(self->error, "line %zu, column %zu: a quote is opened and not closed",
                self->row_line, self->count + 1);
}

static bool add_cell(parser *self, const char *text, size_t length) {
    if (length > MOST_FIELD_BYTES)
        return fail_long_field(self);
    if (self->count == MOST_FIELDS || self->used / MIB >= MOST_ROW_MIB) {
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

    /* The text may move as it grows, so the cell points to it only once the row is whole. */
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
    if (!self->failed && self->filled) {
        table_cells_point_into(self->cells, self->count, self->text);
        const table_row row = {.line = self->row_line,
                               .count = self->count,
                               .filled = self->filled,
                               .cells = self->cells};
        self->failed = !self->take(self->context, &row, self->error);
    }
    self->in_row = false;
    self->used = 0;
    self->count = 0;
    self->filled = 0;
}

static void parser_start(parser *self, char separator, size_t line) {
    csv_init(&self->csv, CSV_REPALL_NL);
    csv_set_delim(&self->csv, (unsigned char)separator);
    csv_set_blk_size(&self->csv, LIBCSV_BLOCK_BYTES);
    self->line = line;
}

static void parser_free(parser *self) {
    csv_free(&self->csv);
    free(self->text);
    free(self->cells);
}

/* Counts the line that a piece ends, if it ends one. CR LF comes as two pieces, and counts once. */
static bool count_line(parser *self, const char *piece, size_t size) {
    const char last = piece[size - 1];
    const bool completes_cr_lf = last == '\n' && size == 1 && self->after_cr;
    if ((last == '\r' || last == '\n') && !completes_cr_lf)
        self->line++;
    self->after_cr = last == '\r';

    if (self->line > MOST_LINES)
        return FAIL(self->error, "it has more lines than the limit of %d", MOST_LINES);
    return true;
}

/* Parses a piece, which is a line, or the part of a line that one chunk of the file holds. */
static bool feed_piece(parser *self, const char *piece, size_t size) {
    if (!self->in_row)
        self->row_line = self->line;
    self->in_row = true;

    /* Lenient parsing accepts a cell such as 5" disk. But in a field that spans lines, a stray
     * quote means that rows have been swallowed. */
    const bool spans_lines = self->line > self->row_line;
    const unsigned char options = spans_lines ? CSV_REPALL_NL | CSV_STRICT : CSV_REPALL_NL;
    csv_set_opts(&self->csv, options);

    const size_t consumed = csv_parse(&self->csv, piece, size, on_field, on_row, self);
    if (self->failed)
        return false;
    if (consumed != size) {
        if (csv_error(&self->csv) == CSV_EPARSE)
            return fail_open_quote(self);
        return FAIL_MEMORY(self->error);
    }
    if (self->csv.entry_pos > MOST_FIELD_BYTES + 1)
        return fail_long_field(self);
    return count_line(self, piece, size);
}

/* The first line feed in text that is not empty, or its last byte if it has none. */
static const char *line_feed_or_last(const char *text, const char *end) {
    const char *const line_feed = memchr(text, '\n', (size_t)(end - text));
    return line_feed ? line_feed : end - 1;
}

/* Parses a chunk of the file a line at a time, so that each row's line is known. */
static bool feed(parser *self, const char *text, size_t size) {
    if (!size)
        return true;
    const char *const end = text + size;
    const char *const nul = memchr(text, '\0', size);
    /* This is kept from piece to piece. Otherwise a file whose lines end in carriage returns would
     * be searched to its end for each line. */
    const char *line_feed = line_feed_or_last(text, end);
    while (text < end && !self->stopped) {
        if (line_feed < text)
            line_feed = line_feed_or_last(text, end);
        const char *const carriage_return = memchr(text, '\r', (size_t)(line_feed - text));
        const char *const last = carriage_return ? carriage_return : line_feed;
        if (nul && nul <= last) {
            return FAIL(self->error, "line %zu holds a NUL byte, so this is not a text file",
                        self->line);
        }
        if (!feed_piece(self, text, (size_t)(last - text) + 1))
            return false;
        text = last + 1;
    }
    return true;
}

/* Ends the text, and with it a last row that has no line end. */
static bool finish(parser *self) {
    csv_set_opts(&self->csv, CSV_STRICT | CSV_STRICT_FINI);
    if (csv_fini(&self->csv, on_field, on_row, self) != 0)
        return fail_open_quote(self);
    return !self->failed;
}

/* How well a row does as the header, when it is split at some separator. */
typedef struct {
    size_t score; /* the reader's */
    bool splits;  /* the row has several cells */
} header_fit;

/* Of two equal scores, the one whose separator splits the line at all is better. */
static bool fits_better(header_fit a, header_fit b) {
    if (a.score != b.score)
        return a.score > b.score;
    return a.splits && !b.splits;
}

typedef struct {
    const table_reader *reader;
    parser parsing;
    header_fit fit;
} header_trial;

static bool score_first_row(void *context, const table_row *row, retecs_error *error) {
    header_trial *const self = context;
    self->fit.score = self->reader->score(self->reader->context, row);
    self->fit.splits = row->count > 1;
    self->parsing.stopped = true;
    return true;
}

/* Judges the text's first row as the header. */
static header_fit try_header(const table_reader *reader, char separator, const char *text,
                             size_t size) {
    header_trial trial = {.reader = reader,
                          .parsing = {.take = score_first_row, .context = &trial}};
    parser_start(&trial.parsing, separator, 1);
    if (feed(&trial.parsing, text, size) && !trial.parsing.stopped)
        finish(&trial.parsing);
    parser_free(&trial.parsing);
    return trial.fit;
}

/* The start of a file, in which its header is looked for. */
typedef struct {
    char *text; /* ends in a NUL */
    size_t size, capacity;
    bool is_whole_file;
} file_head;

typedef struct {
    size_t offset, line;
    char separator;
    header_fit fit;
} header_choice;

/* The separator that a line such as `sep=;` declares, or 0. The line may be in quotes. */
static char declared_separator(const char *line) {
    if (line[0] == '"')
        line++;
    if (strncasecmp(line, "sep=", strlen("sep=")) != 0)
        return '\0';
    const char separator = line[strlen("sep=")];
    if (strchr("\r\n\"", separator))
        return '\0';
    return separator;
}

/* Whether a line has more than spaces, separators and quotes. */
static bool has_content(const char *line) {
    return strspn(line, " \t,;|\"") < strcspn(line, "\r\n");
}

/* The length of a line together with its line end. */
static size_t full_line_length(const char *line) {
    const size_t length = strcspn(line, "\r\n");
    if (line[length] == '\r' && line[length + 1] == '\n')
        return length + 2;
    return line[length] ? length + 1 : length;
}

/* Tries one line as the header with each of `separators`, and keeps in `best` what does better. */
static void try_line(const table_reader *reader, const file_head *head, size_t offset, size_t line,
                     const char *separators, header_choice *best) {
    for (const char *separator = separators; *separator; separator++) {
        const header_fit fit =
            try_header(reader, *separator, head->text + offset, head->size - offset);
        if (fits_better(fit, best->fit)) {
            *best = (header_choice){
                .offset = offset, .line = line, .separator = *separator, .fit = fit};
        }
    }
}

static header_choice find_header(const table_reader *reader, const file_head *head) {
    header_choice best = {.offset = 0, .line = 1, .separator = ','};
    if (reader->separator)
        best.separator = reader->separator;

    /* This is empty until the reader or the file has named the separator. */
    char named[] = {reader->separator, '\0'};
    size_t offset = 0;
    for (size_t line = 1; line <= MOST_TITLE_LINES; line++) {
        const char *const text = head->text + offset;
        if (!text[0] || best.fit.score >= reader->good_score)
            break;
        if (!named[0] && declared_separator(text)) {
            named[0] = declared_separator(text);
        } else if (has_content(text)) {
            const char *const separators = named[0] ? named : SEPARATOR_MARKS;
            try_line(reader, head, offset, line, separators, &best);
        }
        offset += full_line_length(text);
    }
    return best;
}

static bool read_head(source *in, file_head *head, retecs_error *error) {
    do {
        const char *chunk;
        size_t size;
        if (!source_read(in, &chunk, &size, error))
            return false;
        if (!RESERVE(head->text, head->capacity, head->size + size + 1) || !head->text)
            return FAIL_MEMORY(error);
        memcpy(head->text + head->size, chunk, size);
        head->size += size;
        head->is_whole_file = size == 0;
    } while (!head->is_whole_file && head->size < HEAD_BYTES);
    head->text[head->size] = '\0';
    return true;
}

static bool feed_rest(parser *self, source *in) {
    size_t size;
    do {
        const char *chunk;
        if (!source_read(in, &chunk, &size, self->error))
            return false;
        if (!feed(self, chunk, size))
            return false;
    } while (size);
    return true;
}

static bool read_rows(parser *self, source *in, table_reader *reader, file_head *head) {
    if (!read_head(in, head, self->error))
        return false;
    const header_choice header = find_header(reader, head);
    reader->separator = header.separator;

    parser_start(self, header.separator, header.line);
    if (!feed(self, head->text + header.offset, head->size - header.offset))
        return false;
    if (!head->is_whole_file && !feed_rest(self, in))
        return false;
    return finish(self);
}

bool table_read(source *in, table_reader *reader, retecs_error *error) {
    parser self = {.take = reader->take, .context = reader->context, .error = error};
    file_head head = {0};
    const bool ok = read_rows(&self, in, reader, &head);
    parser_free(&self);
    free(head.text);
    return ok;
}
