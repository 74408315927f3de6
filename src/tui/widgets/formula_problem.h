/* A formula's mistake, with a caret under its place. */
#ifndef RETECS_TUI_WIDGETS_FORMULA_PROBLEM_H
#define RETECS_TUI_WIDGETS_FORMULA_PROBLEM_H

#include "tui/canvas.h"

void draw_formula_problem(pen *at, const char *text, const retecs_error *problem);

#endif
