/* Tests against cycles, as a map. Zoomed out, a cell shows the gravest status within it. */
#include <stdlib.h>

#include "tui/app.h"
#include "tui/text_lines.h"
#include "tui/views/history_grid.h"
#include "tui/widgets/widgets.h"

enum { MOST_ZOOM = 26, LEAST_NAME_WIDTH = 6, WIDTH_FOR_CURSOR_NOTE = 62 };
enum { COLUMNS_PER_TICK = 10, TICK_LABEL_WIDTH = 5 };

typedef struct {
    size_t zoom; /* a cell's cycles times its tests is at most two to this power */
    size_t top, left;
    size_t cursor; /* a cycle; 0 stands for the model's cycle */
    /* The model's count of jumps when the cursor was placed. A later jump takes it along. */
    size_t jumps;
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

/* Zooming out merges cycles until they all fit across the screen, and only then merges tests. */
static size_t cycles_per_cell(const history_map *map, const explorer_model *model) {
    const size_t to_fit = (model->history->cycles - 1) / (size_t)MAX(map->width, 1) + 1;
    return MIN((size_t)1 << map->zoom, to_fit);
}

static size_t tests_per_line(const history_map *map, const explorer_model *model) {
    const size_t tests = ((size_t)1 << map->zoom) / cycles_per_cell(map, model);
    return MAX(tests, 1);
}

static bool shows_everything(const history_map *map, const explorer_model *model) {
    const size_t cycles = cycles_per_cell(map, model) * (size_t)map->width;
    const size_t tests = tests_per_line(map, model) * (size_t)map->height;
    return cycles >= model->history->cycles && tests >= model->history->tests;
}

/* A negative direction zooms in. */
static void zoom(app *self, int direction) {
    history_map *const map = app_view_state(self, &history_view);
    if (direction < 0 && map->zoom > 0)
        map->zoom--;
    if (direction > 0 && map->zoom < MOST_ZOOM && !shows_everything(map, self->model))
        map->zoom++;
}

static void move_across(app *self, int amount) {
    const history_map *const map = app_view_state(self, &history_view);
    const long cycles = amount * (long)cycles_per_cell(map, self->model);
    place_cursor(self, (long)cursor_of(map, self->model) + cycles);
}

static void move_to_end(app *self, int direction) {
    place_cursor(self, direction < 0 ? 1 : (long)self->model->history->cycles);
}

static void move_down(app *self, int amount) {
    const history_map *const map = app_view_state(self, &history_view);
    explorer_model *const model = self->model;
    const long tests = amount * (long)tests_per_line(map, model);
    const test_list list = list_tests(model, model->at.filter);
    const long wanted = list.selected == NO_ROW ? 0 : (long)list.selected + tests;
    if (list.count)
        model_select_test(model, list.tests[CLAMP(wanted, 0, (long)list.count - 1)]);
    free(list.tests);
}

static void move_page(app *self, int direction) {
    const history_map *const map = app_view_state(self, &history_view);
    move_down(self, direction * MAX(map->height - 1, 1));
}

/* The key I, which reverses a table in other views, comes with a step of 0 and does nothing. */
static void reorder(app *self, int step) {
    position *const at = &self->model->at;
    if (step)
        at->test_order = step_around(at->test_order, step, TEST_ORDER_COUNT);
}

static void jump(app *self, int unused) {
    const history_map *const map = app_view_state(self, &history_view);
    model_go_to(self->model, cursor_of(map, self->model));
    app_show_view_named(self, "cycle");
}

/* The value is the test times the map's width, plus the column. A click on the cursor jumps. */
static void click_cell(app *self, size_t value) {
    const history_map *const map = app_view_state(self, &history_view);
    explorer_model *const model = self->model;
    const size_t test = value / (size_t)map->width;
    const size_t column = value % (size_t)map->width;
    const size_t first_cycle = (map->left + column) * cycles_per_cell(map, model) + 1;
    const size_t cycle = MIN(first_cycle, model->history->cycles);
    const bool on_cursor = model->test == test && cycle == cursor_of(map, model);

    model_select_test(model, (uint32_t)test);
    place_cursor(self, (long)cycle);
    if (on_cursor)
        jump(self, 0);
}

static size_t cursor_column(const history_grid *grid) {
    return (grid->cursor - 1) / grid->cycles_per_cell - grid->left;
}

static void draw_scale(const history_grid *grid, pen *at) {
    const int start = at->x;
    for (size_t column = 0; column + TICK_LABEL_WIDTH <= grid->width; column++) {
        const size_t cell = grid->left + column;
        const size_t cycle = cell * grid->cycles_per_cell + 1;
        at->x = start + (int)column;
        if (cell % COLUMNS_PER_TICK == 0 && cycle <= grid->model->history->cycles)
            say(at, DIM, "┌%zu", cycle);
    }
    at->x = start + (int)cursor_column(grid);
    put(at, ACCENT, "▼");
}

/* A line of several tests has the name of the selected one, or else of the first. */
static void draw_line(const history_grid *grid, pen *at, size_t line) {
    const test_list *const list = grid->list;
    const size_t line_in_map = grid->top + line;
    const bool selected =
        list->selected != NO_ROW && list->selected / grid->tests_per_line == line_in_map;
    const size_t place = selected ? list->selected : line_in_map * grid->tests_per_line;
    const uint32_t test = list->tests[place];
    const int width = (int)grid->width;

    put_line_pointer(at, selected);
    put_test_name(at, selected ? SELECTED : TEXT, at->area.w - width - 2, grid->model, test);
    at->x++;

    for (size_t column = 0; column < grid->width; column++) {
        const int gravity = grid->cells[line * grid->width + column];
        if (selected && column == cursor_column(grid)) {
            put(at, SELECTED, look_of_gravity(gravity).glyph);
        } else {
            put_gravity(at, gravity);
        }
    }
    on_click(just_written(at, width), click_cell, test * grid->width, grid->width - 1);
}

static void draw_legend(const history_grid *grid, rect inside) {
    pen at = bottom_edge(inside);
    for (int gravity = STATUS_COUNT; gravity > 0; gravity--) {
        const status_look status = look_of_gravity(gravity);
        at.x++;
        say(&at, status.style, "%s %s", status.glyph, status.word);
    }
    if (inside.w < WIDTH_FOR_CURSOR_NOTE)
        return;

    put(&at, DIM, ", blank absent ");
    const bool known = grid->cursor <= model_horizon(grid->model, PHASE_EXECUTE);
    const char *const word = known ? look_of_gravity(grid->under_cursor).word : "not yet";
    put_at_end(at, ACCENT, short_format(" cursor at %zu: %s ", grid->cursor, word).text);
}

static void draw_grid(const history_grid *grid, rect inside, int label_width) {
    draw_legend(grid, inside);
    pen at = {.area = inside, .x = label_width};
    draw_scale(grid, &at);

    const size_t lines = history_grid_lines(grid);
    for (size_t line = 0; line < grid->height && grid->top + line < lines; line++) {
        next_line(&at);
        draw_line(grid, &at, line);
    }
}

/* Names get a quarter of the width, or whatever the cycles leave if that is more. A label is a name
 * with a pointer before it and a blank after it. */
static int label_width_in(const explorer_model *model, int width) {
    const int for_cycles = (int)MIN(model->history->cycles + 4, (size_t)width);
    const int room = MAX(width / 4, width - 4 - for_cycles);
    const int wanted = MAX(widest_test_name(model), LEAST_NAME_WIDTH);
    return MIN(wanted, room) + 2;
}

static void write_title(const history_grid *grid, char *title, size_t size) {
    const position *const at = &grid->model->at;
    text_append(title, size, "%s", counted(grid->list->count, "test").text);
    if (at->filter != FILTER_ALL && at->filter != FILTER_FORMULA)
        text_append(title, size, " ever %s", filter_name_at(at->filter));
    text_append(title, size, ", by %s; a cell is %s × %s", test_order_name_at(at->test_order),
                counted(grid->tests_per_line, "test").text,
                counted(grid->cycles_per_cell, "cycle").text);
}

/* Scrolls to the selected test and the cursor, and returns the part of the map in sight. */
static history_grid scroll_into_sight(history_map *map, const explorer_model *model,
                                      const test_list *list) {
    history_grid grid = {
        .model = model,
        .list = list,
        .cycles_per_cell = cycles_per_cell(map, model),
        .tests_per_line = tests_per_line(map, model),
        .width = (size_t)map->width,
        .height = (size_t)map->height,
        .cursor = cursor_of(map, model),
    };
    const size_t line = list->selected == NO_ROW ? NO_ROW : list->selected / grid.tests_per_line;
    const size_t column = (grid.cursor - 1) / grid.cycles_per_cell;
    scroll_to(&map->top, line, history_grid_lines(&grid), map->height);
    scroll_to(&map->left, column, history_grid_columns(&grid), map->width);
    grid.top = map->top;
    grid.left = map->left;
    return grid;
}

static void draw(void *state, const explorer_model *model, viewport *rows, rect area) {
    history_map *const map = state;
    const test_list list = list_tests(model, model->at.filter);
    const int label_width = label_width_in(model, area.w);
    map->width = MAX(area.w - 2 - label_width, 1);
    map->height = MAX(area.h - 3, 1); /* less the title, the scale and the legend */
    history_grid grid = scroll_into_sight(map, model, &list);

    char title[200] = "";
    write_title(&grid, title, sizeof title);
    const rect inside = draw_pane(area, "%s", title);

    grid.cells = allocate(grid.width * grid.height, 1, NULL);
    if (grid.cells && list.tests) {
        history_grid_fill(&grid);
        draw_grid(&grid, inside, label_width);
        history_grid_offer_figure(&grid, area, title);
    }
    free(grid.cells);
    free(list.tests);
}

static void enter(void *state, const explorer_model *model) {
    history_map *const map = state;
    map->cursor = 0;
}

static const stored_field fields[] = {
    {"zoom", offsetof(history_map, zoom), .most = MOST_ZOOM},
    {"map_cycle", offsetof(history_map, cursor), .most = MOST_ROWS},
    {"map_top", offsetof(history_map, top), .most = MOST_ROWS},
    {"map_left", offsetof(history_map, left), .most = MOST_ROWS},
    {0},
};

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
