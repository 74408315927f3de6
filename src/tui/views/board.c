#include "tui/views/board.h"

#include "explorer/game/game.h"
#include "explorer/model.h"
#include "explorer/rows.h"
#include "tui/app.h"
#include "tui/text_lines.h"
#include "tui/views/board_scores.h"
#include "tui/widgets/budget_bar.h"
#include "tui/widgets/columns.h"
#include "tui/widgets/widgets.h"

enum { MOST_BARS = 4, ALL_THE_WAY = 1 << 30 };

/* Returns whether the order can still be changed. If the cycle has run, it tells the user so. */
static bool check_takes_orders(app *self) {
    const game *const board = &self->model->game;
    if (board->run && board->shows_result)
        model_tell(self->model, "This cycle has run. Enter goes on, and u takes it back.");
    return game_takes_orders(board);
}

static void click_place(app *self, size_t place) {
    game *const board = &self->model->game;
    board->cursor = place;
    if (!game_takes_orders(board))
        return;
    retecs_error error;
    if (!game_pick(board, place, &error))
        model_warn(self->model, "%s", error.message);
}

static void sort_by(app *self, size_t sort, bool reversed) {
    if (!check_takes_orders(self))
        return;
    retecs_error error;
    if (!game_sort(&self->model->game, sort, reversed, &error))
        model_warn(self->model, "%s", error.message);
}

/* A second click on the same heading reverses the order. */
static void click_heading(app *self, size_t sort) {
    const game *const board = &self->model->game;
    const bool reversed = sort == board->sort && !board->reversed;
    sort_by(self, sort, reversed);
}

static const char *legend_of(const game *board) {
    if (board->shows_result)
        return " on the right: each agent's rank · Enter goes on ";
    return " ✗ failed ▪ passed ? unknown · + picked · – no time left ";
}

static void draw_order(const explorer_model *model, viewport *list, rect area) {
    const retecs_record *const record = model->record;
    const game *const board = &model->game;
    const char *const verb = board->shows_result ? "ran" : "would run";
    const rect inside = draw_pane(area, "Your order: %zu of %s %s", record->metrics.scheduled,
                                  counted(record->count, "test").text, verb);

    const column_layout columns = columns_fit(model, ON_BOARD, board->sort, inside.w);
    pen at = pen_in(inside);
    draw_column_headings(&columns, &at, click_heading);
    next_line(&at);

    list->height = room_below(&at);
    scroll_to(&list->top, board->cursor, record->count, list->height);
    size_t place = list->top;
    for (; place < record->count && room_below(&at) > 0; place++) {
        on_click_in_line(&at, click_place, place);
        draw_columns_of_row(&columns, &at, record->order[place], place == board->cursor);
        next_line(&at);
    }

    if (place < record->count) {
        const short_text more = short_format(" %zu more below ", record->count - place);
        put_at_end(top_edge(inside), DIM, more.text);
    }
    put_at_end(bottom_edge(inside), DIM, legend_of(board));
}

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    if (!model->game.run) {
        pen at = pen_in(draw_pane(area, "Play"));
        paragraph(&at, TEXT,
                  "Your run is gone. u brings it back, :play starts a new one, and :reveal ends "
                  "the game.");
        return;
    }

    draw_game_scores(model, &area);
    const int bars = (int)MIN(model_settings(model)->workers, MOST_BARS);
    draw_budget_bars(model, cut_bottom(&area, bars));
    if (pane(&area))
        draw_order(model, list, area);
}

static void move_cursor(app *self, int amount) {
    game *const board = &self->model->game;
    if (!board->run)
        return;
    const long wanted = (long)board->cursor + amount;
    const long last = (long)board->run->record.count - 1;
    board->cursor = (size_t)CLAMP(wanted, 0, last);
}

static void move_by_page(app *self, int direction) {
    move_cursor(self, direction * MAX(self->list.height - 1, 1));
}

static void move_to_end(app *self, int direction) {
    move_cursor(self, direction * ALL_THE_WAY);
}

static void shift(app *self, int amount) {
    if (!check_takes_orders(self))
        return;
    retecs_error error;
    if (!game_shift(&self->model->game, amount, &error))
        model_warn(self->model, "%s", error.message);
}

static void pick(app *self, int unused) {
    if (check_takes_orders(self))
        click_place(self, self->model->game.cursor);
}

static void next_sort(app *self, int unused) {
    static const size_t sorts[] = {SORT_PRIORITY, SORT_HISTORY, SORT_TIME, SORT_RECENCY, SORT_NAME};
    /* A click on a heading may have chosen an order that this key does not go through. */
    size_t sort = sorts[0];
    for (size_t i = 0; i < COUNT_OF(sorts); i++) {
        if (sorts[i] == self->model->game.sort)
            sort = sorts[step_around(i, 1, COUNT_OF(sorts))];
    }

    short_text order = {"as in the file"};
    if (sort != SORT_PRIORITY)
        order = short_format("by %s", sort_name_at(sort));
    model_tell(self->model, "Sorted %s; I reverses that. Picked tests stay on top.", order.text);
    sort_by(self, sort, false);
}

static void reverse(app *self, int unused) {
    click_heading(self, self->model->game.sort);
}

/* The cursor goes to the first failure that was missed, or else found, so that the board scrolls to
 * it. */
static void point_at_failure(game *board) {
    const retecs_record *const record = &board->run->record;
    const bool any_missed = record->metrics.detected < record->metrics.failures;
    const row_status wanted = any_missed ? STATUS_MISSED : STATUS_FOUND;
    for (size_t place = 0; place < record->count; place++) {
        if (status_of(record, record->order[place]) == wanted) {
            board->cursor = place;
            return;
        }
    }
}

static void go_on(app *self, int unused) {
    retecs_error error;
    if (!game_go_on(self->model, &error))
        model_warn(self->model, "%s", error.message);

    game *const board = &self->model->game;
    if (board->run && board->shows_result)
        point_at_failure(board);
}

static void release_picks(app *self, int unused) {
    if (!app_cancel_work(self))
        self->model->game.picked = 0;
}

// clang-format off
static const action actions[] = {
    {"next test|previous test", NULL, move_cursor, {DOWN_BINDINGS}},
    {"a page down|a page up", NULL, move_by_page, {PAGE_BINDINGS}},
    {"first test|last test", NULL, move_to_end, {END_BINDINGS}},
    {"run this test next", "space pick", pick, {{' ', 0}}},
    {"move it down|move it up", "JK move", shift, {{'J', 1}, {'K', -1}}},
    {"move it to the bottom|move it to the top", NULL, shift, {{'B', ALL_THE_WAY}, {'T', -ALL_THE_WAY}}},
    {"sort the unpicked by the next column", "s sort", next_sort, {{'s', 0}}},
    {"reverse that", NULL, reverse, {{'I', 0}}},
    {"run them; next cycle", "Enter run/next", go_on, {{PRESS_ENTER, 0}}},
    {"release the picks", NULL, release_picks, {{PRESS_ESCAPE, 0}}},
    {0},
};
// clang-format on

static bool is_board_key(int key) {
    for (const action *candidate = actions; candidate->help; candidate++) {
        for (const binding *bound = candidate->bindings; bound->key; bound++) {
            if (key == bound->key)
                return true;
        }
    }
    return false;
}

static bool is_shared_key_for_board(int key) {
    // clang-format off
    static const int keys[] = {
        ':', '?', 'q', 'o', 't', 'u', 'U', 'w', 'W', 'M',
        PRESS_F1, PRESS_TAB, PRESS_BACK_TAB, CONTROL('l'), CONTROL('r'),
    };
    // clang-format on
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (key == keys[i])
            return true;
    }
    return false;
}

bool board_takes_key(int key) {
    const bool shows_a_view = key >= '1' && key <= '9';
    return shows_a_view || is_shared_key_for_board(key) || is_board_key(key);
}

const view board_view = {
    .name = "play",
    .title = "Play",
    .draw = draw,
    .actions = actions,
    .key_bar = {' ', 'K', PRESS_ENTER, 's'},
    .shows_phase = true,
};
