#include "tui/widgets/shapes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tui/widgets/widgets.h"

enum { EIGHTHS = 8, MARK_GAP = 12 };

bool shapes_init(shapes *grid, int width, int height, double low, double high) {
    *grid = (shapes){width, height, low, high, NULL, NULL};
    if (width < 1 || height < 1)
        return false;
    const size_t cells = (size_t)width * (size_t)height;
    grid->eighths = allocate(cells * EIGHTHS, sizeof *grid->eighths, NULL);
    grid->strokes = allocate(cells, sizeof *grid->strokes, NULL);
    return grid->eighths && grid->strokes;
}

void shapes_free(shapes *grid) {
    free(grid->eighths);
    free(grid->strokes);
}

static paint *column_of(const shapes *grid, int column) {
    return grid->eighths + (size_t)column * (size_t)grid->height * EIGHTHS;
}

static stroke *stroke_at(const shapes *grid, int column, int row) {
    return &grid->strokes[row * grid->width + column];
}

static int eighths_below(const shapes *grid, double value) {
    return (int)lround(share_between(value, grid->low, grid->high) * grid->height * EIGHTHS);
}

void shapes_fill(shapes *grid, int column, double from, double to, paint with) {
    if (isnan(from) || isnan(to) || from == to)
        return;
    const int start = eighths_below(grid, from);
    int end = eighths_below(grid, to);
    if (end == start)
        end = CLAMP(start + (to > from ? 1 : -1), 0, grid->height * EIGHTHS);
    for (int eighth = MIN(start, end); eighth < MAX(start, end); eighth++) {
        paint *const place = &column_of(grid, column)[eighth];
        const bool overlaps = with.strength == FAINT_PAINT && place->strength == FAINT_PAINT &&
                              place->colour != with.colour;
        *place = overlaps ? (paint){TEXT, FAINT_PAINT} : with;
    }
}

int shapes_row(const shapes *grid, double value) {
    const int from_bottom = (int)(share_between(value, grid->low, grid->high) * grid->height);
    return MAX(grid->height - 1 - from_bottom, 0);
}

static void set_stroke(shapes *grid, int column, int row, role colour, const char *glyph) {
    stroke *const cell = stroke_at(grid, column, row);
    snprintf(cell->glyph, sizeof cell->glyph, "%s", glyph);
    cell->colour = (uint8_t)colour;
    cell->eighth = EIGHTHS / 2;
}

/* A line runs through the middle of its cell, wherever in it the value lies. The cell takes the
 * paint that is at the value itself, so that an area never seems to reach above a line that it is
 * below, or the other way round. */
static void note_value(shapes *grid, int column, double value) {
    const int eighths = grid->height * EIGHTHS;
    const int eighth =
        MIN((int)(share_between(value, grid->low, grid->high) * eighths), eighths - 1);
    stroke_at(grid, column, shapes_row(grid, value))->eighth = (uint8_t)(eighth % EIGHTHS);
}

void shapes_sign(shapes *grid, int column, double value, role colour, const char *glyph) {
    if (!isnan(value))
        set_stroke(grid, column, shapes_row(grid, value), colour, glyph);
}

const char *dot_glyph(void) {
    return canvas_is_ascii() ? "." : "·";
}

/* The glyph in `row` of a line that enters its column in one row and leaves it in another. */
static const char *line_glyph(int enters, int leaves, int row, bool bold) {
    const bool rises = leaves < enters;
    if (enters == leaves)
        return bold ? "━" : "─";
    if (row == enters && rises)
        return bold ? "┛" : "╯";
    if (row == enters)
        return bold ? "┓" : "╮";
    if (row == leaves && rises)
        return bold ? "┏" : "╭";
    if (row == leaves)
        return bold ? "┗" : "╰";
    return bold ? "┃" : "│";
}

void shapes_line(shapes *grid, const double *values, role colour, bool bold, char mark) {
    const char letter[] = {mark, '\0'};
    const bool lettered = mark && (!ink_has_colours() || canvas_is_ascii());
    for (int column = 0; column < grid->width; column++) {
        if (isnan(values[column]))
            continue;
        const int leaves = shapes_row(grid, values[column]);
        const bool goes_on = column > 0 && !isnan(values[column - 1]);
        const int enters = goes_on ? shapes_row(grid, values[column - 1]) : leaves;
        for (int row = MIN(enters, leaves); row <= MAX(enters, leaves); row++)
            set_stroke(grid, column, row, colour, line_glyph(enters, leaves, row, bold));
        /* Lines that run together put their marks in different columns. */
        if (lettered && (column + 5 * (int)colour) % MARK_GAP == 0)
            set_stroke(grid, column, leaves, colour, letter);
        note_value(grid, column, values[column]);
    }
}

static bool has_tint(paint with) {
    return with.strength != SOLID_PAINT && !canvas_is_ascii() &&
           ink_tint(with.colour) != UNSET_COLOUR;
}

static bool is_shade(paint with) {
    return with.strength == FAINT_PAINT && !has_tint(with);
}

static bool same_paint(paint one, paint other) {
    return one.colour == other.colour && one.strength == other.strength;
}

static look look_of(paint with) {
    look shown = ink_of(TEXT);
    shown.fg = (short)(has_tint(with) ? ink_tint(with.colour) : ink_of(with.colour).fg);
    shown.style = 0;
    return shown;
}

/* The cell's background takes the colour too, since a font's block may leave a seam. A faint tint
 * keeps the glyph of a shade, which then shows only in a screenshot as text. */
void draw_swatch(pen *at, paint with) {
    look shown = look_of(with);
    if (!is_shade(with) && !canvas_is_ascii() && shown.fg != TERMINAL_COLOUR)
        shown.bg = shown.fg;
    put_in(at, shown, with.strength == FAINT_PAINT ? "░" : "█");
}

static const char *rising_block(int eighths) {
    static const char *const blocks[EIGHTHS + 1] = {" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    return blocks[eighths];
}

/* Blocks grow only from below. So the cell takes the paint, and the block is drawn in the colour of
 * what is below. */
static void draw_hanging(pen *at, paint with, int eighths, short below) {
    look shown = look_of(with);
    if (canvas_is_ascii()) {
        put_in(at, shown, eighths > EIGHTHS / 2 ? "█" : "▀");
        return;
    }
    shown.bg = below;
    if (eighths == 1 || eighths == EIGHTHS / 2) { /* these two have blocks of their own */
        put_in(at, shown, eighths == 1 ? "▔" : "▀");
        return;
    }
    shown.style = STYLE_REVERSE;
    put_in(at, shown, rising_block(EIGHTHS - eighths));
}

static void draw_two_paints(pen *at, paint lower, paint upper, int lower_eighths) {
    look shown = look_of(lower);
    const short upper_colour = look_of(upper).fg;
    if (is_shade(lower) || is_shade(upper) || canvas_is_ascii() || shown.fg == upper_colour) {
        draw_swatch(at, lower_eighths >= EIGHTHS / 2 ? lower : upper);
    } else if (upper_colour ==
               TERMINAL_COLOUR) { /* as a background, that would be the terminal's other colour */
        draw_hanging(at, upper, EIGHTHS - lower_eighths, shown.fg);
    } else {
        shown.bg = upper_colour;
        put_in(at, shown, rising_block(lower_eighths));
    }
}

/* A cell has one glyph and two colours, so it shows its painted part in at most two paints. */
static void draw_painted(pen *at, const paint *cell, int first, int end) {
    const paint middle = cell[(first + end) / 2];
    int same = first;
    while (same < end && same_paint(cell[same], cell[first]))
        same++;
    if (end - first == EIGHTHS && same == end) {
        draw_swatch(at, middle);
    } else if (end - first == EIGHTHS) {
        draw_two_paints(at, cell[0], cell[EIGHTHS - 1], same);
    } else if (is_shade(middle) && end - first >= EIGHTHS / 2) {
        put_in(at, look_of(middle), "░");
    } else if (first == 0) {
        put_in(at, look_of(middle), rising_block(end));
    } else if (end == EIGHTHS) {
        draw_hanging(at, middle, EIGHTHS - first, ink_of(TEXT).bg);
    } else {
        put_in(at, look_of(middle), "━");
    }
}

static void draw_stroke(pen *at, const stroke *drawn, paint behind) {
    look shown = ink_of(drawn->colour);
    if (behind.strength != NO_PAINT && has_tint(behind)) {
        shown.fg = ink_on_tint(drawn->colour);
        shown.bg = ink_tint(behind.colour);
    }
    if (behind.strength == SOLID_PAINT) { /* such as the arrow on a bar that goes beyond the axis */
        shown = look_of(behind);
        shown.style = STYLE_REVERSE;
    }
    put_in(at, shown, drawn->glyph);
}

void shapes_draw(const shapes *grid, rect area, int cursor) {
    for (int row = 0; row < grid->height; row++) {
        for (int column = 0; column < grid->width; column++) {
            const paint *const cell =
                column_of(grid, column) + (ptrdiff_t)(grid->height - 1 - row) * EIGHTHS;
            const stroke *const over = stroke_at(grid, column, row);
            int first = 0;
            int end = EIGHTHS;
            while (first < end && cell[first].strength == NO_PAINT)
                first++;
            while (first < end && cell[end - 1].strength == NO_PAINT)
                end--;
            /* A shade has no eighths, so its thin edges are left off. */
            const bool goes_on_below =
                row + 1 < grid->height && first == 0 && cell[-1].strength != NO_PAINT;
            const bool goes_on_above =
                row > 0 && end == EIGHTHS && cell[EIGHTHS].strength != NO_PAINT;
            if (first < end && end - first < EIGHTHS / 2 && is_shade(cell[first]) &&
                (goes_on_below || goes_on_above))
                end = first;
            pen at = {area, column, row};
            if (over->glyph[0]) {
                draw_stroke(&at, over, cell[over->eighth]);
            } else if (first < end) {
                draw_painted(&at, cell, first, end);
            } else if (column == cursor) {
                put(&at, BORDER, "┊");
            }
        }
    }
}
