/* A bandit's arms: each test's credit and bonus. */
#include "tui/views/agent_panels.h"
#include "tui/widgets/widgets.h"

void draw_bandit_arms(const explorer_model *model, size_t *scroll, rect area) {
    const retecs_scene *const scene = &model->run->scene;
    const rect inside = draw_box(area, "Credit █ and bonus ░");
    const double *const totals = model->at.phase == PHASE_LEARN ? model->record->learned : model->record->policy;
    double highest = 1e-9;
    for (size_t row = 0; row < scene->count; row++) highest = MAX(highest, totals[row]);
    const int name_width = MAX(inside.w * 3 / 10, 12);
    pen at = pen_in(inside);
    put_left(&at, DIM, name_width, "test");
    put(&at, DIM, "  credit   bonus");
    for (size_t place = panel_first_line(scroll, inside, model->shown_count, inside.h - 1);
         place < model->shown_count && room_below(&at) > 1; place++) {
        const size_t row = model->shown[place];
        retecs_explanation parts = {0};
        scene->settings->agent->explain(model_agent(model), scene, row, &parts);
        next_line(&at);
        put_left(&at, row == model->row ? SELECTED : TEXT, name_width, model_row_name(model, row));
        on_click(just_written(&at, name_width), click_row, row, 0);
        for (size_t i = 0; i < 2; i++) put_right(&at, TEXT, 8, format_value(parts.parts[i].value).text);
        at.x++;
        const int room = MAX(room_right(&at), 0),
                  credit = (int)(room * share_between(parts.parts[0].value, 0, highest));
        repeat(&at, BAR, "█", credit);
        repeat(&at, CUTOFF, "░", (int)(room * share_between(totals[row], 0, highest)) - credit);
    }
}
