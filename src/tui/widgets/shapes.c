#include "tui/widgets/shapes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tui/widgets/widgets.h"

enum { EIGHTHS = 8, HALF_CELL = EIGHTHS / 2 };

/* A line's mark comes back every MARK_GAP columns. Each colour shifts it by MARK_SHIFT, so that
 * lines that run together put their marks in different columns. */
enum { MARK_GAP = 12, MARK_SHIFT = 5 };

/* The eighths of a cell from `first` up to `end`, counted from its bottom. */
typedef struct {
    int first, end;
} eighth_range;

bool shapes_init(shapes *grid, int width, int height, double low, double high) {
    *grid = (shapes){.width = width, .height = height, .low = low, .high = high};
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

/* The paints of a cell's eighths, from its bottom up. Rows count from the top. */
static const paint *cell_at(const shapes *grid, int column, int row) {
    const int rows_below = grid->height - 1 - row;
    return column_of(grid, column) + (ptrdiff_t)rows_below * EIGHTHS;
}

static stroke *stroke_at(const shapes *grid, int column, int row) {
    return &grid->strokes[row * grid->width + column];
}

static double share_of_height(const shapes *grid, double value) {
    return share_between(value, grid->low, grid->high);
}

static int eighths_below(const shapes *grid, double value) {
    return (int)lround(share_of_height(grid, value) * grid->height * EIGHTHS);
}

static paint painted_over(paint under, paint over) {
    const bool both_faint = under.strength == FAINT_PAINT && over.strength == FAINT_PAINT;
    if (both_faint && under.colour != over.colour)
        return (paint){TEXT, FAINT_PAINT};
    return over;
}

void shapes_fill(shapes *grid, int column, double from, double to, paint fill) {
    if (isnan(from) || isnan(to) || from == to)
        return;

    const int start = eighths_below(grid, from);
    int end = eighths_below(grid, to);
    if (end == start) {
        const int direction = to > from ? 1 : -1;
        end = CLAMP(start + direction, 0, grid->height * EIGHTHS);
    }

    paint *const eighths = column_of(grid, column);
    for (int eighth = MIN(start, end); eighth < MAX(start, end); eighth++)
        eighths[eighth] = painted_over(eighths[eighth], fill);
}

int shapes_row(const shapes *grid, double value) {
    const int from_bottom = (int)(share_of_height(grid, value) * grid->height);
    return MAX(grid->height - 1 - from_bottom, 0);
}

static void set_stroke(shapes *grid, int column, int row, role colour, const char *glyph) {
    stroke *const cell = stroke_at(grid, column, row);
    snprintf(cell->glyph, sizeof cell->glyph, "%s", glyph);
    cell->colour = (uint8_t)colour;
    cell->eighth = HALF_CELL;
}

/* A line runs through the middle of its cell, wherever in it the value lies. The cell takes the
 * paint that is at the value itself, so that an area never seems to reach above a line that it is
 * below, or the other way round. */
static void note_value(shapes *grid, int column, double value) {
    const int eighths = grid->height * EIGHTHS;
    const int from_bottom = (int)(share_of_height(grid, value) * eighths);
    stroke *const cell = stroke_at(grid, column, shapes_row(grid, value));
    cell->eighth = (uint8_t)(MIN(from_bottom, eighths - 1) % EIGHTHS);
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
        if (lettered && (column + MARK_SHIFT * (int)colour) % MARK_GAP == 0)
            set_stroke(grid, column, leaves, colour, letter);
        note_value(grid, column, values[column]);
    }
}

static bool has_tint(paint fill) {
    return fill.strength != SOLID_PAINT && !canvas_is_ascii() &&
           ink_tint(fill.colour) != UNSET_COLOUR;
}

static bool is_shade(paint fill) {
    return fill.strength == FAINT_PAINT && !has_tint(fill);
}

static bool same_paint(paint one, paint other) {
    return one.colour == other.colour && one.strength == other.strength;
}

static look look_of(paint fill) {
    look ink = ink_of(TEXT);
    ink.fg = (short)(has_tint(fill) ? ink_tint(fill.colour) : ink_of(fill.colour).fg);
    ink.style = 0;
    return ink;
}

/* The cell's background takes the colour too, since a font's block may leave a seam. A faint tint
 * keeps the glyph of a shade, which then shows only in a screenshot as text. */
void draw_swatch(pen *at, paint fill) {
    look ink = look_of(fill);
    if (!is_shade(fill) && !canvas_is_ascii() && ink.fg != TERMINAL_COLOUR)
        ink.bg = ink.fg;
    put_in(at, ink, fill.strength == FAINT_PAINT ? "░" : "█");
}

static const char *rising_block(int eighths) {
    static const char *const blocks[EIGHTHS + 1] = {" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    return blocks[eighths];
}

/* Paints the top `eighths` of a cell. Only one eighth and a half have blocks that hang from above.
 * For the others, the rest of the cell is drawn as a rising block, with the colours reversed. */
static void draw_hanging(pen *at, paint fill, int eighths, short colour_below) {
    look ink = look_of(fill);
    if (canvas_is_ascii()) {
        put_in(at, ink, eighths > HALF_CELL ? "█" : "▀");
        return;
    }

    ink.bg = colour_below;
    if (eighths == 1) {
        put_in(at, ink, "▔");
    } else if (eighths == HALF_CELL) {
        put_in(at, ink, "▀");
    } else {
        ink.style = STYLE_REVERSE;
        put_in(at, ink, rising_block(EIGHTHS - eighths));
    }
}

static void draw_two_paints(pen *at, paint lower, paint upper, int lower_eighths) {
    look ink = look_of(lower);
    const short upper_colour = look_of(upper).fg;
    const bool can_show_both =
        !is_shade(lower) && !is_shade(upper) && !canvas_is_ascii() && ink.fg != upper_colour;
    if (!can_show_both) {
        const paint larger = lower_eighths >= HALF_CELL ? lower : upper;
        draw_swatch(at, larger);
    } else if (upper_colour == TERMINAL_COLOUR) {
        /* As a background, this colour would stand for the terminal's own background. */
        draw_hanging(at, upper, EIGHTHS - lower_eighths, ink.fg);
    } else {
        ink.bg = upper_colour;
        put_in(at, ink, rising_block(lower_eighths));
    }
}

/* A cell has one glyph and two colours, so it shows only its lowest and its highest paint. */
static void draw_full_cell(pen *at, const paint *cell) {
    int lower_eighths = 1;
    while (lower_eighths < EIGHTHS && same_paint(cell[lower_eighths], cell[0]))
        lower_eighths++;
    if (lower_eighths == EIGHTHS) {
        draw_swatch(at, cell[0]);
    } else {
        draw_two_paints(at, cell[0], cell[EIGHTHS - 1], lower_eighths);
    }
}

static void draw_painted(pen *at, const paint *cell, eighth_range painted) {
    const int height = painted.end - painted.first;
    const paint middle = cell[(painted.first + painted.end) / 2];
    if (height == EIGHTHS) {
        draw_full_cell(at, cell);
    } else if (is_shade(middle) && height >= HALF_CELL) {
        put_in(at, look_of(middle), "░");
    } else if (painted.first == 0) {
        put_in(at, look_of(middle), rising_block(height));
    } else if (painted.end == EIGHTHS) {
        draw_hanging(at, middle, height, ink_of(TEXT).bg);
    } else {
        put_in(at, look_of(middle), "━");
    }
}

static void draw_stroke(pen *at, const stroke *over, paint behind) {
    look ink = ink_of(over->colour);
    if (behind.strength == SOLID_PAINT) {
        /* The glyph is cut out of the paint, as is the arrow on a bar that goes beyond the axis. */
        ink = look_of(behind);
        ink.style = STYLE_REVERSE;
    } else if (behind.strength != NO_PAINT && has_tint(behind)) {
        ink.fg = ink_on_tint(over->colour);
        ink.bg = ink_tint(behind.colour);
    }
    put_in(at, ink, over->glyph);
}

static eighth_range painted_part(const paint *cell) {
    eighth_range painted = {0, EIGHTHS};
    while (painted.first < painted.end && cell[painted.first].strength == NO_PAINT)
        painted.first++;
    while (painted.first < painted.end && cell[painted.end - 1].strength == NO_PAINT)
        painted.end--;
    return painted;
}

/* A shade has no eighths, so the thin edge of one that goes on in the next cell is left off. */
static bool is_edge_of_shade(const shapes *grid, int row, const paint *cell, eighth_range painted) {
    if (painted.end - painted.first >= HALF_CELL || !is_shade(cell[painted.first]))
        return false;
    const bool goes_on_below =
        row + 1 < grid->height && painted.first == 0 && cell[-1].strength != NO_PAINT;
    const bool goes_on_above =
        row > 0 && painted.end == EIGHTHS && cell[EIGHTHS].strength != NO_PAINT;
    return goes_on_below || goes_on_above;
}

void shapes_draw(const shapes *grid, rect area, int cursor) {
    for (int row = 0; row < grid->height; row++) {
        for (int column = 0; column < grid->width; column++) {
            const paint *const cell = cell_at(grid, column, row);
            const stroke *const over = stroke_at(grid, column, row);
            const eighth_range painted = painted_part(cell);

            pen at = {area, column, row};
            if (over->glyph[0]) {
                draw_stroke(&at, over, cell[over->eighth]);
            } else if (painted.first < painted.end && !is_edge_of_shade(grid, row, cell, painted)) {
                draw_painted(&at, cell, painted);
            } else if (column == cursor) {
                put(&at, BORDER, "┊");
            }
        }
    }
}
