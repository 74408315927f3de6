/* A figure as plain text. There is no colour, so each line is lettered with its series' initial. */
#ifndef RETECS_REPORT_FIGURE_TEXT_H
#define RETECS_REPORT_FIGURE_TEXT_H

#include <stdio.h>

#include "report/figure.h"

/* Draws a figure in braille, or with `ascii` in full stops. False if memory runs out. */
bool figure_write_text(FILE *out, const figure *drawn, bool ascii);

#endif
