/* One cycle: its phases, its tests, the budget, and the score so far. */
#include "tui/view.h"
#include "tui/widgets/budget_bar.h"
#include "tui/widgets/changes.h"
#include "tui/widgets/phase.h"
#include "tui/widgets/running_chart.h"
#include "tui/widgets/test_table.h"
#include "tui/widgets/verdicts.h"
#include "tui/widgets/why.h"

enum { WIDTH_FOR_PANE = 116, LEAST_TESTS = 3, LEAST_CHART = 7 };

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    const int height = area.h;
    draw_phase(model, cut_top(&area, phase_height(model, area)));
    rect changes = cut_top(&area, model->history->changes != NULL);
    /* A small cycle leaves its spare lines to the chart; short of room, the tests matter more. */
    const int bars = (int)MIN(model_settings(model)->workers, (size_t)MAX(height / 5, 1));
    const int spare = area.h - bars - (int)MIN(MAX(model->history->widest, 16) + TABLE_FRAME, 9999);
    const int wanted = MAX(MAX(LEAST_CHART, height * 3 / 10), spare);
    const bool both_fit = area.h - bars - wanted >= (int)MIN(model->history->widest, LEAST_TESTS) + TABLE_FRAME;
    rect chart_area = cut_bottom(&area, both_fit ? wanted : 0);
    draw_budget_bars(model, cut_bottom(&area, bars));
    const bool with_why = area.w >= WIDTH_FOR_PANE;
    rect why = cut_right(&area, with_why ? CLAMP(area.w * 3 / 10, 40, 60) : 0);
    rect summary = cut_bottom(&why, why.h >= 26 ? 7 : 0);
    if (pane(&area)) draw_test_table(model, list, area, !with_why || pane_is_enlarged());
    if (chart_pane(&chart_area, LEAST_CHART)) draw_running_chart(model, chart_area);
    if (pane(&why)) draw_why_pane(model, why);
    if (pane(&summary)) draw_test_summary(model, summary);
    /* Its one line is no pane, but with the focus it becomes the whole list. */
    if (model->history->changes && (pane(&changes) || !pane_is_enlarged()))
        draw_changes_of_cycle(model, model->at.cycle, changes);
}

const view cycle_view = {
    .name = "cycle",
    .title = "Cycle",
    .draw = draw,
    .key_bar = {PRESS_RIGHT, '.', ' ', 'e', '/', 'r', 'o', 'F', 'z', 'm', 'w'},
    .shows_phase = true,
};
