/* A figure of estimates: a line for each name, with a dot for the mean and a bar for its interval.
 */
#ifndef RETECS_REPORT_INTERVAL_FIGURE_H
#define RETECS_REPORT_INTERVAL_FIGURE_H

#include <stdio.h>

#include "study/statistics.h"

typedef struct {
    const char *title;
    const char *axis; /* the label below it */
    const char *const *names;
    const estimate *values; /* one whose count is 0 is drawn as a bar without a dot */
    size_t count;
    bool of_differences; /* 0 is in sight, and marked */
} interval_figure;

/* Writes SVG that stands by itself, so that it can be cut out of a page. */
void intervals_write_svg(FILE *out, const interval_figure *drawn);
/* Writes the picture, and its numbers as CSV beside it. A path without a picture's ending gets
 * .svg. */
bool intervals_write_files(const char *path, const interval_figure *drawn, retecs_error *error);

#endif
