#include "tui/widgets/wires.h"

#include <math.h>
#include <stdlib.h>

#include "report/plot.h"

/* Only braille can draw a slope. Each cell has 2 × 4 dots, and one colour. */
enum { DOTS_ACROSS = 2, DOTS_DOWN = 4, DASH = 7, DASH_GAP = 2 };

static const double THICK_FROM = 0.45;

typedef struct {
    uint8_t dots;
    const wire *owner;
} wire_cell;

static role colour_of(const wire *drawn) {
    if (drawn->strength == 0)
        return BORDER;
    return drawn->strength > 0 ? POSITIVE : NEGATIVE;
}

static void set_dot(wire_cell *cells, rect area, const wire *drawn, int x, int y) {
    if (x >= area.w * DOTS_ACROSS || y >= area.h * DOTS_DOWN)
        return;
    wire_cell *const cell = &cells[y / DOTS_DOWN * area.w + x / DOTS_ACROSS];
    if (!cell->owner)
        cell->owner = drawn;
    /* A wire of the other sign passes beneath, so that no dot has the wrong colour. */
    if (colour_of(cell->owner) == colour_of(drawn))
        cell->dots |= braille_bit(x, y);
}

/* A wire leaves and arrives level, so that it is plain which lines it joins. */
static void lay_wire(wire_cell *cells, rect area, const wire *drawn) {
    const int width = area.w * DOTS_ACROSS;
    const int drop = (drawn->to - drawn->from) * DOTS_DOWN;
    const int steps = width + 2 * abs(drop);
    int length = 0;
    int last_x = -1;
    int last_y = -1;
    for (int step = 0; step <= steps; step++) {
        const double share = (double)step / steps;
        const int x = (int)lround(share * (width - 1));
        const int y =
            drawn->from * DOTS_DOWN + 1 + (int)lround(drop * share * share * (3 - 2 * share));
        if (x == last_x && y == last_y)
            continue;
        const bool is_steep = x == last_x;
        last_x = x;
        last_y = y;
        if (drawn->strength == 0 && length++ % 2)
            continue;
        if (drawn->strength < 0 && length++ % (DASH + DASH_GAP) >= DASH)
            continue;
        set_dot(cells, area, drawn, x, y);
        if (fabs(drawn->strength) >= THICK_FROM)
            set_dot(cells, area, drawn, x + is_steep, y + !is_steep);
    }
}

static short_text glyph_of(const wire_cell *cell) {
    if (canvas_is_ascii() && cell->owner->strength == 0)
        return short_format(".");
    if (canvas_is_ascii())
        return short_format("%s", cell->owner->strength > 0 ? "+" : "-");
    return braille_glyph(cell->dots);
}

void draw_wires(rect area, const wire *wires, size_t count) {
    if (area.w < 1 || area.h < 1)
        return;
    wire_cell *const cells = allocate((size_t)area.w * (size_t)area.h, sizeof *cells, NULL);
    if (!cells)
        return;
    for (size_t i = 0; i < count; i++)
        lay_wire(cells, area, &wires[i]);
    for (int row = 0; row < area.h; row++) {
        for (int column = 0; column < area.w; column++) {
            const wire_cell *const cell = &cells[row * area.w + column];
            pen at = {area, column, row};
            if (cell->dots)
                put(&at, colour_of(cell->owner), glyph_of(cell).text);
        }
    }
    free(cells);
}
