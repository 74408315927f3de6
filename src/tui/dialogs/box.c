#include "tui/dialogs/box.h"

#include "tui/widgets/widgets.h"

enum { LINES_ABOVE_VIEW = 2, LEAST_BESIDE = 16 };

rect dialog_place(rect screen, int width, int height) {
    rect view = screen;
    cut_top(&screen, 1);
    const rect area = centred(screen, width, height);
    rect cleared = {area.x - 2, area.y, area.w + 4, area.h};
    if (area.x - screen.x < LEAST_BESIDE) {
        cleared = (rect){screen.x, area.y, screen.w, area.h};
        cut_top(&view, LINES_ABOVE_VIEW);
        if (2 * area.h > view.h)
            canvas_blank(view);
    }
    canvas_blank(cleared);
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
