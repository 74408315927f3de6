/* The views, in the order of their tabs. A new one is a file here, and a row in views.c. */
#ifndef RETECS_TUI_VIEWS_VIEWS_H
#define RETECS_TUI_VIEWS_VIEWS_H

#include "tui/view.h"

/* The first view is where the explorer opens, and where Esc leads. */
extern const view *const views[];
extern const size_t view_count;
/* During a game the board takes the Sweep view's tab, since a sweep would give away verdicts. */
enum { SWEEP_TAB = 7 };
const char *view_name_at(size_t index);

#endif
