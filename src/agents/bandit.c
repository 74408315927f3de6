#include "agents/bandit.h"

#include <math.h>

#include "base/base.h"
#include "engine/settings/values.h"

double bandit_first_bonus(double confidence, double total_plays) {
    return confidence * sqrt(2 * log(1 + total_plays));
}

static void add_arm(retecs_panel *panel, const void *agent, const retecs_question *question,
                    size_t row, double highest_priority) {
    const retecs_scene *const scene = question->scene;
    retecs_explanation explanation = {0};
    scene->settings->agent->explain(agent, scene, row, &explanation);
    const double credit = explanation.parts[0].value;
    const double bonus = explanation.parts[1].value;

    retecs_panel_test(panel, row);
    retecs_panel_number(panel, credit);
    retecs_panel_number(panel, bonus);
    retecs_panel_stack(panel, credit, question->policy[row], highest_priority);
}

static void fill_arms(const void *agent, const retecs_question *question, retecs_panel *panel) {
    double highest_priority = 0;
    for (size_t row = 0; row < question->scene->count; row++)
        highest_priority = MAX(highest_priority, question->policy[row]);

    /* A text has its {placeholders} filled in only if it comes with numbers. */
    retecs_panel_title(panel, "Credit {part} and bonus {rest}", RETECS_NUMBERS(0));
    retecs_panel_column(panel, RETECS_CELL_TEST, "test");
    retecs_panel_column(panel, RETECS_CELL_NUMBER, "credit");
    retecs_panel_column(panel, RETECS_CELL_NUMBER, "bonus");
    for (size_t place = 0; place < question->shown_count; place++) {
        if (retecs_panel_row(panel))
            add_arm(panel, agent, question, question->shown[place], highest_priority);
    }
}

const retecs_panel_type bandit_panel = {.fill = fill_arms};
