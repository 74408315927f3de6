/* One cycle: its phases, its tests, the budget, and the score so far. */
#include "tui/view.h"
#include "tui/widgets/budget_bar.h"
#include "tui/widgets/phase.h"
#include "tui/widgets/running_chart.h"
#include "tui/widgets/test_table.h"
#include "tui/widgets/verdicts.h"
#include "tui/widgets/why.h"

enum { WIDTH_FOR_PANE = 116, LEAST_TESTS = 5 };

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    const int height = area.h;
    const int words = phase_height(model, area);
    draw_phase(model, cut_top(&area, words));
    /* A small cycle leaves its spare lines to the chart. */
    const int bars = (int)MIN(model_settings(model)->workers, (size_t)MAX(height / 5, 1));
    const int spare = area.h - bars - (int)MIN(MAX(model->history->widest, 16) + TABLE_FRAME, 9999);
    const int chart_height = MAX(height < 24 ? 5 : height * 3 / 10, spare);
    /* Where a worked update leaves too little for both, the tests matter more. */
    if (words == 1 || area.h - bars - chart_height >= (int)MIN(model->history->widest, LEAST_TESTS) + TABLE_FRAME)
        draw_running_chart(model, cut_bottom(&area, chart_height));
    draw_budget_bars(model, cut_bottom(&area, bars));
    const bool with_pane = area.w >= WIDTH_FOR_PANE;
    if (with_pane) {
        rect side = cut_right(&area, CLAMP(area.w * 3 / 10, 40, 60));
        if (side.h >= 26) draw_test_summary(model, cut_bottom(&side, 7));
        draw_why_pane(model, side);
    }
    draw_test_table(model, list, area, !with_pane);
}

const view cycle_view = {
    .name = "cycle",
    .title = "Cycle",
    .draw = draw,
    .key_bar = {PRESS_RIGHT, '.', ' ', 'e', '/', 'r', 'o', 'F', 'z', 'm', 'w'},
    .shows_phase = true,
};
