/* Figures as SVG that stands by itself, so that it can be cut out of the page. Series differ in
 * marker and dash as well as in colour, for print. */
#ifndef RETECS_REPORT_FIGURE_SVG_H
#define RETECS_REPORT_FIGURE_SVG_H

#include <stdio.h>

#include "report/figure.h"

void figure_write_svg(FILE *out, const figure *drawn);
void intervals_write_svg(FILE *out, const interval_figure *drawn);

/* A path without a picture's ending gets .svg. */
bool figure_write_files(const char *path, const figure *drawn, retecs_error *error);
bool intervals_write_files(const char *path, const interval_figure *drawn, retecs_error *error);

#endif
