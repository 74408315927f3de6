#include "tui/views/views.h"
#include "tui/widgets/panes.h"

enum { WIDTH_FOR_PANE = 116 };

void draw_cycle_view(app *self, rect area) {
    const int height = area.h;
    draw_phase(self, cut_top(&area, height >= 20 ? 3 : 1));
    /* A small cycle leaves its spare lines to the chart. */
    const int bars = (int)MIN(self->run->scene.settings->workers, (size_t)MAX(height / 5, 1));
    const int spare = area.h - bars - (int)MIN(MAX(self->history->widest, 16) + 4, 9999);
    draw_running_chart(self, cut_bottom(&area, MAX(height < 20 ? 5 : height * 3 / 10, spare)));
    draw_budget_bars(self, cut_bottom(&area, bars));
    const bool with_pane = area.w >= WIDTH_FOR_PANE;
    if (with_pane) {
        rect side = cut_right(&area, CLAMP(area.w * 3 / 10, 40, 60));
        if (side.h >= 26) draw_test_summary(self, cut_bottom(&side, 7));
        draw_why_pane(self, side);
    }
    draw_test_table(self, area, !with_pane);
}
