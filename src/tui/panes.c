#include "tui/panes.h"

enum { LEAST_PANE_HEIGHT = 3 };

/* This describes the view that is being drawn. Curses has only one screen, so it is global. */
static struct {
    pane_focus *focus; /* NULL outside a view */
    rect whole, focused_area;
    size_t offered; /* the number of panes so far */
    bool covered;   /* an enlarged pane covers the view */
} drawing;

void panes_begin(pane_focus *focus, rect whole) {
    drawing.focus = focus;
    drawing.whole = whole;
    drawing.focused_area = (rect){0};
    drawing.offered = 0;
    drawing.covered = false;
    focus->first_chart = 0;
}

bool panes_end(void) {
    pane_focus *const focus = drawing.focus;
    focus->count = drawing.offered;
    focus->area = drawing.focused_area;
    drawing.focus = NULL;

    const bool focus_is_lost = focus->focused > focus->count;
    if (focus_is_lost) {
        focus->focused = 0;
        focus->enlarged = false;
    }
    return focus_is_lost;
}

bool pane(rect *area) {
    const pane_focus *const focus = drawing.focus;
    const bool has_room = area->h >= LEAST_PANE_HEIGHT && area->w > 0;
    drawing.offered++;
    if (drawing.offered != focus->focused)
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
    if (!drawing.focus || !area.h)
        return false;
    return frame.x == area.x && frame.y == area.y && frame.w == area.w;
}

bool pane_is_enlarged(void) {
    return drawing.focus && drawing.covered;
}

bool pane_in_focus_is_drawn(void) {
    if (!drawing.focus || !drawing.focus->focused)
        return true;
    return drawing.offered == drawing.focus->focused;
}
