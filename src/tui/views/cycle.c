/* One cycle: its phases, its tests, the budget, and the score so far. */
#include "tui/view.h"
#include "tui/widgets/budget_bar.h"
#include "tui/widgets/changes.h"
#include "tui/widgets/phase.h"
#include "tui/widgets/running_chart.h"
#include "tui/widgets/test_table.h"
#include "tui/widgets/verdicts.h"
#include "tui/widgets/why.h"

enum {
    WIDTH_FOR_PANE = 116,
    HEIGHT_FOR_EXTRAS = 27,
    LEAST_TABLE = 9,
    USUAL_TABLE = 20,
    MOST_TESTS = 9999
};

/* On a low screen the cut-off's line says enough, except of several workers, or while the schedule
 * is the subject. */
static int budget_bar_count(const explorer_model *model, int height) {
    const size_t workers = model_settings(model)->workers;
    if (height < HEIGHT_FOR_EXTRAS && workers == 1 && model->at.phase != PHASE_SCHEDULE)
        return 0;
    return (int)MIN(workers, (size_t)MAX(height / 5, 1));
}

/* A small cycle leaves its spare lines to the chart. Short of room, the tests matter more. */
static int chart_height(const explorer_model *model, int view_height, int room) {
    const int whole_table = (int)MIN(model->history->widest, MOST_TESTS) + TABLE_FRAME;
    const int usual = view_height < HEIGHT_FOR_EXTRAS ? LEAST_RUNNING_CHART : view_height / 3;
    const int wanted = MAX(usual, room - MAX(whole_table, USUAL_TABLE));
    return room - wanted >= MIN(whole_table, LEAST_TABLE) ? wanted : 0;
}

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    const int height = area.h;
    draw_phase(model, cut_top(&area, phase_height(model, area)));
    rect changes = cut_top(&area, model->history->changes != NULL);
    const int bars = budget_bar_count(model, height);
    rect chart_area = cut_bottom(&area, chart_height(model, height, area.h - bars));
    draw_budget_bars(model, cut_bottom(&area, bars));
    const bool with_why = area.w >= WIDTH_FOR_PANE;
    rect why = cut_right(&area, with_why ? CLAMP(area.w * 3 / 10, 40, 60) : 0);
    rect summary = cut_bottom(&why, why.h >= 26 ? 7 : 0);
    /* A low screen gives a line to the reason once the user has picked a test, or if there are
     * lines to spare. */
    const bool wants_reason = model->test != NO_NAME || height >= HEIGHT_FOR_EXTRAS ||
                              model->history->widest + TABLE_FRAME <= (size_t)area.h;
    if (pane(&area))
        draw_test_table(model, list, area, pane_is_enlarged() || (wants_reason && !with_why));
    if (chart_pane(&chart_area, LEAST_RUNNING_CHART))
        draw_running_chart(model, chart_area);
    if (pane(&why))
        draw_why_pane(model, why);
    if (pane(&summary))
        draw_test_summary(model, summary);
    /* Its one line is no pane, but with the focus it becomes the whole list. */
    if (model->history->changes && (pane(&changes) || !pane_is_enlarged()))
        draw_changes_of_cycle(model, model->at.cycle, changes);
}

const view cycle_view = {
    .name = "cycle",
    .title = "Cycle",
    .draw = draw,
    .key_bar = {PRESS_RIGHT, ' ', '.', 'y'},
    .shows_phase = true,
};
