#include "io/csv/table_ahead.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "base/system.h"

enum { BATCHES = 8, BATCH_BYTES = 1 << 15 };

/* Copies of rows. The arrays may move as they grow, so the pointers between them are set only when
 * the batch is taken. */
typedef struct {
    table_row *rows;
    table_cell *cells;
    char *text;
    size_t row_count, cell_count, used;
    size_t row_capacity, cell_capacity, text_capacity;
} batch;

/* What the two threads share. The splitter fills batches, and the caller's thread takes them. */
typedef struct {
    source *in;
    const table_reader *reader; /* the caller's */
    table_reader splitter;
    bool split_ok;
    retecs_error split_error;
    batch ring[BATCHES];

    /* The lock guards the members below it. */
    pthread_cond_t changed;
    pthread_mutex_t lock;
    size_t filled, taken; /* batches so far */
    bool ended;           /* the splitter has handed over its last batch */
    bool stopped;         /* the reader has refused a row */
} relay;

static size_t score_header(void *context, const table_row *row) {
    const relay *const self = context;
    return self->reader->score(self->reader->context, row);
}

/* Hands over the batch in hand and, unless it is the last, waits until there is a free one. Returns
 * false if no more rows are wanted. */
static bool hand_over(relay *self, bool is_last) {
    pthread_mutex_lock(&self->lock);
    self->filled++;
    self->ended = is_last;
    pthread_cond_signal(&self->changed);
    while (!is_last && !self->stopped && self->filled - self->taken == BATCHES)
        pthread_cond_wait(&self->changed, &self->lock);
    const bool wanted = !self->stopped;
    pthread_mutex_unlock(&self->lock);
    return wanted;
}

static bool store_row(void *context, const table_row *row, retecs_error *error) {
    relay *const self = context;
    batch *const to = &self->ring[self->filled % BATCHES];
    const char *const text = row->cells[0].text;
    const table_cell *const last = &row->cells[row->count - 1];
    const size_t size = (size_t)(last->text - text) + last->length + 1;
    if (!RESERVE(to->rows, to->row_capacity, to->row_count + 1) ||
        !RESERVE(to->cells, to->cell_capacity, to->cell_count + row->count) ||
        !RESERVE(to->text, to->text_capacity, to->used + size))
        return FAIL_MEMORY(error);

    to->rows[to->row_count++] = *row;
    memcpy(to->cells + to->cell_count, row->cells, row->count * sizeof *row->cells);
    to->cell_count += row->count;
    memcpy(to->text + to->used, text, size);
    to->used += size;

    if (to->used < BATCH_BYTES)
        return true;
    return hand_over(self, false);
}

static void *split_file(void *context) {
    relay *const self = context;
    self->split_ok = table_read(self->in, &self->splitter, &self->split_error);
    hand_over(self, true);
    return NULL;
}

/* Gives a batch's rows to the reader, and empties it. */
static bool take_batch(const table_reader *reader, batch *from, retecs_error *error) {
    table_cells_point_into(from->cells, from->cell_count, from->text);
    const table_cell *cells = from->cells;
    for (size_t i = 0; i < from->row_count; i++) {
        table_row *const row = &from->rows[i];
        row->cells = cells;
        cells += row->count;
        if (!reader->take(reader->context, row, error))
            return false;
    }
    from->row_count = 0;
    from->cell_count = 0;
    from->used = 0;
    return true;
}

/* Returns false once the splitter has ended and all its batches are taken. */
static bool wait_for_batch(relay *self) {
    pthread_mutex_lock(&self->lock);
    while (self->taken == self->filled && !self->ended)
        pthread_cond_wait(&self->changed, &self->lock);
    const bool has_batch = self->taken != self->filled;
    pthread_mutex_unlock(&self->lock);
    return has_batch;
}

static void release_batch(relay *self, bool wants_more) {
    pthread_mutex_lock(&self->lock);
    self->taken++;
    self->stopped = !wants_more;
    pthread_cond_signal(&self->changed);
    pthread_mutex_unlock(&self->lock);
}

static bool take_all(relay *self, retecs_error *error) {
    while (wait_for_batch(self)) {
        const bool ok = take_batch(self->reader, &self->ring[self->taken % BATCHES], error);
        release_batch(self, ok);
        if (!ok)
            return false;
    }
    return true;
}

static void free_batches(relay *self) {
    for (size_t i = 0; i < BATCHES; i++) {
        free(self->ring[i].rows);
        free(self->ring[i].cells);
        free(self->ring[i].text);
    }
}

bool table_read_ahead(source *in, table_reader *reader, retecs_error *error) {
    relay self = {.in = in,
                  .reader = reader,
                  .splitter = {.context = &self,
                               .score = score_header,
                               .good_score = reader->good_score,
                               .take = store_row,
                               .separator = reader->separator},
                  .changed = PTHREAD_COND_INITIALIZER,
                  .lock = PTHREAD_MUTEX_INITIALIZER};
    pthread_t thread;
    if (!thread_start(&thread, split_file, &self))
        return table_read(in, reader, error);
    const bool all_taken = take_all(&self, error);
    pthread_join(thread, NULL);
    reader->separator = self.splitter.separator;
    free_batches(&self);

    /* A fault in a row comes before any that the splitter has met further on. */
    if (!all_taken)
        return false;
    if (!self.split_ok && error)
        *error = self.split_error;
    return self.split_ok;
}
