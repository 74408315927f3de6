/* Tests against cycles, as a map. Zoomed out, a cell shows the gravest thing that happened in it.
 */
#include <stdlib.h>
#include <string.h>

#include "explorer/search.h"
#include "report/grid_figure.h"
#include "tui/app.h"
#include "tui/canvas.h"
#include "tui/export.h"
#include "tui/palette.h"
#include "tui/widgets/widgets.h"

enum { MOST_ZOOM = 26, WIDTH_FOR_CURSOR = 62 };

typedef struct {
    size_t zoom, top, left;
    size_t cursor; /* a cycle; 0 for the model's */
    size_t jumps;  /* the model's count when the cursor was placed: the next jump takes it along */
    int width, height; /* of the map as last drawn */
} history_map;

extern const view history_view;

static size_t cursor_of(const history_map *map, const explorer_model *model) {
    const bool placed = map->cursor && map->jumps == model->changes.jumps;
    return placed ? MIN(map->cursor, model->history->cycles) : model->at.cycle;
}

static void place_cursor(app *self, long cycle) {
    history_map *const map = app_view_state(self, &history_view);
    map->cursor = (size_t)CLAMP(cycle, 1, (long)self->model->history->cycles);
    map->jumps = self->model->changes.jumps;
}

/* Zooming out first fits the cycles across the screen; tests are merged once there are several
 * cycles to a cell. */
static size_t cycles_per_cell(const history_map *map, const explorer_model *model) {
    const size_t to_fit = (model->history->cycles - 1) / (size_t)MAX(map->width, 1) + 1;
    return MIN((size_t)1 << map->zoom, to_fit);
}

static size_t tests_per_line(const history_map *map, const explorer_model *model) {
    return MAX(((size_t)1 << map->zoom) / cycles_per_cell(map, model), 1);
}

static void zoom(app *self, int step) {
    history_map *const map = app_view_state(self, &history_view);
    const explorer_model *const model = self->model;
    const bool all_fit =
        cycles_per_cell(map, model) * (size_t)map->width >= model->history->cycles &&
        tests_per_line(map, model) * (size_t)map->height >= model->history->tests;
    if (step < 0 ? map->zoom > 0 : !all_fit && map->zoom < MOST_ZOOM)
        map->zoom += (size_t)step;
}

static void move_across(app *self, int amount) {
    const history_map *const map = app_view_state(self, &history_view);
    place_cursor(self, (long)cursor_of(map, self->model) +
                           amount * (long)cycles_per_cell(map, self->model));
}

static void move_to_end(app *self, int direction) {
    place_cursor(self, direction < 0 ? 1 : (long)self->model->history->cycles);
}

static void move_down(app *self, int amount) {
    explorer_model *const model = self->model;
    const long tests = (long)tests_per_line(app_view_state(self, &history_view), model);
    const test_list list = list_tests(model, model->at.filter);
    const long wanted = list.selected == NO_ROW ? 0 : (long)list.selected + amount * tests;
    if (list.count)
        model_select_test(model, list.tests[CLAMP(wanted, 0, (long)list.count - 1)]);
    free(list.tests);
}

static void move_page(app *self, int direction) {
    const history_map *const map = app_view_state(self, &history_view);
    move_down(self, direction * MAX(map->height - 1, 1));
}

/* I, which reverses a table, does nothing here. */
static void reorder(app *self, int step) {
    if (step) {
        self->model->at.test_order =
            step_around(self->model->at.test_order, step, TEST_ORDER_COUNT);
    }
}

static void jump(app *self, int unused) {
    model_go_to(self->model, cursor_of(app_view_state(self, &history_view), self->model));
    app_show_view_named(self, "cycle");
}

/* The value packs a test and a column. A second click on the cursor jumps. */
static void click_cell(app *self, size_t value) {
    const history_map *const map = app_view_state(self, &history_view);
    explorer_model *const model = self->model;
    const size_t width = (size_t)map->width;
    const size_t cycle =
        MIN((map->left + value % width) * cycles_per_cell(map, model) + 1, model->history->cycles);
    const bool again = model->test == value / width && cycle == cursor_of(map, model);
    model_select_test(model, (uint32_t)(value / width));
    place_cursor(self, (long)cycle);
    if (again)
        jump(self, 0);
}

/* Fills `cells`, a line after the other, and returns the gravest status under the cursor. */
static int paint(const history_map *map, const explorer_model *model, const test_list *list,
                 uint8_t *cells) {
    const retecs_history *const history = model->history;
    const size_t across = cycles_per_cell(map, model);
    const size_t down = tests_per_line(map, model);
    const size_t first = map->top * down;
    uint32_t *line_of = allocate(history->tests, sizeof *line_of, NULL); /* plus one */
    if (!line_of)
        return 0;
    for (size_t i = first; i < MIN(list->count, first + (size_t)map->height * down); i++)
        line_of[list->tests[i]] = (uint32_t)((i - first) / down + 1);
    int exact = 0;
    const size_t end =
        MIN(model_horizon(model, PHASE_EXECUTE), (map->left + (size_t)map->width) * across);
    for (size_t index = map->left * across; index < end; index++) {
        uint8_t *const column = cells + (index / across - map->left);
        for (size_t row = history->start[index]; row < history->start[index + 1]; row++) {
            const size_t line = line_of[history->test[row]];
            if (!line)
                continue;
            const uint8_t gravity =
                (uint8_t)status_gravity(ledger_status(model, model->current, row));
            column[(line - 1) * (size_t)map->width] =
                MAX(column[(line - 1) * (size_t)map->width], gravity);
            if (index + 1 == cursor_of(map, model) && history->test[row] == model->test)
                exact = MAX(exact, gravity);
        }
    }
    free(line_of);
    return exact;
}

static void draw_scale(const history_map *map, const explorer_model *model, pen *at) {
    const size_t across = cycles_per_cell(map, model);
    const int left = at->x;
    for (int column = 0; column + 5 <= map->width; column++) {
        const size_t cell = map->left + (size_t)column;
        at->x = left + column;
        if (cell % 10 == 0 && cell * across < model->history->cycles)
            say(at, DIM, "┌%zu", cell * across + 1);
    }
    at->x = left + (int)((cursor_of(map, model) - 1) / across - map->left);
    put(at, ACCENT, "▼");
}

static void draw_lines(const history_map *map, const explorer_model *model, const test_list *list,
                       pen *at, const uint8_t *cells) {
    const size_t down = tests_per_line(map, model);
    const size_t width = (size_t)map->width;
    const size_t cursor = (cursor_of(map, model) - 1) / cycles_per_cell(map, model) - map->left;
    for (size_t line = 0; line < (size_t)map->height && (map->top + line) * down < list->count;
         line++, next_line(at)) {
        const bool selected = list->selected != NO_ROW && list->selected / down == map->top + line;
        const uint32_t test = list->tests[selected ? list->selected : (map->top + line) * down];
        put(at, ACCENT, selected ? "▸" : " ");
        put_test_name(at, selected ? SELECTED : TEXT, at->area.w - map->width - 2, model, test);
        at->x++;
        for (size_t column = 0; column < width; column++) {
            const int gravity = cells[line * width + column];
            if (selected && column == cursor) {
                put(at, SELECTED, look_of_gravity(gravity).glyph);
            } else {
                put_gravity(at, gravity);
            }
        }
        on_click(just_written(at, map->width), click_cell, test * width, width - 1);
    }
}

static void draw_legend(const history_map *map, const explorer_model *model, rect inside,
                        int under_cursor) {
    pen at = bottom_edge(inside);
    for (int gravity = STATUS_COUNT; gravity > 0; gravity--) {
        const status_look shown = look_of_gravity(gravity);
        at.x++;
        say(&at, shown.style, "%s %s", shown.glyph, shown.word);
    }
    if (inside.w < WIDTH_FOR_CURSOR)
        return;
    put(&at, DIM, ", blank absent ");
    const bool known = cursor_of(map, model) <= model_horizon(model, PHASE_EXECUTE);
    put_at_end(at, ACCENT,
               short_format(" cursor at %zu: %s ", cursor_of(map, model),
                            known ? look_of_gravity(under_cursor).word : "not yet")
                   .text);
}

/* The part of the map that is in sight. */
typedef struct {
    const history_map *map;
    const explorer_model *model;
    const test_list *list;
    const uint8_t *cells;
} map_in_sight;

static grid_name figure_column(const void *owner, size_t column) {
    const map_in_sight *const shown = owner;
    grid_name name = {""};
    text_append(name.text, sizeof name.text, "%zu",
                (shown->map->left + column) * cycles_per_cell(shown->map, shown->model) + 1);
    return name;
}

static grid_name figure_row(const void *owner, size_t row) {
    const map_in_sight *const shown = owner;
    const uint32_t test =
        shown->list->tests[(shown->map->top + row) * tests_per_line(shown->map, shown->model)];
    grid_name name = {""};
    text_append(name.text, sizeof name.text, "%s",
                test_name_in(shown->model, test, NAME_IN_SENTENCE).text);
    return name;
}

/* A failure has its sign as well as its colour, for print. */
static grid_cell cell_of_gravity(int gravity) {
    const status_look shown = look_of_gravity(gravity);
    grid_cell cell = {gravity > 0, 0xF2F2F2, RGB_WHITE, .value = short_format("%s", shown.word)};
    if (gravity == status_gravity(STATUS_PASSED))
        cell.fill = 0xC8C8C8;
    if (gravity == status_gravity(STATUS_FOUND))
        cell.fill = rgb_mix(ink_print_rgb(FOUND), RGB_WHITE, 0.25);
    if (gravity == status_gravity(STATUS_MISSED))
        cell.fill = rgb_mix(ink_print_rgb(MISSED), RGB_BLACK, 0.2);
    if (gravity >= status_gravity(STATUS_FOUND))
        cell.label = short_format("%s", shown.style == FOUND ? "×" : "!");
    return cell;
}

static grid_cell figure_cell(const void *owner, size_t row, size_t column) {
    const map_in_sight *const shown = owner;
    return cell_of_gravity(shown->cells[row * (size_t)shown->map->width + column]);
}

static void offer_figure(const map_in_sight *shown, rect area, const char *subtitle) {
    export_job *const job = shown->list->count ? export_offer(EXPORT_MAP, area) : NULL;
    if (!job)
        return;
    const history_map *const map = shown->map;
    const size_t across = cycles_per_cell(map, shown->model);
    const size_t down = tests_per_line(map, shown->model);
    grid_figure drawn = {
        job->title,
        subtitle,
        .across = "cycle",
        .down = "test",
        .columns = MIN((shown->model->history->cycles + across - 1) / across - map->left,
                       (size_t)map->width),
        .rows = MIN((shown->list->count + down - 1) / down - map->top, (size_t)map->height),
        .is_dense = true,
        .owner = shown,
        .column_name = figure_column,
        .row_name = figure_row,
        .cell = figure_cell};
    for (int gravity = STATUS_COUNT; gravity > 0; gravity--)
        drawn.key[drawn.key_count++] = cell_of_gravity(gravity);
    char with_part[300] = "";
    text_append(with_part, sizeof with_part, "%s; %s in sight", subtitle,
                counted(drawn.rows, "line").text);
    if (drawn.rows * down < shown->list->count)
        drawn.subtitle = with_part;
    job->written = grid_write_files(job->path, &drawn, job->error);
}

static void draw(void *state, const explorer_model *model, viewport *rows, rect area) {
    history_map *const map = state;
    const test_list list = list_tests(model, model->at.filter);
    /* Names get a quarter of the width, and whatever the cycles leave. */
    const int spare = area.w - 4 - (int)MIN(model->history->cycles + 4, (size_t)area.w);
    const int name_width = MIN(MAX(widest_test_name(model), 6), MAX(area.w / 4, spare)) + 2;
    map->width = MAX(area.w - 2 - name_width, 1);
    map->height = MAX(area.h - 3, 1);
    const size_t across = cycles_per_cell(map, model);
    const size_t down = tests_per_line(map, model);
    const bool by_filter = model->at.filter != FILTER_ALL && model->at.filter != FILTER_FORMULA;
    char title[200] = "";
    text_append(title, sizeof title, "%s%s%s, by %s; a cell is %s × %s",
                counted(list.count, "test").text, by_filter ? " ever " : "",
                by_filter ? filter_name_at(model->at.filter) : "",
                test_order_name_at(model->at.test_order), counted(down, "test").text,
                counted(across, "cycle").text);
    const rect inside = draw_pane(area, "%s", title);
    scroll_to(&map->top, list.selected == NO_ROW ? NO_ROW : list.selected / down,
              (list.count + down - 1) / down, map->height);
    scroll_to(&map->left, (cursor_of(map, model) - 1) / across,
              (model->history->cycles + across - 1) / across, map->width);
    uint8_t *cells = allocate((size_t)map->width * (size_t)map->height, 1, NULL);
    if (cells && list.tests) {
        draw_legend(map, model, inside, paint(map, model, &list, cells));
        pen at = {inside, name_width, 0};
        draw_scale(map, model, &at);
        next_line(&at);
        draw_lines(map, model, &list, &at, cells);
        offer_figure(&(map_in_sight){map, model, &list, cells}, area, title);
    }
    free(cells);
    free(list.tests);
}

static void enter(void *state, const explorer_model *model) {
    ((history_map *)state)->cursor = 0;
}

static const stored_field fields[] = {{"zoom", offsetof(history_map, zoom), NULL, MOST_ZOOM},
                                      {"map_cycle", offsetof(history_map, cursor), NULL, MOST_ROWS},
                                      {"map_top", offsetof(history_map, top), NULL, MOST_ROWS},
                                      {"map_left", offsetof(history_map, left), NULL, MOST_ROWS},
                                      {0}};

static void save(const void *state, const explorer_model *model, json_builder *json, cJSON *kept) {
    history_map map = *(const history_map *)state;
    map.cursor = cursor_of(&map, model);
    fields_save(fields, &map, json, kept);
}

static bool restore(void *state, const cJSON *kept, retecs_error *error) {
    return fields_restore(fields, state, kept, error);
}

// clang-format off
static const action actions[] = {
    {"cursor right|cursor left|ten to the right|ten to the left", "←→↑↓ move", move_across, {ACROSS_BINDINGS}},
    {"first cycle|last cycle", NULL, move_to_end, {END_BINDINGS}},
    {"next test|previous test", NULL, move_down, {DOWN_BINDINGS}},
    {"a page down|a page up", NULL, move_page, {PAGE_BINDINGS}},
    {"jump to that cell", "Enter jump", jump, {{PRESS_ENTER, 0}}},
    {"zoom in|zoom out", "+- zoom", zoom, {{'+', -1}, {'=', -1}, {'z', -1}, {'-', 1}, {'Z', 1}}},
    {"next order of the tests|previous order", NULL, reorder, {{'>', 1}, {'<', -1}, {'I', 0}}},
    {0},
};
// clang-format on

const view history_view = {
    .name = "history",
    .title = "History",
    .state_size = sizeof(history_map),
    .draw = draw,
    .actions = actions,
    .key_bar = {PRESS_RIGHT, PRESS_ENTER, '+', '/'},
    .keeps_test = true,
    .lists_all_tests = true,
    .enter = enter,
    .save = save,
    .restore = restore,
};
