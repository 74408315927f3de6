#include "tui/widgets/verdicts.h"

#include "tui/widgets/widgets.h"

enum { MOST_CELLS = 1024, COUNTS_WIDTH = 16 };

/* Raises the columns of the cycle at `index` to this gravity, if that cycle is in sight. */
static void raise_gravity(int *gravities, int width, time_window window, size_t index,
                          int gravity) {
    if (index < window.first || index >= window.first + window.count)
        return;
    int first;
    int end;
    window_columns(window, width, index, &first, &end);
    for (int column = first; column < end; column++)
        gravities[column] = MAX(gravities[column], gravity);
}

void draw_verdicts(const explorer_model *model, time_axis axis, uint32_t test, size_t *counts) {
    const int width = MIN(axis.area.w, MOST_CELLS);
    const size_t horizon = width > 0 ? model_horizon(model, PHASE_EXECUTE) : 0;
    int gravities[MOST_CELLS] = {0};
    size_t row = model->first_row[test];
    for (size_t index = 0; index < horizon; index++) {
        const size_t cycle_end = model->history->start[index + 1];
        while (row < cycle_end) {
            const row_status status = ledger_status(model, model->shown_run, row);
            counts[status]++;
            raise_gravity(gravities, width, axis.window, index, status_gravity(status));
            row = model->next_row[row];
        }
    }

    pen at = pen_in(axis.area);
    for (int column = 0; column < width; column++)
        put_gravity(&at, gravities[column]);
    jump_on_click(axis);
}

static void draw_counts(const size_t *counts, rect area) {
    pen at = pen_in(area);
    for (row_status status = 0; status < STATUS_COUNT; status++) {
        const status_look label = look_of_status(status);
        const role style = counts[status] ? label.style : DIM;
        say(&at, style, "%s %s", label.glyph, label.word);
        put_right(&at, TEXT, COUNTS_WIDTH - at.x, short_format("%zu", counts[status]).text);
        next_line(&at);
    }
}

void draw_test_summary(const explorer_model *model, rect area) {
    const uint32_t test = model_selected_test(model);
    const rect inside = draw_pane(area, "This test, over all cycles");
    if (test == NO_NAME)
        return;

    rect rest = inside;
    const rect strip = cut_top(&rest, 1);
    const time_axis all_cycles = {.area = strip, .window = {.count = model->history->cycles}};
    size_t counts[STATUS_COUNT] = {0};
    draw_verdicts(model, all_cycles, test, counts);
    draw_counts(counts, rest);
    put_at_end(bottom_edge(inside), DIM, " Enter opens it ");
}
