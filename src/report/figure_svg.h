/* A figure of series as SVG, and its numbers as CSV. */
#ifndef RETECS_REPORT_FIGURE_SVG_H
#define RETECS_REPORT_FIGURE_SVG_H

#include <stdio.h>

#include "report/figure.h"

/* Writes SVG that stands by itself, so that it can be cut out of a page. */
void figure_write_svg(FILE *out, const figure *drawn);
/* Writes the picture, and its numbers as CSV beside it. A path without a picture's ending gets
 * .svg. */
bool figure_write_files(const char *path, const figure *drawn, retecs_error *error);

#endif
