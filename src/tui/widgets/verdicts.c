#include "tui/widgets/verdicts.h"

#include "report/plot.h"
#include "tui/widgets/widgets.h"

enum { MOST_CELLS = 1024 };

void draw_verdicts(const explorer_model *model, rect area, uint32_t test, size_t *counts) {
    const plot grid = {.width = MIN(area.w, MOST_CELLS), .points = model->history->cycles};
    int worst[MOST_CELLS] = {0};
    for (size_t index = 0; index < model_horizon(model, PHASE_EXECUTE) && area.w > 0; index++) {
        const size_t stop = model->history->start[index + 1];
        for (size_t row = model->history->start[index];
             (row = history_find_row(model->history, test, row, stop)) < stop; row++) {
            const fate became = ledger_fate(model, model->current, row);
            counts[became]++;
            const int first = plot_column(&grid, index),
                      end = CLAMP(plot_column(&grid, index + 1), first + 1, grid.width);
            for (int column = first; column < end; column++) worst[column] = MAX(worst[column], fate_gravity(became));
        }
    }
    pen at = pen_in(area);
    for (int column = 0; column < grid.width; column++)
        put(&at, look_of_gravity(worst[column]).style, look_of_gravity(worst[column]).glyph);
    on_click(area, click_cycle, 1, model->history->cycles - 1);
}

void draw_test_summary(const explorer_model *model, rect area) {
    const uint32_t test = model_selected_test(model);
    const rect inside = draw_box(area, "This test, over all cycles");
    if (test == NO_NAME) return;
    size_t counts[FATE_COUNT] = {0};
    rect rest = inside;
    draw_verdicts(model, cut_top(&rest, 1), test, counts);
    for (fate which = 0; which < FATE_COUNT; which++) {
        const fate_look shown = look_of_fate(which);
        pen at = {rest, 0, (int)which};
        say(&at, shown.style, " %s %-8s%6zu", shown.glyph, shown.word, counts[which]);
    }
    put_at_end(box_bottom(inside), DIM, " Enter opens it ");
}
