#include "tui/dialogs/box.h"

#include "tui/widgets/widgets.h"

rect dialog_frame(rect screen, int width, int height, const char *title, const char *keys) {
    cut_top(&screen, 1);
    const rect area = centred(screen, width, height + 2);
    canvas_blank(area);
    clicks_cover(area);
    rect inside = draw_box(area, "%s", title);
    put_at_end(box_bottom(inside), KEY, keys);
    cut_left(&inside, 1);
    cut_right(&inside, 1);
    return inside;
}
