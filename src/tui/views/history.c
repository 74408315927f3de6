/* Tests against cycles, as a map. Zoomed out, a cell shows the gravest thing that happened in it. */
#include <stdlib.h>
#include <string.h>

#include "base/sort.h"
#include "base/strings.h"
#include "explorer/rows.h"
#include "tui/actions.h"
#include "tui/views/views.h"
#include "tui/widgets/widgets.h"

enum { BY_FAILURES, BY_NAME, BY_APPEARANCE, ORDER_COUNT };
static const char *const order_names[ORDER_COUNT] = {"failures", "name", "appearance"};

DEFINE_NAME_LIST(map_order_name_at, order_names, )

typedef struct {
    uint32_t *tests; /* those that the filter leaves, in order */
    size_t count, selected;
} test_list;

static int compare_names(const void *a, const void *b, void *history) {
    return natural_compare(retecs_history_test_name(history, *(const uint32_t *)a),
                           retecs_history_test_name(history, *(const uint32_t *)b));
}

/* The caller frees `tests`, which is NULL if memory ran out. */
static test_list list_tests(const app *self, size_t wanted) {
    const retecs_history *const history = self->history;
    test_list list = {.selected = NO_ROW};
    double *failures = allocate(history->tests, sizeof *failures, NULL);
    if (!failures) return list;
    const size_t rows = self->at.map_order == BY_FAILURES ? history->start[app_horizon(self, PHASE_EXECUTE)] : 0;
    for (size_t row = 0; row < rows; row++)
        if (history->failed[row]) failures[history->test[row]]++;
    list.tests = sorted_indices(failures, history->tests, DESCENDING);
    free(failures);
    if (!list.tests) return list;
    if (self->at.map_order == BY_NAME)
        sort_with_context(list.tests, history->tests, sizeof *list.tests, compare_names, (void *)history);
    for (size_t i = 0; i < history->tests; i++) {
        if (wanted != FILTER_ALL && !(self->current->test_filters[list.tests[i]] >> wanted & 1)) continue;
        if (list.tests[i] == app_selected_test(self)) list.selected = list.count;
        list.tests[list.count++] = list.tests[i];
    }
    return list;
}

/* Zooming out first fits the cycles across the screen; tests are merged once there are several cycles to a cell. */
static size_t cycles_per_cell(const app *self) {
    const size_t to_fit = (self->history->cycles - 1) / (size_t)MAX(self->map_width, 1) + 1;
    return MIN((size_t)1 << self->at.zoom, to_fit);
}

static size_t tests_per_line(const app *self) {
    return MAX(((size_t)1 << self->at.zoom) / cycles_per_cell(self), 1);
}

void map_zoom(app *self, int step) {
    const bool all_fit = cycles_per_cell(self) * (size_t)self->map_width >= self->history->cycles &&
                         tests_per_line(self) * (size_t)self->page >= self->history->tests;
    if (step < 0 ? self->at.zoom > 0 : !all_fit && self->at.zoom < MOST_ZOOM) self->at.zoom += (size_t)step;
}

void map_move_cycle(app *self, int amount) {
    const long wanted = (long)self->at.map_cycle + amount * (long)cycles_per_cell(self);
    self->at.map_cycle = (size_t)CLAMP(wanted, 1, (long)self->history->cycles);
}

void map_move_to_end(app *self, int direction) {
    self->at.map_cycle = direction < 0 ? 1 : self->history->cycles;
}

void map_move_test(app *self, int amount) {
    const test_list list = list_tests(self, self->at.filter);
    const long wanted = list.selected == NO_ROW ? 0 : (long)list.selected + amount * (long)tests_per_line(self);
    if (list.count) app_select_test(self, list.tests[CLAMP(wanted, 0, (long)list.count - 1)]);
    free(list.tests);
}

void map_move_page(app *self, int direction) {
    map_move_test(self, direction * MAX(self->page - 1, 1));
}

void map_order(app *self, int step) {
    self->at.map_order = step_around(self->at.map_order, step, ORDER_COUNT);
}

void map_jump(app *self, int unused) {
    app_go_to(self, self->at.map_cycle);
    app_show_view(self, VIEW_CYCLE);
}

bool map_find(app *self, int direction, bool from_next) {
    const test_list list = list_tests(self, FILTER_ALL);
    const size_t start = list.selected == NO_ROW ? 0 : list.selected;
    uint32_t found = from_next ? NO_NAME : names_find(&self->history->names, self->search, strlen(self->search));
    if (found >= self->history->tests) found = NO_NAME;
    for (size_t step = from_next; found == NO_NAME && step < list.count + from_next && list.count; step++) {
        const uint32_t test = list.tests[(start + (direction > 0 ? step : list.count - step)) % list.count];
        if (contains_ignoring_case(retecs_history_test_name(self->history, test), self->search)) found = test;
    }
    free(list.tests);
    if (found != NO_NAME) app_select_test(self, found);
    return found != NO_NAME;
}

/* The value packs a test and a column. A second click on the cursor jumps. */
static void click_cell(app *self, size_t value) {
    const size_t width = (size_t)self->map_width,
                 cycle = MIN((self->at.map_left + value % width) * cycles_per_cell(self) + 1, self->history->cycles);
    const bool again = self->test == value / width && cycle == self->at.map_cycle;
    app_select_test(self, (uint32_t)(value / width));
    self->at.map_cycle = cycle;
    if (again) map_jump(self, 0);
}

/* Fills `cells`, a line after the other, and returns the gravest fate under the cursor. */
static int paint(const app *self, const test_list *list, rect map, uint8_t *cells) {
    const retecs_history *const history = self->history;
    const size_t across = cycles_per_cell(self), down = tests_per_line(self), first = self->at.map_top * down;
    uint32_t *line_of = allocate(history->tests, sizeof *line_of, NULL); /* plus one */
    if (!line_of) return 0;
    for (size_t i = first; i < MIN(list->count, first + (size_t)map.h * down); i++)
        line_of[list->tests[i]] = (uint32_t)((i - first) / down + 1);
    int exact = 0;
    const size_t end = MIN(app_horizon(self, PHASE_EXECUTE), (self->at.map_left + (size_t)map.w) * across);
    for (size_t index = self->at.map_left * across; index < end; index++) {
        uint8_t *const column = cells + (index / across - self->at.map_left);
        for (size_t row = history->start[index]; row < history->start[index + 1]; row++) {
            const size_t line = line_of[history->test[row]];
            if (!line) continue;
            const uint8_t gravity = (uint8_t)fate_gravity(ledger_fate(self, self->current, row));
            column[(line - 1) * (size_t)map.w] = MAX(column[(line - 1) * (size_t)map.w], gravity);
            if (index + 1 == self->at.map_cycle && history->test[row] == self->test) exact = MAX(exact, gravity);
        }
    }
    free(line_of);
    return exact;
}

static void draw_scale(const app *self, pen *at, int width) {
    const size_t across = cycles_per_cell(self);
    const int left = at->x;
    for (int column = 0; column + 5 <= width; column++) {
        const size_t cell = self->at.map_left + (size_t)column;
        at->x = left + column;
        if (cell % 10 == 0 && cell * across < self->history->cycles) say(at, DIM, "┌%zu", cell * across + 1);
    }
    at->x = left + (int)((self->at.map_cycle - 1) / across - self->at.map_left);
    put(at, ACCENT, "▼");
}

static void draw_lines(app *self, const test_list *list, pen *at, rect map, const uint8_t *cells) {
    const size_t down = tests_per_line(self), width = (size_t)map.w,
                 cursor = (self->at.map_cycle - 1) / cycles_per_cell(self) - self->at.map_left;
    for (size_t line = 0; line < (size_t)map.h && (self->at.map_top + line) * down < list->count;
         line++, next_line(at)) {
        const bool selected = list->selected != NO_ROW && list->selected / down == self->at.map_top + line;
        const uint32_t test = list->tests[selected ? list->selected : (self->at.map_top + line) * down];
        put(at, ACCENT, selected ? "▸" : " ");
        put_left(at, selected ? SELECTED : TEXT, map.x - at->area.x - 2, retecs_history_test_name(self->history, test));
        at->x++;
        for (size_t column = 0; column < width; column++) {
            const fate_look shown = look_of_gravity(cells[line * width + column]);
            put(at, selected && column == cursor ? SELECTED : shown.style, shown.glyph);
        }
        app_on_click(self, just_written(at, map.w), click_cell, test * width, width - 1);
    }
}

static void draw_legend(const app *self, rect inside, int under_cursor) {
    pen at = box_bottom(inside);
    for (int gravity = FATE_COUNT; gravity > 0; gravity--) {
        const fate_look shown = look_of_gravity(gravity);
        say(&at, shown.style, " %s %s", shown.glyph, shown.word);
    }
    put(&at, DIM, ", blank absent ");
    const bool known = self->at.map_cycle <= app_horizon(self, PHASE_EXECUTE);
    put_at_end(
        at, ACCENT,
        short_format(" cursor at %zu: %s ", self->at.map_cycle, known ? look_of_gravity(under_cursor).word : "not yet")
            .text);
}

void draw_history_view(app *self, rect area) {
    const test_list list = list_tests(self, self->at.filter);
    int name_width = 6;
    for (size_t i = 0; i < MIN(list.count, 300); i++)
        name_width = MAX(name_width, text_width(retecs_history_test_name(self->history, list.tests[i])));
    name_width = MIN(name_width, area.w / 4) + 2;
    self->map_width = MAX(area.w - 2 - name_width, 1);
    self->page = MAX(area.h - 3, 1);
    const size_t across = cycles_per_cell(self), down = tests_per_line(self);
    const rect inside =
        draw_box(area, "%s%s%s, by %s; a cell is %s × %s", counted(list.count, "test").text,
                 self->at.filter ? " ever " : "", self->at.filter ? filter_name_at(self->at.filter) : "",
                 order_names[self->at.map_order], counted(down, "test").text, counted(across, "cycle").text);
    const rect map = {inside.x + name_width, inside.y + 1, self->map_width, self->page};
    scroll_to(&self->at.map_top, list.selected == NO_ROW ? NO_ROW : list.selected / down,
              (list.count + down - 1) / down, map.h);
    scroll_to(&self->at.map_left, (self->at.map_cycle - 1) / across, (self->history->cycles + across - 1) / across,
              map.w);
    uint8_t *cells = allocate((size_t)map.w * (size_t)map.h, 1, NULL);
    if (cells && list.tests) {
        draw_legend(self, inside, paint(self, &list, map, cells));
        pen at = {inside, name_width, 0};
        draw_scale(self, &at, map.w);
        next_line(&at);
        draw_lines(self, &list, &at, map, cells);
    }
    free(cells);
    free(list.tests);
}
