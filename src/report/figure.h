/* What a figure shows, and the range of its axis, whatever it is drawn on. */
#ifndef RETECS_REPORT_FIGURE_H
#define RETECS_REPORT_FIGURE_H

#include <stdio.h>

#include "study/statistics.h"

enum { MOST_FIGURE_SERIES = 10 };

typedef enum {
    FIGURE_CURVE /* over cycles, with trend lines */,
    FIGURE_BARS,
    FIGURE_POINTS,
    FIGURE_LINES /* a spread is a band */
} figure_kind;

typedef struct {
    const char *name;
    size_t colour; /* the same agent has the same one in every figure */
    const double *values;
    const double *spread;              /* half an interval for each point; may be NULL */
    bool dots;                         /* in place of a line, for FIGURE_LINES */
    char own_colour[sizeof "#rrggbb"]; /* if not empty, `colour` chooses only the dashes */
} figure_series;

typedef struct {
    figure_kind kind;
    const char *title, *x_label, *y_label;
    size_t points;
    const double *ticks; /* each point's label, evenly spaced; NULL counts from 1 */
    figure_series series[MOST_FIGURE_SERIES];
    size_t count;
    size_t skipped; /* points before the first, where they are counted */
    bool
        to_scale; /* the ticks are times, which rise from above 0, and are placed by their values */
    bool of_shares; /* the axis stays within 0 and 1, wherever intervals reach */
    size_t rival; /* unless 0, the gap between this series and the first is shaded, in the colour of
                     the higher */
} figure;

/* A line for each name, with a dot and an interval. An estimate of no values is a bar alone. */
typedef struct {
    const char *title, *axis;
    const char *const *names;
    const estimate *values;
    size_t count;
    bool of_differences; /* 0 is in sight, and marked */
} interval_figure;

/* A range of round numbers that holds a figure's values, and the step between its ticks. */
void figure_range(const figure *drawn, double *low, double *high, double *step);
void round_range(double *low, double *high, double *step);

/* False if out of memory. */
bool figure_write_text(FILE *out, const figure *drawn, bool ascii);

#endif
