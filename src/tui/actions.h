/* The keys that work in every view, and how an event finds its action. */
#ifndef RETECS_TUI_ACTIONS_H
#define RETECS_TUI_ACTIONS_H

#include "tui/app.h"

extern const action shared_actions[];

/* Finds what a key does in a view, and the amount that it is bound with. Returns NULL if it does
 * nothing. */
const action *action_for_key(const view *shown, int key, int *amount);
/* Gives an event to the dialog, the tour, a clickable area or an action. */
void handle_event(app *self, event happened);

#endif
