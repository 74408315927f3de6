#include "explorer/folds.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/sort.h"

enum { ESSENTIAL_ROWS = 2 };

typedef struct {
    const listing *list;
    bool *shown;
    long room; /* lines; -1 once the last fold has given up its own */
} folding;

static bool ends_in_fold(const folding *self) {
    return self->list->cutoff != self->list->count && !self->shown[self->list->count - 1];
}

/* The lines that showing a row adds: it may split its fold, shorten it, or replace it. */
static long cost(const folding *self, size_t place) {
    const listing *const list = self->list;
    return (place > 0 && place != list->cutoff && !self->shown[place - 1]) +
           (place + 1 < list->count && place + 1 != list->cutoff && !self->shown[place + 1]);
}

/* False if there is no such row, or no room for it. An essential row may take the last fold's line.
 */
static bool show(folding *self, size_t place, bool essential) {
    if (place >= self->list->count)
        return false;
    if (self->shown[place])
        return true;
    const long left = self->room - cost(self, place);
    self->shown[place] = true;
    if (left < (essential && ends_in_fold(self) ? -1 : 0))
        return self->shown[place] = false;
    self->room = left;
    return true;
}

/* Shows the next folded row from `*edge` on. A step of -1 past the top wraps to a place that does
 * not exist. */
static bool widen(folding *self, size_t *edge, int step) {
    while (*edge < self->list->count && self->shown[*edge])
        *edge += (size_t)step;
    return show(self, *edge, false);
}

/* Spare lines go by turns to both sides of the open fold, to the top, and to both sides of the
 * cut-off. */
static void fill(folding *self, size_t open) {
    const size_t cutoff = self->list->cutoff;
    size_t edges[] = {open, open, 0, cutoff == NO_ROW ? NO_ROW : cutoff - 1, cutoff};
    static const int steps[] = {1, -1, 1, -1, 1};
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = 0; i < COUNT_OF(edges); i++)
            grew |= widen(self, &edges[i], steps[i]);
    }
}

/* A fold of one row saves nothing. */
static void show_lone_rows(folding *self) {
    for (size_t place = 0; place < self->list->count; place++) {
        if (cost(self, place) == 0)
            show(self, place, true);
    }
}

static void spare_last_fold(folding *self) {
    const listing *const list = self->list;
    if (!ends_in_fold(self) || self->room < 0)
        return;
    for (size_t place = list->count; place-- > 0 && !self->shown[place];) {
        if (list->interest[place] > 0)
            return;
    }
    size_t next = 0;
    while (self->shown[next])
        next++;
    show(self, next, true);
    show_lone_rows(self);
}

static void choose(folding *self, const uint32_t *ranked, size_t height, size_t open) {
    const listing *const list = self->list;
    const bool has_line = list->cutoff != NO_ROW;
    memset(self->shown, 0, list->count * sizeof *self->shown);
    self->room = (long)height - 1 - has_line - (list->cutoff > 0 && list->cutoff < list->count);
    show(self, open, true);
    for (size_t i = 0; i < MIN(list->count, ESSENTIAL_ROWS) && list->interest[ranked[i]] > 0; i++)
        show(self, ranked[i], true);
    for (size_t place = 0; place < list->head; place++)
        show(self, place, place == 0);
    for (size_t away = 1; open != NO_ROW && away <= MAX(height / 6, 1); away++) {
        show(self, open + away, false);
        show(self, open - away, false);
    }
    for (size_t i = 0; i < list->count && list->interest[ranked[i]] > 0; i++)
        show(self, ranked[i], false);
    fill(self, open);
    show_lone_rows(self);
    if (list->spares_last_fold)
        spare_last_fold(self);
}

static void write_lines(const folding *self, list_lines *result) {
    const listing *const list = self->list;
    for (size_t place = 0; place <= list->count; place++) {
        if (place == list->cutoff)
            result->lines[result->count++] = (list_line){LINE_CUTOFF, place, 0};
        if (place == list->count)
            break;
        if (!self->shown[place] && result->count &&
            result->lines[result->count - 1].kind == LINE_FOLD) {
            result->lines[result->count - 1].count++;
        } else {
            result->lines[result->count++] =
                (list_line){self->shown[place] ? LINE_ROW : LINE_FOLD, place, 1};
        }
    }
    if (self->room < 0)
        result->beyond = result->lines[--result->count].count;
}

list_lines fold_list(const listing *list, size_t height, size_t *opened) {
    if (list->count + (list->cutoff != NO_ROW) <= height)
        return flat_list(list, height, 0);
    list_lines result = {allocate(height + 1, sizeof *result.lines, NULL), 0, 0};
    folding self = {list, allocate(list->count, sizeof *self.shown, NULL), 0};
    uint32_t *const ranked = sorted_indices(list->interest, list->count, DESCENDING);
    if (result.lines && self.shown && ranked) {
        if (*opened > list->count)
            *opened = 0;
        choose(&self, ranked, height, *opened ? *opened - 1 : NO_ROW);
        if (list->selected != NO_ROW && !self.shown[list->selected]) {
            *opened = list->selected + 1;
            choose(&self, ranked, height, list->selected);
        }
        write_lines(&self, &result);
    }
    free(ranked);
    free(self.shown);
    return result;
}

list_lines flat_list(const listing *list, size_t height, size_t top) {
    list_lines result = {allocate(height, sizeof *result.lines, NULL), 0, 0};
    const size_t end = MIN(list->count + (list->cutoff != NO_ROW), top + height);
    for (size_t line = top; result.lines && line < end; line++) {
        result.lines[result.count++] = line == list->cutoff
                                           ? (list_line){LINE_CUTOFF, line, 0}
                                           : (list_line){LINE_ROW, line - (line > list->cutoff), 1};
    }
    return result;
}

/* ---- Which of a cycle's rows a folded list keeps in sight. Each function gives a number for each
 * row of a list, 0 for the dull ones; the caller frees them. NULL if out of memory. */

double *interest_in_failures(const explorer_model *model, const double *new_rewards) {
    const retecs_record *const record = model->record;
    double *const interest = allocate(model->shown_count, sizeof *interest, NULL);
    double seen[2][STATUS_COUNT] = {{0}};
    for (size_t place = 0; interest && place < model->shown_count; place++) {
        const size_t row = model->shown[place];
        const bool changes = new_rewards && new_rewards[row] != record->reward[row];
        if (!changes && !record->failed[row])
            continue;
        const double turn =
            ++seen[changes][status_of(record, row)] + (record->failed[row] ? 0 : 0.5);
        interest[place] = changes + 1 / turn;
    }
    return interest;
}

double *interest_in_moves(const explorer_model *model, const uint32_t *rows, size_t count,
                          const explorer_run *run, const explorer_run *against) {
    double *const interest = allocate(count, sizeof *interest, NULL);
    for (size_t place = 0; interest && place < count; place++) {
        const size_t row = model->history->start[model->at.cycle - 1] + rows[place];
        if (!explorer_run_fails(run, row) && !explorer_run_fails(against, row))
            continue;
        const ledger_entry *const here = &run->ledger[row];
        const ledger_entry *const there = &against->ledger[row];
        interest[place] = 1 + fabs((double)here->position - (double)there->position);
        if (!here->rank != !there->rank)
            interest[place] += (double)model->record->count;
    }
    return interest;
}
