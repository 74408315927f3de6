/* A short list to choose from, by arrows, letter or mouse. */
#ifndef RETECS_TUI_DIALOGS_MENU_H
#define RETECS_TUI_DIALOGS_MENU_H

#include "tui/app.h"

typedef struct {
    char key;
    const char *name, *help;
} menu_item;

typedef struct {
    const char *title;
    const menu_item *items; /* they must outlive the menu */
    size_t count;
    void (*choose)(app *self, size_t index);
    size_t cursor;
} menu;

void open_menu(app *self, const menu *offered);

#endif
