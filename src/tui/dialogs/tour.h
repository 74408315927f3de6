/* The walk through a lesson. Each step sets the screen up anew; between steps every key works as
 * usual. */
#ifndef RETECS_TUI_DIALOGS_TOUR_H
#define RETECS_TUI_DIALOGS_TOUR_H

#include "tui/app.h"

/* Goes to the step's view, cycle and phase. Every cycle must be computed. */
void tour_take_position(app *self, const lesson_step *step);
/* False if the key is not the lesson's. */
bool tour_key(app *self, int key);
/* False, with a warning, if it is a lesson's key that asks to do `what`. */
bool tour_allows(app *self, const char *what);
/* The lines that the step takes below the view; 0 outside a lesson. */
int tour_height(const tour_place *place, int width);
/* Call it once the view is drawn, since it marks a part of that. */
void draw_tour(const tour_place *place, rect area, rect view_area);

#endif
