#include "tui/widgets/wires.h"

#include <math.h>
#include <stdlib.h>

#include "report/plot.h"

/* Only braille can draw a slope. Each cell has 2 × 4 dots, and one colour. */
enum { DOTS_ACROSS = 2, DOTS_DOWN = 4 };

/* A dash and its gap are measured in dots. */
enum { DASH = 7, DASH_GAP = 2 };

/* A wire is thick from this strength on. */
static const double THICK_FROM = 0.45;

typedef struct {
    uint8_t dots;
    const wire *owner; /* the first to reach the cell, which gives it its colour */
} wire_cell;

static role colour_of(const wire *line) {
    if (line->strength == 0)
        return BORDER;
    return line->strength > 0 ? POSITIVE : NEGATIVE;
}

static void set_dot(wire_cell *cells, rect area, const wire *line, int x, int y) {
    if (x >= area.w * DOTS_ACROSS || y >= area.h * DOTS_DOWN)
        return;
    wire_cell *const cell = &cells[y / DOTS_DOWN * area.w + x / DOTS_ACROSS];
    if (!cell->owner)
        cell->owner = line;
    /* A wire of the other sign passes beneath, so that no dot has the wrong colour. */
    if (colour_of(cell->owner) == colour_of(line))
        cell->dots |= braille_bit(x, y);
}

/* Whether the wire's dot with this index is left out. A wire of 0 is dotted, and a negative one is
 * dashed. */
static bool is_gap(const wire *line, int dot) {
    if (line->strength == 0)
        return dot % 2 == 1;
    return line->strength < 0 && dot % (DASH + DASH_GAP) >= DASH;
}

/* A wire leaves and arrives level, so that it is plain which lines it joins. Its curve is the cubic
 * known as smoothstep. */
static void lay_wire(wire_cell *cells, rect area, const wire *line) {
    const int width = area.w * DOTS_ACROSS;
    const int start_y = line->from * DOTS_DOWN + 1;
    const int drop = (line->to - line->from) * DOTS_DOWN;
    const int steps = width + 2 * abs(drop);
    const bool is_thick = fabs(line->strength) >= THICK_FROM;

    int length = 0;
    int last_x = -1;
    int last_y = -1;
    for (int step = 0; step <= steps; step++) {
        const double share = (double)step / steps;
        const int x = (int)lround(share * (width - 1));
        const int y = start_y + (int)lround(drop * share * share * (3 - 2 * share));
        if (x == last_x && y == last_y)
            continue;

        if (!is_gap(line, length)) {
            const bool is_steep = x == last_x;
            set_dot(cells, area, line, x, y);
            if (is_thick && is_steep) {
                set_dot(cells, area, line, x + 1, y);
            } else if (is_thick) {
                set_dot(cells, area, line, x, y + 1);
            }
        }
        length++;
        last_x = x;
        last_y = y;
    }
}

static short_text glyph_of(const wire_cell *cell) {
    if (!canvas_is_ascii())
        return braille_glyph(cell->dots);
    if (cell->owner->strength == 0)
        return short_format(".");
    return cell->owner->strength > 0 ? short_format("+") : short_format("-");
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
