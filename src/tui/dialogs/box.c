#include "tui/dialogs/box.h"

#include "tui/widgets/widgets.h"

enum { LINES_ABOVE_VIEW = 2, MARGIN = 2, LEAST_WIDTH_BESIDE = 16 };

static void clear_around(rect area, rect screen) {
    if (area.x - screen.x >= LEAST_WIDTH_BESIDE) {
        canvas_blank((rect){area.x - MARGIN, area.y, area.w + 2 * MARGIN, area.h});
        return;
    }

    /* Too little of the view would show beside the dialog, and perhaps above and below it. */
    rect view_area = screen;
    cut_top(&view_area, LINES_ABOVE_VIEW);
    if (2 * area.h > view_area.h)
        canvas_blank(view_area);
    canvas_blank((rect){screen.x, area.y, screen.w, area.h});
}

rect dialog_place(rect screen, int width, int height) {
    rect below_first_line = screen;
    cut_top(&below_first_line, 1);
    const rect area = centred(below_first_line, width, height);
    clear_around(area, screen);
    clicks_cover(area);
    return area;
}

rect dialog_frame(rect screen, int width, int height, const char *title, const char *keys) {
    rect inside = draw_box(dialog_place(screen, width, height + 2), title);
    put_at_end(bottom_edge(inside), KEY, keys);
    cut_left(&inside, 1);
    cut_right(&inside, 1);
    return inside;
}
