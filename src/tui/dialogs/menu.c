#include "tui/dialogs/menu.h"

#include "tui/dialogs/box.h"
#include "tui/widgets/widgets.h"

static void click_item(app *self, size_t index) {
    const menu *const shown = app_dialog_state(self);
    app_close_dialog(self);
    shown->choose(self, index);
}

static void draw(void *state, const explorer_model *model, rect screen) {
    const menu *const shown = state;
    pen at = pen_in(dialog_frame(screen, 66, (int)shown->count, shown->title,
                                 " Enter or a letter chooses, Esc closes "));
    for (size_t i = 0; i < shown->count; i++, next_line(&at)) {
        say(&at, KEY, "%c ", shown->items[i].key);
        put(&at, ACCENT, i == shown->cursor ? "▸" : " ");
        put_left(&at, i == shown->cursor ? SELECTED : TEXT, 11, shown->items[i].name);
        say(&at, DIM, " %s", shown->items[i].help);
        on_click(just_written(&at, at.x), click_item, i, 0);
    }
}

static void take_key(app *self, void *state, int key) {
    menu *const shown = state;
    if (key == PRESS_DOWN || key == 'j' || key == PRESS_TAB)
        shown->cursor = step_around(shown->cursor, 1, shown->count);
    if (key == PRESS_UP || key == 'k')
        shown->cursor = step_around(shown->cursor, -1, shown->count);
    if (key == PRESS_ESCAPE || key == 'q')
        app_close_dialog(self);
    for (size_t i = 0; i < shown->count; i++) {
        if (key != shown->items[i].key && (key != PRESS_ENTER || i != shown->cursor))
            continue;
        click_item(self, i);
        return;
    }
}

void open_menu(app *self, const menu *offered) {
    static const dialog choosing = {sizeof(menu), draw, take_key};
    menu *const shown = app_open_dialog(self, &choosing);
    if (shown)
        *shown = *offered;
}
