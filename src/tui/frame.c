#include "tui/frame.h"

#include <string.h>

#include "explorer/work.h"
#include "tui/actions.h"
#include "tui/dialogs/tour.h"
#include "tui/header_line.h"
#include "tui/views/board.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

/* On a smaller screen nothing is drawn but a notice. */
enum { LEAST_WIDTH = 40, LEAST_HEIGHT = 10 };

enum {
    LEAST_LINES_ABOVE_LESSON = 16, /* for a dialog to fit there */
    MOST_MESSAGE_LINES = 6,
    ROOM_FOR_CANCEL_HINT = 29, /* beside the tabs */
    KEY_PADDING = 3            /* the spaces around a key in the key bar */
};

static void click_view(app *self, size_t index) {
    app_show_view(self, index);
}

static const view *view_of_tab(const app *self, size_t index) {
    return index == SWEEP_TAB && self->model->game.on ? &board_view : views[index];
}

static const view *shown_view(const app *self) {
    return view_of_tab(self, app_shown_tab(self));
}

/* Writes the tabs, and returns the width that they take. The first `titled` tabs have their titles,
 * as has the shown one. */
static int write_tabs(const app *self, pen at, size_t titled) {
    for (size_t index = 0; index < view_count; index++) {
        if (!app_has_tab(self, index))
            continue;

        const int start = at.x;
        const char *const title = view_of_tab(self, index)->title;
        if (index == app_shown_tab(self)) {
            say(&at, ACCENT, "[%zu %s]", index + 1, title);
        } else if (index < titled) {
            say(&at, DIM, " %zu %s ", index + 1, title);
        } else {
            say(&at, DIM, " %zu ", index + 1);
        }
        on_click(just_written(&at, at.x - start), click_view, index, 0);
    }
    return at.x;
}

static int tabs_width(const app *self, size_t titled) {
    return write_tabs(self, pen_in((rect){0}), titled);
}

static void append_progress(const explorer_model *model, int room, char *status, size_t size) {
    double share;
    const char *const doing = work_progress(model, &share);
    const char *const hint = room >= ROOM_FOR_CANCEL_HINT ? ", Esc cancels" : " (Esc)";
    text_append(status, size, "%s %.0f%%%s ", doing, 100 * share, hint);
}

static void append_idle_status(const app *self, char *status, size_t size) {
    const explorer_model *const model = self->model;
    if (self->recorder)
        text_append(status, size, "recording ");
    if (model->autoplaying)
        text_append(status, size, "playing  ");
    if (model->at.phase != PHASE_LEARN && !shown_view(self)->shows_phase)
        text_append(status, size, "[%s] ", phase_name_at(model->at.phase));
    if (model->run_count > 1 && !model->game.in_sight)
        text_append(status, size, "run %zu/%zu ", model->at.run + 1, model->run_count);
}

static void draw_tabs(const app *self, rect area) {
    const int room = area.w - tabs_width(self, view_count);
    char status[120] = "";
    if (work_pending(self->model)) {
        append_progress(self->model, room, status, sizeof status);
    } else {
        append_idle_status(self, status, sizeof status);
    }

    /* Titles are dropped from the right, so that the other tabs stay under the mouse. */
    size_t titled = view_count;
    while (titled && tabs_width(self, titled) + text_width(status) > area.w)
        titled--;

    write_tabs(self, pen_in(area), titled);
    put_at_end(pen_in(area), ACCENT, status);
}

static void click_key(app *self, size_t key) {
    handle_event(self, (event){.key = (int)key});
}

static int key_width(const char *text) {
    return text_width(text) + KEY_PADDING;
}

/* The text's first word names the keys, and the rest is their label. */
static void draw_key(pen *at, const char *text, int key) {
    const int name_length = (int)strcspn(text, " ");
    say(at, KEY, " %.*s", name_length, text);
    say(at, DIM, "%s  ", text + name_length);
    on_click(just_written(at, key_width(text)), click_key, (size_t)key, 0);
}

/* Draws a key of the view, unless it would leave no room for help and quit. */
static void draw_view_key(pen *at, const view *shown, int key) {
    int amount;
    const action *const offered = action_for_key(shown, key, &amount);
    if (!offered || !offered->bar)
        return;

    const int room = room_right(at) - text_width(" ? help   q quit");
    if (key_width(offered->bar) <= room)
        draw_key(at, offered->bar, key);
}

static void draw_key_bar(const view *shown, const pane_focus *panes, rect area) {
    pen at = pen_in(area);
    size_t view_keys = KEY_BAR_KEYS;
    if (panes->focused) {
        const char *const enlarge = panes->enlarged ? "M restore" : "M enlarge";
        draw_key(&at, "W next pane", 'W');
        draw_key(&at, enlarge, 'M');
        view_keys -= 2;
    }

    for (size_t i = 0; i < view_keys && shown->key_bar[i]; i++)
        draw_view_key(&at, shown, shown->key_bar[i]);
    draw_key(&at, "? help", '?');
    draw_key(&at, "q quit", 'q');
}

/* A message takes the key bar's place. A long one covers some of the view too. */
static void draw_message(const explorer_model *model, rect screen) {
    const int lines = paragraph_height(model->message, screen.w - 1);
    rect area = cut_bottom(&screen, MIN(lines, MOST_MESSAGE_LINES));
    canvas_blank(area);
    cut_left(&area, 1);

    const role style = model->message_is_error ? WARNING : ACCENT;
    pen at = pen_in(area);
    paragraph(&at, style, "%s", model->message);
}

/* Cuts a line off the top of `area`, if there is a caution to draw. */
static void draw_caution(const explorer_model *model, rect *area) {
    char text[200];
    if (!model_caution(model, text, sizeof text))
        return;

    pen at = pen_in(cut_top(area, 1));
    put(&at, WARNING, " ! ");
    put_short(&at, WARNING, room_right(&at), text);
}

/* Returns true if the focus was on a pane that the view no longer has. */
static bool draw_panes(app *self, const explorer_model *model, rect area) {
    void *const state = self->model->game.in_sight ? NULL : self->view_states[self->view];
    panes_begin(&self->panes, area);
    shown_view(self)->draw(state, model, &self->list, area);
    return panes_end();
}

static void draw_view(app *self, const explorer_model *model, rect area) {
    const bool focus_was_dropped = draw_panes(self, model, area);
    if (focus_was_dropped) {
        canvas_blank(area);
        draw_panes(self, model, area);
    }
}

static void draw_dialog(app *self, rect screen, rect lesson_area) {
    /* A lesson's text may tell what to look for in the dialog, so it stays in sight if it can. */
    rect area = screen;
    if (lesson_area.h && !self->takes_text && lesson_area.y >= LEAST_LINES_ABOVE_LESSON)
        area = cut_top(&screen, lesson_area.y);

    clicks_forget();
    self->dialog->draw(app_dialog_state(self), self->model, area);
}

void draw_screen(app *self) {
    const explorer_model *const model = self->model;
    const rect screen = canvas_begin();
    clicks_forget();
    why_pane_forget();
    if (screen.w < LEAST_WIDTH || screen.h < LEAST_HEIGHT) {
        pen at = pen_in(screen);
        paragraph(&at, TEXT, "cycle %zu/%zu. The terminal is too small: 80×24 shows everything.",
                  model->at.cycle, model->history->cycles);
        return;
    }

    const explorer_model at_board = model_at_board(model);
    const explorer_model *const shown_model = model->game.in_sight ? &at_board : model;
    rect rest = screen;
    draw_header_line(shown_model, cut_top(&rest, 1));
    draw_tabs(self, cut_top(&rest, 1));
    draw_key_bar(shown_view(self), &self->panes, cut_bottom(&rest, 1));
    draw_caution(model, &rest);

    const rect lesson_area = cut_bottom(&rest, tour_height(&self->tour, rest.w));
    draw_view(self, shown_model, rest);
    draw_tour(&self->tour, lesson_area, rest);

    if (self->dialog)
        draw_dialog(self, screen, lesson_area);
    const bool editing = self->dialog && self->takes_text;
    if (model->message[0] && !editing)
        draw_message(model, screen);
}
