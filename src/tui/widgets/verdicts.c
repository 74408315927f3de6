#include "tui/widgets/verdicts.h"

#include "tui/widgets/widgets.h"

enum { MOST_CELLS = 1024 };

void draw_verdicts(const explorer_model *model, time_axis axis, uint32_t test, size_t *counts) {
    const int width = MIN(axis.area.w, MOST_CELLS);
    int worst[MOST_CELLS] = {0};
    const size_t horizon = width > 0 ? model_horizon(model, PHASE_EXECUTE) : 0;
    size_t row = model->first_row[test];
    for (size_t index = 0; index < horizon; index++) {
        for (; row < model->history->start[index + 1]; row = model->next_row[row]) {
            const row_status became = ledger_status(model, model->current, row);
            counts[became]++;
            if (index < axis.window.first || index >= axis.window.first + axis.window.count)
                continue;
            int first;
            int end;
            window_columns(axis.window, width, index, &first, &end);
            for (int column = first; column < end; column++)
                worst[column] = MAX(worst[column], status_gravity(became));
        }
    }
    pen at = pen_in(axis.area);
    for (int column = 0; column < width; column++)
        put_gravity(&at, worst[column]);
    jump_on_click(axis);
}

void draw_test_summary(const explorer_model *model, rect area) {
    const uint32_t test = model_selected_test(model);
    const rect inside = draw_pane(area, "This test, over all cycles");
    if (test == NO_NAME)
        return;
    size_t counts[STATUS_COUNT] = {0};
    rect rest = inside;
    draw_verdicts(model, (time_axis){cut_top(&rest, 1), {0, model->history->cycles}}, test, counts);
    for (row_status which = 0; which < STATUS_COUNT; which++) {
        const status_look shown = look_of_status(which);
        pen at = {rest, 0, (int)which};
        say(&at, counts[which] ? shown.style : DIM, "%s %s", shown.glyph, shown.word);
        put_right(&at, TEXT, 16 - at.x, short_format("%zu", counts[which]).text);
    }
    put_at_end(bottom_edge(inside), DIM, " Enter opens it ");
}
