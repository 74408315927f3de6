#include "tui/rect.h"

rect cut_top(rect *from, int height) {
    const rect piece = {from->x, from->y, from->w, CLAMP(height, 0, from->h)};
    from->y += piece.h;
    from->h -= piece.h;
    return piece;
}

rect cut_bottom(rect *from, int height) {
    height = CLAMP(height, 0, from->h);
    from->h -= height;
    return (rect){from->x, from->y + from->h, from->w, height};
}

rect cut_left(rect *from, int width) {
    const rect piece = {from->x, from->y, CLAMP(width, 0, from->w), from->h};
    from->x += piece.w;
    from->w -= piece.w;
    return piece;
}

rect cut_right(rect *from, int width) {
    width = CLAMP(width, 0, from->w);
    from->w -= width;
    return (rect){from->x + from->w, from->y, width, from->h};
}

rect centred(rect within, int width, int height) {
    rect middle = {.w = MIN(width, within.w), .h = MIN(height, within.h)};
    middle.x = within.x + (within.w - middle.w) / 2;
    middle.y = within.y + (within.h - middle.h) / 2;
    return middle;
}

bool rect_holds(rect area, int x, int y) {
    return x >= area.x && x < area.x + area.w && y >= area.y && y < area.y + area.h;
}
