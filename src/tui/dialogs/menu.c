#include "tui/dialogs/menu.h"

#include "tui/dialogs/box.h"
#include "tui/text_lines.h"
#include "tui/widgets/widgets.h"

enum { MENU_WIDTH = 66, NAME_WIDTH = 11 };

static void choose_item(app *self, size_t index) {
    const menu *const opened = app_dialog_state(self);
    app_close_dialog(self);
    opened->choose(self, index);
}

static void draw(void *state, const explorer_model *model, rect screen) {
    const menu *const opened = state;
    pen at = pen_in(dialog_frame(screen, MENU_WIDTH, (int)opened->count, opened->title,
                                 " Enter or a letter chooses, Esc closes "));
    for (size_t i = 0; i < opened->count; i++) {
        const menu_item *const item = &opened->items[i];
        const bool chosen = i == opened->cursor;
        say(&at, KEY, "%c ", item->key);
        put_line_pointer(&at, chosen);
        put_left(&at, chosen ? SELECTED : TEXT, NAME_WIDTH, item->name);
        say(&at, DIM, " %s", item->help);
        on_click(just_written(&at, at.x), choose_item, i, 0);
        next_line(&at);
    }
}

static void take_key(app *self, void *state, int key) {
    menu *const opened = state;
    if (key == PRESS_DOWN || key == 'j' || key == PRESS_TAB)
        opened->cursor = step_around(opened->cursor, 1, opened->count);
    if (key == PRESS_UP || key == 'k')
        opened->cursor = step_around(opened->cursor, -1, opened->count);
    if (key == PRESS_ESCAPE || key == 'q')
        app_close_dialog(self);

    for (size_t i = 0; i < opened->count; i++) {
        const bool entered = key == PRESS_ENTER && i == opened->cursor;
        if (entered || key == opened->items[i].key) {
            choose_item(self, i);
            return;
        }
    }
}

void open_menu(app *self, const menu *offered) {
    static const dialog choosing = {.state_size = sizeof(menu), .draw = draw, .key = take_key};
    menu *const opened = app_open_dialog(self, &choosing);
    if (opened)
        *opened = *offered;
}
