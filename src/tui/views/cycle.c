/* One cycle: its phases, its tests, the budget, and the score so far. */
#include "tui/view.h"
#include "tui/widgets/budget_bar.h"
#include "tui/widgets/changes.h"
#include "tui/widgets/phase.h"
#include "tui/widgets/running_chart.h"
#include "tui/widgets/test_table.h"
#include "tui/widgets/verdicts.h"
#include "tui/widgets/why.h"

enum { WIDTH_FOR_WHY = 116, LEAST_WHY_WIDTH = 40, MOST_WHY_WIDTH = 60 };

enum {
    HEIGHT_FOR_EXTRAS = 27,
    HEIGHT_FOR_SUMMARY = 26,
    SUMMARY_HEIGHT = 7,
    LEAST_TABLE_HEIGHT = 9,
    USUAL_TABLE_HEIGHT = 20,
    MOST_TESTS = 9999
};

/* A low screen does without bars, since the cut-off's line says enough. It still gets them if there
 * are several workers, or in the schedule phase. */
static int budget_bar_count(const explorer_model *model, int height) {
    const size_t workers = model_settings(model)->workers;
    if (height < HEIGHT_FOR_EXTRAS && workers == 1 && model->at.phase != PHASE_SCHEDULE)
        return 0;
    const size_t most = (size_t)MAX(height / 5, 1);
    return (int)MIN(workers, most);
}

/* A small cycle leaves its spare lines to the chart. Short of room, the tests matter more. */
static int chart_height(const explorer_model *model, int view_height, int room) {
    const int whole_table = (int)MIN(model->history->widest, MOST_TESTS) + TABLE_FRAME;
    const int usual = view_height < HEIGHT_FOR_EXTRAS ? LEAST_RUNNING_CHART : view_height / 3;
    const int spare = room - MAX(whole_table, USUAL_TABLE_HEIGHT);
    const int wanted = MAX(usual, spare);
    if (room - wanted < MIN(whole_table, LEAST_TABLE_HEIGHT))
        return 0;
    return wanted;
}

static int why_width(int view_width) {
    if (view_width < WIDTH_FOR_WHY)
        return 0;
    return CLAMP(view_width * 3 / 10, LEAST_WHY_WIDTH, MOST_WHY_WIDTH);
}

/* A low screen gives a line of the table to the reason only once the user has picked a test, or if
 * there are lines to spare. */
static bool has_line_for_reason(const explorer_model *model, int view_height, int table_height) {
    if (view_height >= HEIGHT_FOR_EXTRAS || model->test != NO_NAME)
        return true;
    return model->history->widest + TABLE_FRAME <= (size_t)table_height;
}

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    const int height = area.h;
    draw_phase(model, cut_top(&area, phase_height(model, area)));
    const int changes_height = model->history->changes ? 1 : 0;
    rect changes = cut_top(&area, changes_height);
    const int bars = budget_bar_count(model, height);
    rect chart_area = cut_bottom(&area, chart_height(model, height, area.h - bars));
    draw_budget_bars(model, cut_bottom(&area, bars));

    rect why = cut_right(&area, why_width(area.w));
    const int summary_height = why.h >= HEIGHT_FOR_SUMMARY ? SUMMARY_HEIGHT : 0;
    rect summary = cut_bottom(&why, summary_height);
    const bool with_reason = why.w == 0 && has_line_for_reason(model, height, area.h);

    if (pane(&area))
        draw_test_table(model, list, area, pane_is_enlarged() || with_reason);
    if (chart_pane(&chart_area, LEAST_RUNNING_CHART))
        draw_running_chart(model, chart_area);
    if (pane(&why))
        draw_why_pane(model, why);
    if (pane(&summary))
        draw_test_summary(model, summary);

    if (!model->history->changes)
        return;
    /* The line of changed files is too low for a pane, so it is drawn unless an enlarged pane
     * covers it. With the focus it grows into the whole list. */
    const bool has_focus = pane(&changes);
    if (has_focus || !pane_is_enlarged())
        draw_changes_of_cycle(model, model->at.cycle, changes);
}

const view cycle_view = {
    .name = "cycle",
    .title = "Cycle",
    .draw = draw,
    .key_bar = {PRESS_RIGHT, ' ', '.', 'y'},
    .shows_phase = true,
};
