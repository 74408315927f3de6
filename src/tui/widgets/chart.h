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
    SHAPE_TINT, /* the same in a tint, which lines can cross */
    SHAPE_BARS, /* for values that jump: solid as far as all the cycles of a column reach, tinted as
                   far as any does */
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
    const run_recipe
        *described; /* if not NULL, an exported figure adds what run this is to the name */
} series;

typedef struct {
    char title[128];
    const char *quantity; /* what the y axis measures; a fixed axis is kept under this name */
    value_kind kind;
    const char
        *origin; /* if not NULL, the values are distances above and below the thing of this name */
    role below_zero;     /* the colour of areas and bars there; TEXT keeps their own */
    bool centred;        /* 0 is in the middle of the y axis */
    double reach;        /* if above 0, how far a centred axis goes, whatever the values */
    const series *rival; /* if not NULL, a figure shades the last series' lead over this one */
    bool ends_at_cursor; /* later values are not drawn */
    series lines[MOST_SERIES];
    size_t count;

    double *storage;
    size_t cycles;
} chart;

/* The title starts as the quantity, which must outlive the chart. False if out of memory, with
 * nothing to free. */
bool chart_begin(chart *self, const explorer_model *model, const char *quantity, value_kind kind);
/* A chart of a metric's moving means. */
bool chart_begin_metric(chart *self, const explorer_model *model, const metric *which);
void chart_free(chart *self);

/* Each adds a series like `line`, and returns it. The values start as gaps, for the caller to fill.
 */
series *chart_add(chart *self, series line);
series *chart_add_band(chart *self, series line);
/* Its values are a metric: dots as it is, a line as its moving mean. */
series *chart_add_metric(chart *self, series line, const metric *which, const cycle_score *cycles);

void chart_smooth(const chart *self, double *values, size_t count);
/* How many values a moving mean spans. */
size_t chart_mean_span(const chart *self);

time_window cycles_in_sight(const explorer_model *model, bool ends_at_cursor);
/* The series cut to that window: its first value is that of the window's first cycle. */
series series_in_sight(const chart *self, const explorer_model *model, size_t index);
/* Whether a line, or dots, are drawn on the screen. */
bool chart_has_lines(const chart *self);
/* Fitted to what is in sight, unless the axes are fixed. */
y_axis chart_y_axis(const chart *self, const explorer_model *model, int rows);

/* In, out, or for a direction of 0 to all cycles. `ends_at_cursor` is that of the chart that the
 * user sees. */
void charts_zoom(explorer_model *model, int direction, bool ends_at_cursor);
/* Fixes the y axes as they were last drawn, or lets them fit again. */
void charts_toggle_fixed(explorer_model *model);

#endif
