#include "explorer/folds.h"

#include <stdlib.h>
#include <string.h>

#include "base/sort.h"

enum {
    /* This many of the most interesting rows are shown before the top of the list. */
    ESSENTIAL_ROWS = 2,
    /* Each side of an open fold gets at first one line in this many. */
    LINES_PER_NEIGHBOUR = 6
};

/* An essential row may take the line of a fold that ends the list. */
typedef enum { OPTIONAL, ESSENTIAL } row_need;

typedef struct {
    const listing *list;
    bool *shown; /* by place */
    long room;   /* the spare lines; -1 once the last fold has given up its line */
} folding;

static size_t unfolded_height(const listing *list) {
    return list->cutoff == NO_ROW ? list->count : list->count + 1;
}

static bool ends_in_fold(const folding *self) {
    return self->list->cutoff != self->list->count && !self->shown[self->list->count - 1];
}

/* How many lines it adds to show a folded row: 2 if that splits its fold, 1 if it shortens the
 * fold, and 0 if it replaces the fold. No fold reaches across the cut-off. */
static long cost_of_showing(const folding *self, size_t place) {
    const listing *const list = self->list;
    const size_t next = place + 1;
    const bool fold_above = place > 0 && place != list->cutoff && !self->shown[place - 1];
    const bool fold_below = next < list->count && next != list->cutoff && !self->shown[next];
    if (fold_above && fold_below)
        return 2;
    return fold_above || fold_below ? 1 : 0;
}

/* Returns false if there is no such row, or no room for it. */
static bool show(folding *self, size_t place, row_need need) {
    if (place >= self->list->count)
        return false;
    if (self->shown[place])
        return true;

    const long room_left = self->room - cost_of_showing(self, place);
    self->shown[place] = true;
    const long least_room = need == ESSENTIAL && ends_in_fold(self) ? -1 : 0;
    if (room_left < least_room) {
        self->shown[place] = false;
        return false;
    }
    self->room = room_left;
    return true;
}

/* A place from which the shown rows grow, downward for a step of 1 and upward for -1. */
typedef struct {
    size_t place;
    int step;
} growing_edge;

/* Shows the edge's next folded row. A step up from the top wraps to a place that does not exist. */
static bool grow(folding *self, growing_edge *edge) {
    while (edge->place < self->list->count && self->shown[edge->place])
        edge->place += (size_t)edge->step;
    return show(self, edge->place, OPTIONAL);
}

/* Spare lines go by turns to both sides of the open fold, to the top, and to both sides of the
 * cut-off. */
static void use_spare_lines(folding *self, size_t open) {
    const size_t cutoff = self->list->cutoff;
    const size_t above_cutoff = cutoff == NO_ROW ? NO_ROW : cutoff - 1;
    growing_edge edges[] = {{open, 1}, {open, -1}, {0, 1}, {above_cutoff, -1}, {cutoff, 1}};
    bool grew = true;
    while (grew) {
        grew = false;
        for (size_t i = 0; i < COUNT_OF(edges); i++) {
            if (grow(self, &edges[i]))
                grew = true;
        }
    }
}

/* A fold of one row saves nothing. */
static void show_lone_rows(folding *self) {
    for (size_t place = 0; place < self->list->count; place++) {
        if (cost_of_showing(self, place) == 0)
            show(self, place, ESSENTIAL);
    }
}

static bool last_fold_is_dull(const folding *self) {
    for (size_t place = self->list->count; place-- > 0;) {
        if (self->shown[place])
            break;
        if (self->list->interest[place] > 0)
            return false;
    }
    return true;
}

/* A last fold of dull rows gives its line to the first row that is still folded. */
static void spare_last_fold(folding *self) {
    if (!ends_in_fold(self) || self->room < 0 || !last_fold_is_dull(self))
        return;
    size_t first_folded = 0;
    while (self->shown[first_folded])
        first_folded++;
    show(self, first_folded, ESSENTIAL);
    show_lone_rows(self);
}

/* With all rows folded, the list is one fold, or two if the cut-off lies between rows. */
static void fold_all(folding *self, size_t height) {
    const listing *const list = self->list;
    memset(self->shown, 0, list->count * sizeof *self->shown);
    const long folds = list->cutoff > 0 && list->cutoff < list->count ? 2 : 1;
    self->room = (long)height - folds;
    if (list->cutoff != NO_ROW)
        self->room--;
}

/* `ranked` has the places by falling interest. Dull rows are never shown here. */
static void show_most_interesting(folding *self, const uint32_t *ranked, size_t most,
                                  row_need need) {
    for (size_t i = 0; i < MIN(self->list->count, most); i++) {
        const bool is_interesting = self->list->interest[ranked[i]] > 0;
        if (!is_interesting)
            break;
        show(self, ranked[i], need);
    }
}

static void show_head(folding *self) {
    for (size_t place = 0; place < self->list->head; place++) {
        const row_need need = place == 0 ? ESSENTIAL : OPTIONAL;
        show(self, place, need);
    }
}

static void show_neighbours(folding *self, size_t place, size_t reach) {
    for (size_t away = 1; away <= reach; away++) {
        show(self, place + away, OPTIONAL);
        show(self, place - away, OPTIONAL);
    }
}

/* Hands out the lines, to the most needed rows first. `open` is the place around which a fold is
 * open, or NO_ROW. */
static void choose_rows(folding *self, const uint32_t *ranked, size_t height, size_t open) {
    fold_all(self, height);
    show(self, open, ESSENTIAL);
    show_most_interesting(self, ranked, ESSENTIAL_ROWS, ESSENTIAL);
    show_head(self);
    if (open != NO_ROW)
        show_neighbours(self, open, MAX(height / LINES_PER_NEIGHBOUR, 1));
    show_most_interesting(self, ranked, self->list->count, OPTIONAL);
    use_spare_lines(self, open);
    show_lone_rows(self);
    if (self->list->spares_last_fold)
        spare_last_fold(self);
}

static void add_line(list_lines *result, line_kind kind, size_t place) {
    const size_t rows = kind == LINE_CUTOFF ? 0 : 1;
    result->lines[result->count++] = (list_line){.kind = kind, .first = place, .count = rows};
}

static void add_folded_row(list_lines *result, size_t place) {
    if (result->count && result->lines[result->count - 1].kind == LINE_FOLD) {
        result->lines[result->count - 1].count++;
    } else {
        add_line(result, LINE_FOLD, place);
    }
}

static void write_lines(const folding *self, list_lines *result) {
    const listing *const list = self->list;
    for (size_t place = 0; place < list->count; place++) {
        if (place == list->cutoff)
            add_line(result, LINE_CUTOFF, place);
        if (self->shown[place]) {
            add_line(result, LINE_ROW, place);
        } else {
            add_folded_row(result, place);
        }
    }
    if (list->cutoff == list->count)
        add_line(result, LINE_CUTOFF, list->count);

    /* The last fold has given up its line. */
    if (self->room < 0) {
        result->count--;
        result->beyond = result->lines[result->count].count;
    }
}

/* Keeps the open fold where it is, unless the selected row would then be folded. */
static void choose_with_selection(folding *self, const uint32_t *ranked, size_t height,
                                  size_t *opened) {
    const listing *const list = self->list;
    if (*opened > list->count)
        *opened = 0;
    const size_t open = *opened ? *opened - 1 : NO_ROW;
    choose_rows(self, ranked, height, open);

    if (list->selected != NO_ROW && !self->shown[list->selected]) {
        *opened = list->selected + 1;
        choose_rows(self, ranked, height, list->selected);
    }
}

list_lines fold_list(const listing *list, size_t height, size_t *opened) {
    if (unfolded_height(list) <= height)
        return flat_list(list, height, 0);

    list_lines result = {.lines = allocate(height + 1, sizeof *result.lines, NULL)};
    folding self = {.list = list, .shown = allocate(list->count, sizeof *self.shown, NULL)};
    uint32_t *const ranked = sorted_indices(list->interest, list->count, DESCENDING);
    if (result.lines && self.shown && ranked) {
        choose_with_selection(&self, ranked, height, opened);
        write_lines(&self, &result);
    }
    free(ranked);
    free(self.shown);
    return result;
}

list_lines flat_list(const listing *list, size_t height, size_t top) {
    list_lines result = {.lines = allocate(height, sizeof *result.lines, NULL)};
    if (!result.lines)
        return result;

    const size_t end = MIN(unfolded_height(list), top + height);
    for (size_t line = top; line < end; line++) {
        const line_kind kind = line == list->cutoff ? LINE_CUTOFF : LINE_ROW;
        const size_t place = line > list->cutoff ? line - 1 : line;
        add_line(&result, kind, place);
    }
    return result;
}
