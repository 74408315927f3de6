/* The panes of a view: one can be focused, and enlarged to the whole screen. */
#ifndef RETECS_TUI_PANES_H
#define RETECS_TUI_PANES_H

#include "tui/canvas.h"
#include "tui/clicks.h"

typedef struct {
    size_t focused;  /* from 1, in the order of drawing; 0 for none */
    size_t enlarged; /* 0 or 1; a workspace stores it as a count */

    /* These describe the view as it was last drawn. */
    size_t count;
    size_t first_chart; /* from 1; 0 for none */
    rect area;          /* of the focused pane */
} pane_focus;

/* Call this before a view is drawn in the area `whole`. */
void panes_begin(pane_focus *focus, rect whole);
/* Call this after the view is drawn. Returns true if the focused pane no longer exists: the focus
 * is then dropped, and the view must be drawn again. */
bool panes_end(void);

/* Offers a pane, and returns true if it is to be drawn, in `*area`. A view offers each of its
 * panes, with an empty area if it has no room for it. A pane without room is enlarged while it has
 * the focus. */
bool pane(rect *area);
/* Offers a pane with a chart, which has room only from `least_height` on. If no pane has the focus,
 * the view's first chart is the one that gets enlarged. */
bool chart_pane(rect *area, int least_height);
/* Tells whether the frame around this area is the focused pane's. */
bool pane_has_focus(rect frame);
bool pane_is_enlarged(void);
/* Tells whether what is being drawn belongs to the focused pane, or no pane has the focus. */
bool pane_in_focus_is_drawn(void);

#endif
