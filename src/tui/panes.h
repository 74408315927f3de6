/* The panes of a view: one can be focused, and enlarged to the whole screen. */
#ifndef RETECS_TUI_PANES_H
#define RETECS_TUI_PANES_H

#include "tui/canvas.h"
#include "tui/clicks.h"

typedef struct {
    size_t focused; /* from 1, in the order of drawing; 0 for none */
    size_t enlarged;
    size_t count, first_chart; /* as last drawn */
    rect area;                 /* likewise, of the focused one */
} pane_focus;

/* Around a view's drawing. The second is true if the focus had to be dropped, so that the view must
 * be drawn again. */
void panes_begin(pane_focus *focus, rect whole);
bool panes_end(void);

/* A view offers each of its panes, even one that it has no room for, which then gets an empty area.
 * True if the pane is to be drawn, in `*area`. One without room is enlarged while it has the focus.
 */
bool pane(rect *area);
/* The same for one that needs this height; without a focus, it is the first to be enlarged. */
bool chart_pane(rect *area, int least_height);
/* Whether the frame around this area is the focused pane's. */
bool pane_has_focus(rect frame);
bool pane_is_enlarged(void);
/* Whether what is being drawn belongs to the focused pane, or no pane has the focus. */
bool pane_in_focus_is_drawn(void);

#endif
