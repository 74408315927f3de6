/* What all kinds of figure share: the SVG's opening, its labels, lines and markers, and the pair of
 * files that a figure is written as. */
#ifndef RETECS_REPORT_FIGURE_PARTS_H
#define RETECS_REPORT_FIGURE_PARTS_H

#include "base/number.h"
#include "report/picture.h"

#define AXIS_COLOUR "#333"
#define GRID_COLOUR "#e4e4e4"
/* The dashes of an unbroken line. */
#define SOLID "none"

/* A label's y is its baseline. That lies this far below what the label is centred on. */
enum { BASELINE_DROP = 4 };

void svg_open(FILE *out, double width, double height, const char *title);
void svg_close(FILE *out);

/* Writes a text. `anchor` is start, middle or end. `attributes` is empty, or starts with a space.
 */
void svg_styled_label(FILE *out, double x, double y, const char *anchor, const char *attributes,
                      const char *text);
void svg_label(FILE *out, double x, double y, const char *anchor, const char *text);
/* Writes a bold text that starts at x. */
void svg_bold_label(FILE *out, double x, double y, const char *text);
/* Writes a text that reads upward, and is centred on y. */
void svg_upward_label(FILE *out, double x, double y, const char *text);
/* Estimates how wide a label will be. */
double svg_label_width(const char *text);
/* Formats a multiple of `step` with the decimals that the step needs, and at least one. */
short_text svg_tick_text(double value, double step);

void svg_segment(FILE *out, double x0, double y0, double x1, double y1, const char *colour,
                 double width, const char *dashes);
/* Draws a thin, unbroken segment. */
void svg_rule(FILE *out, double x0, double y0, double x1, double y1, const char *colour);

/* Series differ in dashes and marker as well as in colour, so that print keeps them apart. `style`
 * is below MOST_FIGURE_SERIES. */
const char *svg_series_colour(size_t style);
const char *svg_series_dashes(size_t style);
void svg_marker(FILE *out, double x, double y, size_t style);

typedef void figure_writer(FILE *picture_out, FILE *numbers_out, const void *drawn);

/* Writes a picture, which stands alone, and NAME.csv with its numbers. A path without a picture's
 * ending gets .svg. */
bool figure_write_pair(const char *path, figure_writer *write_both, const void *drawn,
                       retecs_error *error);
/* Writes a comma, and then the number if it is finite. */
void write_next_number(FILE *out, double value);

#endif
