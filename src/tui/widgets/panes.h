/* The larger parts of views. Each draws itself into an area. */
#ifndef RETECS_TUI_WIDGETS_PANES_H
#define RETECS_TUI_WIDGETS_PANES_H

#include "tui/app.h"

/* The tests of this cycle. With `with_reason`, its lower edge says why the selected one got its priority. */
void draw_test_table(app *self, rect area, bool with_reason);
/* A bar for each worker. */
void draw_budget_bars(app *self, rect area);
void draw_running_chart(app *self, rect area);
/* The phases on one line, and below them what just happened. */
void draw_phase(app *self, rect area);
void draw_why_pane(app *self, rect area);
/* The gist of that pane, on one line. */
void draw_why_line(const app *self, pen *at);
/* The selected test's verdicts over all cycles. */
void draw_test_summary(app *self, rect area);
void draw_what_if(app *self, rect area);
void draw_policy_map(app *self, rect area);

/* Says in `area` why there is no selected row, and returns true, if there is none. */
bool draw_absence(const app *self, rect area);

#endif
