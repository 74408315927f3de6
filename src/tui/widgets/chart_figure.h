/* A chart as a figure for a paper. */
#ifndef RETECS_TUI_WIDGETS_CHART_FIGURE_H
#define RETECS_TUI_WIDGETS_CHART_FIGURE_H

#include "tui/widgets/chart.h"

/* Offers the chart for export, unless it is empty, and writes it if it is chosen. */
void chart_offer_figure(const chart *self, const explorer_model *model, rect area);

#endif
