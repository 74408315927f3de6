/* The panel of both bandits: each test's credit and bonus, which are the two parts of its explanation. */
#include "agents/agents.h"
#include "engine/settings.h"

static void fill_arms(const void *agent, const retecs_question *question, retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    double highest = 0;
    for (size_t row = 0; row < scene->count; row++) highest = MAX(highest, question->policy[row]);
    retecs_panel_title(panel, "Credit {part} and bonus {rest}", RETECS_NUMBERS(0));
    retecs_panel_column(panel, RETECS_CELL_TEST, "test");
    retecs_panel_column(panel, RETECS_CELL_NUMBER, "credit");
    retecs_panel_column(panel, RETECS_CELL_NUMBER, "bonus");
    for (size_t place = 0; place < question->shown_count; place++) {
        if (!retecs_panel_row(panel)) continue;
        const size_t row = question->shown[place];
        retecs_explanation arm = {0};
        scene->settings->agent->explain(agent, scene, row, &arm);
        retecs_panel_test(panel, row);
        retecs_panel_number(panel, arm.parts[0].value);
        retecs_panel_number(panel, arm.parts[1].value);
        retecs_panel_stack(panel, arm.parts[0].value, question->policy[row], highest);
    }
}

const retecs_panel_type bandit_panel = {.fill = fill_arms};
