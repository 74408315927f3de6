/* Figures as SVG that stands by itself, so that it can be cut out of the page. Series differ in marker and dash as
 * well as in colour, for print. */
#ifndef RETECS_REPORT_FIGURE_SVG_H
#define RETECS_REPORT_FIGURE_SVG_H

#include <stdio.h>

#include "report/figure.h"
#include "study/statistics.h"

void figure_write_svg(FILE *out, const figure *drawn);
/* A line for each name, with a dot and an interval. */
void intervals_write_svg(FILE *out, const char *const *names, const estimate *means, size_t lines, const char *caption);

#endif
