/* A figure in a terminal. Without colour, each line is lettered with its series' initial. */
#ifndef RETECS_REPORT_FIGURE_TEXT_H
#define RETECS_REPORT_FIGURE_TEXT_H

#include <stdio.h>

#include "report/figure.h"

/* False if out of memory. */
bool figure_write_text(FILE *out, const figure *drawn, bool ascii);

#endif
