#include "io/csv/table_ahead.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "base/system.h"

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

static size_t score_row(void *context, const table_row *row) {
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
    for (size_t i = 0; i < from->cell_count; text += from->cells[i++].length + 1) from->cells[i].text = text;
    const table_cell *cells = from->cells;
    for (size_t i = 0; i < from->row_count; cells += from->rows[i++].count) {
        from->rows[i].cells = cells;
        if (!given->take(given->context, &from->rows[i], error)) return false;
    }
    from->row_count = from->cell_count = from->used = 0;
    return true;
}

static bool take_all(relay *self, retecs_error *error) {
    pthread_mutex_lock(&self->lock);
    while (!self->stopped) {
        while (self->taken == self->filled && !self->ended) pthread_cond_wait(&self->changed, &self->lock);
        if (self->taken == self->filled) break;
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
    relay self = {.in = in,
                  .given = reader,
                  .splitting = {&self, score_row, reader->good_score, store_row, reader->separator},
                  .lock = PTHREAD_MUTEX_INITIALIZER,
                  .changed = PTHREAD_COND_INITIALIZER};
    pthread_t splitter;
    if (!thread_start(&splitter, split, &self)) return table_read(in, reader, error);
    /* A fault in a row comes before any that the splitter has met further on. */
    const bool taken = take_all(&self, error);
    pthread_join(splitter, NULL);
    if (taken && !self.ok && error) *error = self.error;
    reader->separator = self.splitting.separator;
    for (batch *each = self.ring; each < self.ring + BATCHES; each++) {
        free(each->rows);
        free(each->cells);
        free(each->text);
    }
    return taken && self.ok;
}
