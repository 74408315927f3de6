/* Things that lie over a view and take the keys. */
#ifndef RETECS_TUI_DIALOGS_DIALOGS_H
#define RETECS_TUI_DIALOGS_DIALOGS_H

#include "tui/app.h"

/* Asks on the last line. `initial` is a suggestion that typing replaces. */
void open_prompt(app *self, const prompt *question, const char *initial);
bool prompt_is_open(const app *self);
void dialog_open(app *self, const dialog *which);
/* Clears and frames the middle of the screen, and returns the inside. */
rect dialog_frame(app *self, rect screen, int width, int height, const char *title, const char *keys);

typedef struct {
    char key;
    const char *name, *help;
} menu_item;

struct menu {
    const char *title;
    const menu_item *items;
    size_t count;
    void (*choose)(app *self, size_t index);
};

void open_menu(app *self, const menu *which);

void tour_start(app *self);
/* False if the key is not the tour's. */
bool tour_key(app *self, int key);
/* Takes the room it needs from the bottom of `area`. */
void draw_tour(app *self, rect *area);

#endif
