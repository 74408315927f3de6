/* Charts over the cycles: their series and axes, drawn in braille or ASCII, and written as figures. */
#ifndef RETECS_TUI_WIDGETS_CHART_H
#define RETECS_TUI_WIDGETS_CHART_H

#include "engine/metrics.h"
#include "explorer/model.h"
#include "report/plot.h"
#include "tui/canvas.h"
#include "tui/theme.h"

enum { MOST_SERIES = 20 };

typedef struct {
    short_text name;
    plot_style style;
    role colour;
    char mark;               /* ends the line, so that colour is not its only sign; 0 for none */
    size_t count;            /* of values, from the first cycle on */
    double *values;          /* NaN is a gap */
    double *upper;           /* if not NULL, the series is the band from `values` up to this */
    const recipe *described; /* if not NULL, an exported figure adds what run this is to the name */
} series;

typedef struct {
    char title[128];
    const char *quantity; /* what the y axis measures; a fixed axis is kept under this name */
    value_kind kind;
    const char *origin;  /* if not NULL, the values are distances above and below the thing of this name */
    bool ends_at_cursor; /* later values are not drawn */
    series lines[MOST_SERIES];
    size_t count;

    double *storage;
    size_t cycles;
} chart;

/* The title starts as the quantity, which must outlive the chart. False if out of memory, with nothing to free. */
bool chart_begin(chart *self, const explorer_model *model, const char *quantity, value_kind kind);
/* A chart of a metric's moving means. */
bool chart_begin_metric(chart *self, const explorer_model *model, const metric *which);
void chart_free(chart *self);

/* Each adds a series like `line`, and returns it. The values start as gaps, for the caller to fill. */
series *chart_add(chart *self, series line);
series *chart_add_band(chart *self, series line);
/* Its values are a metric: dots as it is, a line as its moving mean. */
series *chart_add_metric(chart *self, series line, const metric *which, const cycle_score *cycles);

void chart_smooth(const chart *self, double *values, size_t count);
/* How many values a moving mean spans. */
size_t chart_mean_span(const chart *self);

time_window cycles_in_sight(const explorer_model *model, bool ends_at_cursor);

/* In, out, or for a direction of 0 to all cycles. `ends_at_cursor` is that of the chart that the user sees. */
void charts_zoom(explorer_model *model, int direction, bool ends_at_cursor);
/* Fixes the y axes as they were last drawn, or lets them fit again. */
void charts_toggle_fixed(explorer_model *model);

/* With fewer rows, a chart cannot be read, and is not drawn. */
enum { AXIS_WIDTH = TICK_WIDTH + 1, LEAST_CHART_ROWS = 4 };

/* Where the cycles lie on the screen. */
typedef struct {
    rect area;
    time_window window;
} time_axis;

/* Draws the y axis, the series and their marks, with a cursor at this cycle. */
time_axis chart_draw(const chart *self, const explorer_model *model, rect area);
/* Labels the cycles on the line below a plot, and says there if it is zoomed or fixed. */
void chart_draw_cycles(const explorer_model *model, time_axis axis);
/* Makes a click go to the cycle under it. */
void jump_on_click(time_axis axis);

/* Between these two, draw the screen. The second writes the picture, and its numbers as CSV beside it. */
void chart_export_begin(void);
bool chart_export_end(const char *path, const char *title, retecs_error *error);

#endif
