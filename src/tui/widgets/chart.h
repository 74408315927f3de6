/* Charts over the cycles: their series, and the part of them that is in sight. */
#ifndef RETECS_TUI_WIDGETS_CHART_H
#define RETECS_TUI_WIDGETS_CHART_H

#include "engine/metrics.h"
#include "explorer/model.h"
#include "report/plot.h"
#include "tui/canvas.h"
#include "tui/theme.h"

enum { MOST_SERIES = 20 };

typedef enum {
    SHAPE_LINE,
    SHAPE_BOLD_LINE,
    SHAPE_AREA, /* from 0 to the value */
    SHAPE_TINT, /* an area in a tint, which lines can cross */
    /* Bars are for values that jump. A bar is solid as far as all the cycles of its column reach,
     * and tinted as far as any does. */
    SHAPE_BARS,
    SHAPE_DOTS
} series_shape;

typedef struct {
    short_text name;
    series_shape shape;
    role colour;
    char mark;           /* ends the line, so that colour is not its only sign; 0 for none */
    bool only_in_figure; /* the screen has no room or no need for it */
    size_t count;        /* of values, from the first cycle on */
    double *values;      /* NaN is a gap */
    double *upper;       /* if not NULL, the series is the band from `values` up to this */
    /* If this is not NULL, an exported figure adds a description of this run to the name. */
    const run_recipe *recipe;
} series;

typedef struct {
    char title[128];
    const char *quantity; /* what the y axis measures; a fixed axis is kept under this name */
    value_kind kind;
    /* If this is not NULL, the values are distances above and below the thing of this name. */
    const char *origin;
    role below_zero;     /* the colour of areas and bars below 0; TEXT keeps their own */
    bool centred;        /* 0 is in the middle of the y axis */
    double reach;        /* if above 0, how far a centred axis goes, whatever the values */
    const series *rival; /* if not NULL, a figure shades the last series' lead over this one */
    bool ends_at_cursor; /* later values are not drawn */
    series series[MOST_SERIES];
    size_t count;

    double *storage;
    size_t cycles;
} chart;

/* Starts a chart without series. Its title is at first the quantity, which must outlive the chart.
 * False if out of memory, and then there is nothing to free. */
bool chart_begin(chart *self, const explorer_model *model, const char *quantity, value_kind kind);
/* Starts a chart of a metric's moving means. */
bool chart_begin_metric(chart *self, const explorer_model *model, const metric *charted);
void chart_free(chart *self);

/* Each adds a series like `line`, and returns it. The values start as gaps, for the caller to fill.
 * In a full chart, the new series replaces the last. */
series *chart_add(chart *self, series line);
series *chart_add_band(chart *self, series line);
/* Adds a series of a metric. Dots show each cycle's value, and other shapes the moving mean. */
series *chart_add_metric(chart *self, series line, const metric *charted,
                         const cycle_score *cycles);

/* Replaces each value by the moving mean. */
void chart_smooth(const chart *self, double *values, size_t count);
/* How many values a moving mean spans. */
size_t chart_mean_span(const chart *self);

/* The cycles that a chart shows at the current cycle and zoom. */
time_window cycles_in_sight(const explorer_model *model, bool ends_at_cursor);
/* A series cut to the cycles in sight, so that its first value is that of the first of them. */
series series_in_sight(const chart *self, const explorer_model *model, size_t index);
/* Whether a line, or dots, are drawn on the screen. */
bool chart_has_lines(const chart *self);
/* The y axis, which fits what is in sight unless the axes are fixed. */
y_axis chart_y_axis(const chart *self, const explorer_model *model, int rows);

/* Zooms all charts in (direction > 0), out (< 0), or to all cycles (0). `ends_at_cursor` is that of
 * the chart that the user sees. */
void charts_zoom(explorer_model *model, int direction, bool ends_at_cursor);
/* Fixes the y axes as they were last drawn, or lets them fit again. */
void charts_toggle_fixed(explorer_model *model);

#endif
