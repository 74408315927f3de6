/* Solid shapes on a grid of cells: areas in eighths of a cell, and unbroken lines over them. */
#ifndef RETECS_TUI_WIDGETS_SHAPES_H
#define RETECS_TUI_WIDGETS_SHAPES_H

#include "tui/canvas.h"

/* Soft and faint paint are both tints. Where there are no tints, soft paint is solid and faint
 * paint is a shade. */
typedef enum { NO_PAINT, SOLID_PAINT, SOFT_PAINT, FAINT_PAINT } paint_strength;

typedef struct {
    uint8_t colour;   /* a role */
    uint8_t strength; /* a paint_strength */
} paint;

/* A part of a line, or a sign, which takes a whole cell. */
typedef struct {
    char glyph[4];
    uint8_t colour;
    uint8_t eighth; /* the eighth of the cell in which its value lies */
} stroke;

typedef struct {
    int width, height; /* in cells */
    double low, high;  /* the values of the lower and the upper edge */
    paint *eighths;    /* each column from the bottom up */
    stroke *strokes;   /* each line from the top down */
} shapes;

/* Makes an empty grid. False if it has no cells or memory runs out; free it in either case. */
bool shapes_init(shapes *grid, int width, int height, double low, double high);
void shapes_free(shapes *grid);

/* Paints a column between two values. However close they are, some paint shows, unless they are
 * equal. Where faint paints of two colours overlap, they are grey. */
void shapes_fill(shapes *grid, int column, double from, double to, paint fill);
/* Lays a line through a value for each column; NaN is a gap. Where colours cannot tell lines apart,
 * it carries `mark`. */
void shapes_line(shapes *grid, const double *values, role colour, bool bold, char mark);
/* Puts a glyph into the cell that holds the value, unless that is NaN. */
void shapes_sign(shapes *grid, int column, double value, role colour, const char *glyph);
/* The sign of a single value. */
const char *dot_glyph(void);
/* The line of cells that holds a value, counted from the top. */
int shapes_row(const shapes *grid, double value);

/* Draws the grid. The empty cells of the column `cursor` get a dotted line. */
void shapes_draw(const shapes *grid, rect area, int cursor);
/* Draws one full cell of paint, as for a legend. */
void draw_swatch(pen *at, paint fill);

#endif
