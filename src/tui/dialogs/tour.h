/* The walk through a lesson. Each step sets the screen up anew; between steps every key works as
 * usual. */
#ifndef RETECS_TUI_DIALOGS_TOUR_H
#define RETECS_TUI_DIALOGS_TOUR_H

#include "tui/app.h"

/* Goes to the step's view, cycle and phase. Every cycle must be computed. */
void tour_take_position(app *self, const lesson_step *step);
/* Acts on Enter, Backspace and Esc during a lesson. Returns whether it took the key. */
bool tour_key(app *self, int key);
/* Call it before doing something that a lesson may not do, which `what` names. It keeps the action
 * out of a lesson that is being recorded. Returns false, with a warning, if a lesson's keys asked
 * for it. */
bool tour_allows(app *self, const char *what);
/* Returns the lines that the step takes below the view; 0 outside a lesson. */
int tour_height(const lesson_place *place, int width);
/* Draws the step. Call it once the view is drawn, since it may highlight a part of the view. */
void draw_tour(const lesson_place *place, rect area, rect view_area);

#endif
