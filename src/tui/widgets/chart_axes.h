/* The part of a chart that is in sight, as the user has zoomed it and fixed its y axis. */
#ifndef RETECS_TUI_WIDGETS_CHART_AXES_H
#define RETECS_TUI_WIDGETS_CHART_AXES_H

#include "tui/widgets/chart.h"

time_window cycles_in_sight(const explorer_model *model, bool ends_at_cursor);
/* The series cut to the window: its first value is that of the window's first cycle. */
series series_in_sight(const chart *self, const explorer_model *model, size_t index);
/* Fitted to what is in sight, unless the axes are fixed. */
y_axis chart_y_axis(const chart *self, const explorer_model *model, int rows);

/* In, out, or for a direction of 0 to all cycles. `ends_at_cursor` is that of the chart that the user sees. */
void charts_zoom(explorer_model *model, int direction, bool ends_at_cursor);
/* Fixes the y axes as they were last drawn, or lets them fit again. */
void charts_toggle_fixed(explorer_model *model);

#endif
