/* What all kinds of figure share: the SVG's opening, its labels, and the pair of files that a
 * figure is written as. */
#ifndef RETECS_REPORT_FIGURE_PARTS_H
#define RETECS_REPORT_FIGURE_PARTS_H

#include "report/picture.h"

void svg_open(FILE *out, double width, double height, const char *title);
/* `anchor` is start, middle or end. `attributes` is empty, or starts with a space. */
void svg_label(FILE *out, double x, double y, const char *anchor, const char *attributes,
               const char *text);
/* About how wide the label will be. */
double svg_label_width(const char *text);

typedef void figure_writer(FILE *picture_out, FILE *numbers_out, const void *drawn);

/* Writes a picture, which stands alone, and NAME.csv with its numbers. A path without a picture's
 * ending gets .svg. */
bool figure_write_pair(const char *path, figure_writer *write_both, const void *drawn,
                       retecs_error *error);
/* A comma, and then the number if it is finite. */
void write_next_number(FILE *out, double value);

#endif
