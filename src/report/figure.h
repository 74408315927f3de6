/* What a figure of series shows, and the range of its axis, whatever it is drawn on. */
#ifndef RETECS_REPORT_FIGURE_H
#define RETECS_REPORT_FIGURE_H

#include "study/statistics.h"

enum { MOST_FIGURE_SERIES = 10 };

typedef enum {
    FIGURE_CURVE,  /* faint lines over the cycles, each with its trend line */
    FIGURE_BARS,   /* at each point, a bar for each series */
    FIGURE_POINTS, /* markers joined by lines; a spread is an error bar */
    FIGURE_LINES,  /* lines or dots; a spread is a band */
} figure_kind;

typedef struct {
    const char *name;
    /* Chooses its colour, dashes and marker. An agent has the same one in every figure. */
    size_t colour;
    const double *values;
    const double *spread;              /* half an interval for each point; may be NULL */
    bool dots;                         /* in place of a line, for FIGURE_LINES */
    char own_colour[sizeof "#rrggbb"]; /* if not empty, `colour` chooses only the dashes */
} figure_series;

typedef struct {
    figure_kind kind;
    const char *title, *x_label, *y_label;
    size_t points;
    /* Each point's label on the x axis. If it is NULL, the points are numbered from 1. */
    const double *ticks;
    figure_series series[MOST_FIGURE_SERIES];
    size_t count; /* of the series */
    /* Where the points are numbered, this many come before the first that is shown. */
    size_t skipped;
    /* The ticks are times, which rise from above 0, and the points are placed by them. Otherwise
     * the points are evenly spaced. */
    bool to_scale;
    /* The values are shares, so intervals do not stretch the axis beyond 0 and 1. */
    bool of_shares;
    /* Unless it is 0, the gap between this series and the first is shaded, in the colour of
     * whichever is higher. */
    size_t rival;
} figure;

/* An axis whose ends are multiples of the step between its ticks. */
typedef struct {
    double low, high, step;
} figure_axis;

/* Returns an axis of round numbers that holds the range. An empty range is taken to be 0. */
figure_axis figure_axis_around(double low, double high);
/* Returns the axis that holds a figure's values and their intervals. */
figure_axis figure_y_axis(const figure *drawn);

#endif
