#include "tui/views/board.h"

#include "explorer/describe.h"
#include "explorer/game/game.h"
#include "explorer/model.h"
#include "explorer/rows.h"
#include "tui/app.h"
#include "tui/canvas.h"
#include "tui/widgets/budget_bar.h"
#include "tui/widgets/columns.h"
#include "tui/widgets/widgets.h"

/* ---- The score of a game: the player beside the other runs, in the last cycle played and over all
 * of them. */

enum { FOUND_WIDTH = 11, NUMBER_WIDTH = 9, MEAN_WIDTH = 14, WIDEST_NAME = 48, OTHER_LINES = 5 };

static void write_rules(const explorer_model *model, pen *at) {
    paragraph(
        at, TEXT,
        "You are the agent. Some of these tests may fail, and there is time for only part of them. "
        "Put those that you suspect first: the earlier a failure is found, the nearer NAPFD is to "
        "1. The history column fills as you play, with the newest result on the left%s.",
        model_settings(model)->knowledge == KNOWLEDGE_OBSERVED
            ? ""
            : ", even for tests that you left out");
}

static void draw_rules(const explorer_model *model, rect *area) {
    pen measure = pen_in((rect){.w = area->w - 4});
    write_rules(model, &measure);
    rect inside = draw_pane(cut_bottom(area, MIN(measure.y + 2, area->h / 3)), "How to play");
    cut_left(&inside, 1);
    cut_right(&inside, 1);
    pen at = pen_in(inside);
    write_rules(model, &at);
}

static int name_width(const pen *at) {
    return CLAMP(at->area.w - FOUND_WIDTH - 2 * NUMBER_WIDTH - MEAN_WIDTH - 4, 8, WIDEST_NAME);
}

static void put_napfd(pen *at, role style, int width, double napfd) {
    put_right(at, style, width, short_format("%.3f", napfd).text);
}

static void put_outcome(pen *at, role style, const retecs_metrics *cycles, size_t played) {
    const retecs_metrics *const last = &cycles[played - 1];
    double sum = 0;
    for (size_t i = 0; i < played; i++)
        sum += cycles[i].napfd;
    put_right(at, style, FOUND_WIDTH,
              short_format("%zu of %zu", last->detected, last->failures).text);
    put_napfd(at, style, NUMBER_WIDTH, last->napfd);
    put_napfd(at, style, MEAN_WIDTH, sum / (double)played);
}

static void draw_run(const explorer_model *model, pen *at, size_t index) {
    const explorer_run *const run = model_run(model, index);
    const size_t played = model->game.played;
    const role style = index == model->game.slot ? TITLE : TEXT;
    char text[2 * MAX_FORMULA];
    describe_run(model, &run->recipe, text, sizeof text);
    say(at, colour_of_run(index), " %zu ", index + 1);
    const int end = at->x + name_width(at);
    put_words(at, style, name_width(at), text);
    at->x = end;
    if (explorer_run_computed(run) < played) {
        say(at, DIM, "  ends at cycle %zu", explorer_run_computed(run));
        return;
    }
    put_outcome(at, style, explorer_run_metrics(run), played);
    double rewards = 0;
    for (size_t row = model->history->start[played - 1]; row < model->history->start[played]; row++)
        rewards += run->ledger[row].reward;
    put_right(at, style, NUMBER_WIDTH, format_value(rewards).text);
}

/* What luck gives, and what knowing the verdicts would. */
static void draw_yardsticks(const explorer_model *model, pen *at) {
    const explorer_run *const player = model_run(model, model->game.slot);
    const size_t played = model->game.played;
    double sum = 0;
    for (size_t i = 0; i < played; i++)
        sum += explorer_run_metrics(player)[i].oracle;
    put_left(at, DIM, name_width(at) + 3, "   a random order");
    put_outcome(at, DIM, player->baselines[BASELINE_RANDOM]->metrics, played);
    next_line(at);
    put_left(at, DIM, name_width(at) + 3 + FOUND_WIDTH, "   the oracle, who sees verdicts");
    put_napfd(at, DIM, NUMBER_WIDTH, explorer_run_metrics(player)[played - 1].oracle);
    put_napfd(at, DIM, MEAN_WIDTH, sum / (double)played);
}

/* Cuts its room off the bottom of `area`. Before the first cycle it gives the rules. */
static void draw_scores(const explorer_model *model, rect *area) {
    const size_t played = model->game.played;
    if (!played) {
        draw_rules(model, area);
        return;
    }
    const int height = MIN((int)model->run_count + OTHER_LINES, area->h / 2);
    pen at = pen_in(draw_pane(cut_bottom(area, height), "Score after cycle %zu", played));
    at.x = name_width(&at) + 3;
    put_right(&at, DIM, FOUND_WIDTH, "found");
    put_right(&at, DIM, NUMBER_WIDTH, "NAPFD");
    put_right(&at, DIM, MEAN_WIDTH, "mean of all");
    put_right(&at, DIM, NUMBER_WIDTH, "rewards");
    next_line(&at);
    for (size_t i = 0; i < model->run_count; i++, next_line(&at))
        draw_run(model, &at, i);
    if (explorer_run_computed(model_run(model, model->game.slot)) == played)
        draw_yardsticks(model, &at);
}

/* ---- The board of a game. It has a tab only while one is on, and then stands in place of the
 * view. */

enum { MOST_BARS = 4, FAR = 1 << 30 };

static void warn_unless(app *self, bool ok, const retecs_error *error) {
    if (!ok)
        model_warn(self->model, "%s", error->message);
}

static bool takes_orders(app *self) {
    const game *const board = &self->model->game;
    if (board->run && board->shows_result)
        model_tell(self->model, "This cycle has run. Enter goes on, and u takes it back.");
    return game_takes_orders(board);
}

static void click_place(app *self, size_t place) {
    game *const board = &self->model->game;
    retecs_error error;
    board->cursor = place;
    if (game_takes_orders(board))
        warn_unless(self, game_pick(board, place, &error), &error);
}

static void sort_by(app *self, size_t sort, bool reversed) {
    retecs_error error;
    if (takes_orders(self))
        warn_unless(self, game_sort(&self->model->game, sort, reversed, &error), &error);
}

static void click_heading(app *self, size_t sort) {
    sort_by(self, sort, sort == self->model->game.sort && !self->model->game.reversed);
}

static void draw_order(const explorer_model *model, viewport *list, rect area) {
    const retecs_record *const record = model->record;
    const game *const board = &model->game;
    const rect inside =
        draw_pane(area, "Your order: %zu of %s %s", record->metrics.scheduled,
                  counted(record->count, "test").text, board->shows_result ? "ran" : "would run");
    const column_layout fit = columns_fit(model, ON_BOARD, board->sort, inside.w);
    pen at = pen_in(inside);
    draw_column_headings(&fit, &at, click_heading);
    next_line(&at);
    list->height = room_below(&at);
    scroll_to(&list->top, board->cursor, record->count, list->height);
    size_t place = list->top;
    for (; place < record->count && room_below(&at) > 0; place++, next_line(&at)) {
        on_click((rect){inside.x, inside.y + at.y, inside.w, 1}, click_place, place, 0);
        draw_columns_of_row(&fit, &at, record->order[place], place == board->cursor);
    }
    if (place < record->count) {
        put_at_end(top_edge(inside), DIM,
                   short_format(" %zu more below ", record->count - place).text);
    }
    put_at_end(bottom_edge(inside), DIM,
               board->shows_result ? " on the right: each agent's rank · Enter goes on "
                                   : " ✗ failed ▪ passed ? unknown · + picked · – no time left ");
}

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    if (!model->game.run) {
        pen at = pen_in(draw_pane(area, "Play"));
        paragraph(&at, TEXT,
                  "Your run is gone. u brings it back, :play starts a new one, and :reveal ends "
                  "the game.");
        return;
    }
    draw_scores(model, &area);
    draw_budget_bars(model, cut_bottom(&area, (int)MIN(model_settings(model)->workers, MOST_BARS)));
    if (pane(&area))
        draw_order(model, list, area);
}

static void move_cursor(app *self, int amount) {
    game *const board = &self->model->game;
    if (board->run) {
        board->cursor =
            (size_t)CLAMP((long)board->cursor + amount, 0, (long)board->run->record.count - 1);
    }
}

static void move_by_page(app *self, int direction) {
    move_cursor(self, direction * MAX(self->list.height - 1, 1));
}

static void move_to_end(app *self, int direction) {
    move_cursor(self, direction * FAR);
}

static void shift(app *self, int amount) {
    retecs_error error;
    if (takes_orders(self))
        warn_unless(self, game_shift(&self->model->game, amount, &error), &error);
}

static void pick(app *self, int unused) {
    if (takes_orders(self))
        click_place(self, self->model->game.cursor);
}

static void next_sort(app *self, int unused) {
    static const size_t sorts[] = {SORT_PRIORITY, SORT_HISTORY, SORT_TIME, SORT_RECENCY, SORT_NAME};
    size_t index = 0;
    while (sorts[index] != self->model->game.sort)
        index++;
    const size_t sort = sorts[step_around(index, 1, COUNT_OF(sorts))];
    model_tell(self->model, "Sorted %s%s; I reverses that. Picked tests stay on top.",
               sort == SORT_PRIORITY ? "as in the file" : "by ",
               sort == SORT_PRIORITY ? "" : sort_name_at(sort));
    sort_by(self, sort, false);
}

static void reverse(app *self, int unused) {
    click_heading(self, self->model->game.sort);
}

/* The cursor goes to the first failure that was missed, or else found, so that the board scrolls to
 * it. */
static void point_at_failure(game *board) {
    const retecs_record *const record = &board->run->record;
    const row_status wanted =
        record->metrics.detected < record->metrics.failures ? STATUS_MISSED : STATUS_FOUND;
    for (size_t place = record->count; place-- > 0;) {
        if (status_of(record, record->order[place]) == wanted)
            board->cursor = place;
    }
}

static void go_on(app *self, int unused) {
    game *const board = &self->model->game;
    retecs_error error;
    warn_unless(self, game_go_on(self->model, &error), &error);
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
    {"move it to the bottom|move it to the top", NULL, shift, {{'B', FAR}, {'T', -FAR}}},
    {"sort the unpicked by the next column", "s sort", next_sort, {{'s', 0}}},
    {"reverse that", NULL, reverse, {{'I', 0}}},
    {"run them; next cycle", "Enter run/next", go_on, {{PRESS_ENTER, 0}}},
    {"release the picks", NULL, release_picks, {{PRESS_ESCAPE, 0}}},
    {0},
};
// clang-format on

bool board_takes_key(int key) {
    static const int shared[] = {':',
                                 '?',
                                 'q',
                                 'o',
                                 't',
                                 'u',
                                 'U',
                                 'w',
                                 'W',
                                 'M',
                                 PRESS_F1,
                                 PRESS_TAB,
                                 PRESS_BACK_TAB,
                                 CONTROL('l'),
                                 CONTROL('r')};
    for (size_t i = 0; i < COUNT_OF(shared); i++) {
        if (key == shared[i])
            return true;
    }
    for (const action *each = actions; each->help; each++) {
        for (const binding *bound = each->bindings; bound->key; bound++) {
            if (key == bound->key)
                return true;
        }
    }
    return key >= '1' && key <= '9';
}

const view board_view = {
    .name = "play",
    .title = "Play",
    .draw = draw,
    .actions = actions,
    .key_bar = {' ', 'K', PRESS_ENTER, 's'},
    .shows_phase = true,
};
