/* Charts over the cycles: braille, or letters and dots in ASCII. */
#ifndef RETECS_TUI_WIDGETS_CHART_H
#define RETECS_TUI_WIDGETS_CHART_H

#include "engine/metrics.h"
#include "explorer/model.h"
#include "report/plot.h"
#include "tui/canvas.h"

enum { MOST_SERIES = 20, AXIS_WIDTH = 7 };

typedef struct {
    double *values;      /* one for each cycle; NaN is a gap */
    const double *upper; /* if not NULL, the series is the band from `values` up to this */
    size_t count;
    plot_style style;
    role colour;
    char mark; /* ends the line, so that colour is not its only sign; 0 for none */
} series;

/* Later series are drawn over earlier ones. */
typedef struct {
    series lines[MOST_SERIES];
    size_t count;
    double low, high; /* always within the y axis, which grows to hold the values */

    double *storage;
    size_t cycles;
} chart;

/* False if out of memory; then there is nothing to draw or free. */
bool chart_begin(chart *self, const explorer_model *model, double low, double high);
/* Adds a series, and returns its values for the caller to fill. */
double *chart_add(chart *self, size_t count, plot_style style, role colour, char mark);
/* Adds a metric of the first `count` cycles: dots as it is, a line as its moving mean. */
double *chart_add_metric(chart *self, const metric *which, const retecs_metrics *cycles, size_t count, plot_style style,
                         role colour, char mark);
void chart_smooth(const chart *self, double *values, size_t count);
/* How many values a moving mean spans. */
size_t chart_window(const chart *self);
/* Draws the y axis and the series, with a cursor at this cycle, and frees the chart. Returns the plot's area. */
rect chart_draw(chart *self, const explorer_model *model, rect area);
/* Labels the cycles on the line below a plot. */
void chart_draw_cycles(const explorer_model *model, rect plot_area);
/* The mean of a metric over the cycles that have it. */
double metric_mean(const metric *which, const retecs_metrics *cycles, size_t count);

#endif
