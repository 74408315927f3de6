#include "tui/panes.h"

enum { LEAST_PANE_HEIGHT = 3 };

/* Like the areas that take clicks, this belongs to the one screen. */
static struct {
    pane_focus *focus; /* NULL outside a view */
    rect whole, focused_area;
    size_t offered;
    bool covered; /* by the enlarged pane */
} drawing;

void panes_begin(pane_focus *focus, rect whole) {
    drawing.focus = focus;
    drawing.whole = whole;
    drawing.focused_area = (rect){0};
    drawing.offered = focus->first_chart = 0;
    drawing.covered = false;
}

bool panes_end(void) {
    pane_focus *const focus = drawing.focus;
    const bool lost = focus->focused > drawing.offered;
    focus->count = drawing.offered;
    focus->area = drawing.focused_area;
    if (lost)
        focus->focused = focus->enlarged = 0;
    drawing.focus = NULL;
    return lost;
}

bool pane(rect *area) {
    const pane_focus *const focus = drawing.focus;
    const bool has_room = area->h >= LEAST_PANE_HEIGHT && area->w > 0;
    if (++drawing.offered != focus->focused)
        return has_room && !focus->enlarged && !drawing.covered;
    if (focus->enlarged || !has_room) {
        drawing.covered = true;
        *area = drawing.whole;
        canvas_blank(*area);
        clicks_cover(*area);
    }
    drawing.focused_area = *area;
    return true;
}

bool chart_pane(rect *area, int least_height) {
    if (!drawing.focus->first_chart)
        drawing.focus->first_chart = drawing.offered + 1;
    if (area->h < least_height)
        area->h = 0;
    return pane(area);
}

bool pane_has_focus(rect frame) {
    const rect area = drawing.focused_area;
    return drawing.focus && area.h && frame.x == area.x && frame.y == area.y && frame.w == area.w;
}

bool pane_is_enlarged(void) {
    return drawing.focus && drawing.covered;
}

bool pane_in_focus_is_drawn(void) {
    return !drawing.focus || !drawing.focus->focused || drawing.offered == drawing.focus->focused;
}
