/* A guided walk. Each stop sets the screen up; between stops every key works as usual. */
#ifndef RETECS_TUI_DIALOGS_TOUR_H
#define RETECS_TUI_DIALOGS_TOUR_H

#include "tui/app.h"

void tour_start(app *self);
/* False if the key is not the tour's. */
bool tour_key(app *self, int key);
/* Takes the room it needs from the bottom of `area`. */
void draw_tour(size_t step, rect *area);

#endif
