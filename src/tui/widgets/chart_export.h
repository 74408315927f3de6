/* The largest chart on the screen, as a figure for a paper. */
#ifndef RETECS_TUI_WIDGETS_CHART_EXPORT_H
#define RETECS_TUI_WIDGETS_CHART_EXPORT_H

#include "tui/canvas.h"
#include "tui/widgets/chart_axes.h"

/* Between these two, draw the screen. The second writes STEM.svg and STEM.csv. */
void chart_export_begin(void);
bool chart_export_end(const char *stem, const char *title, retecs_error *error);
/* For chart_draw. It does nothing outside an export. */
void chart_export_offer(const chart *drawn, const explorer_model *model, time_window window, rect area);

#endif
