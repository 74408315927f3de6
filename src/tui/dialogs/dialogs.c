#include "tui/dialogs/dialogs.h"

#include "tui/actions.h"
#include "tui/widgets/widgets.h"

void dialog_open(app *self, const dialog *which) {
    self->open = which;
    self->dialog_cursor = 0;
    self->playing = false;
}

static void ignore_click(app *self, size_t unused) {
}

rect dialog_frame(app *self, rect screen, int width, int height, const char *title, const char *keys) {
    cut_top(&screen, 1);
    const rect area = centred(screen, width, height + 2);
    canvas_blank(area);
    app_on_click(self, area, ignore_click, 0, 0);
    rect inside = draw_box(area, "%s", title);
    put_at_end(box_bottom(inside), KEY, keys);
    cut_left(&inside, 1);
    cut_right(&inside, 1);
    return inside;
}

static void click_item(app *self, size_t index) {
    self->dialog_cursor = index;
    self->open->key(self, PRESS_ENTER);
}

static void draw_menu(app *self, rect screen) {
    const menu *const shown = self->offered;
    pen at = pen_in(
        dialog_frame(self, screen, 66, (int)shown->count, shown->title, " Enter or a letter chooses, Esc closes "));
    for (size_t i = 0; i < shown->count; i++, next_line(&at)) {
        say(&at, KEY, "%c ", shown->items[i].key);
        put(&at, ACCENT, i == self->dialog_cursor ? "▸" : " ");
        put_left(&at, i == self->dialog_cursor ? SELECTED : TEXT, 11, shown->items[i].name);
        say(&at, DIM, " %s", shown->items[i].help);
        app_on_click(self, just_written(&at, at.x), click_item, i, 0);
    }
}

static void menu_key(app *self, int key) {
    const menu *const shown = self->offered;
    if (key == PRESS_DOWN || key == 'j' || key == PRESS_TAB)
        self->dialog_cursor = step_around(self->dialog_cursor, 1, shown->count);
    if (key == PRESS_UP || key == 'k') self->dialog_cursor = step_around(self->dialog_cursor, -1, shown->count);
    if (key == PRESS_ESCAPE || key == 'q') self->open = NULL;
    for (size_t i = 0; i < shown->count; i++) {
        if (key != shown->items[i].key && (key != PRESS_ENTER || i != self->dialog_cursor)) continue;
        self->open = NULL;
        shown->choose(self, i);
        return;
    }
}

void open_menu(app *self, const menu *which) {
    static const dialog choosing = {draw_menu, menu_key};
    dialog_open(self, &choosing);
    self->offered = which;
}

static void choose_filter(app *self, size_t index) {
    self->at.filter = index;
    self->at.scroll = 0;
}

static const menu_item filter_items[FILTER_COUNT] = {
    {'a', "all", "every test"},
    {'f', "failed", "found or missed"},
    {'m', "missed", "failed, but not scheduled"},
    {'s', "scheduled", "ran"},
    {'n', "new", "with no known earlier result"},
    {'e', "explored", "a random pick, curiosity, or noise from 0.05 up"},
};
static const menu filter_menu = {"Show", filter_items, FILTER_COUNT, choose_filter};

void open_filter_menu(app *self, int unused) {
    open_menu(self, &filter_menu);
    self->dialog_cursor = self->at.filter;
}
