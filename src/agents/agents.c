#include "agents/agents.h"

#include "engine/settings/settings.h"

/* ---- The list of built-in agents, and the helpers that they share. */

static const retecs_agent_type *const agents[] = {&network_agent.type,
                                                  &tableau_agent.type,
                                                  &ranker_agent.type,
                                                  &ucb_agent.type,
                                                  &frrmab_agent.type,
                                                  &sorting_agent.type,
                                                  &weighting_agent.type,
                                                  &random_agent.type,
                                                  &oracle_agent.type,
                                                  &own_formula_agent.described.type,
                                                  &quickest_agent.described.type,
                                                  &lastfail_agent.described.type,
                                                  &lastfail_per_time_agent.described.type,
                                                  &decay_agent.described.type,
                                                  &rocket_agent.described.type};

DEFINE_NAME_LIST(agent_name_at, agents, ->name)

const retecs_agent_type *agent_type_at(size_t index) {
    return index < COUNT_OF(agents) ? agents[index] : NULL;
}

const retecs_agent_type *agent_in_settings_order(size_t index) {
    /* Columns and the ids of grids depend on this order. Other agents' settings follow. */
    static const retecs_agent_type *const first[] = {&tableau_agent.type, &network_agent.type,
                                                     &ucb_agent.type, &frrmab_agent.type};
    return index < COUNT_OF(first) ? first[index] : agent_type_at(index - COUNT_OF(first));
}

void add_sized_column(retecs_panel *panel, retecs_cell_kind kind, const char *heading, int width) {
    retecs_panel_column(panel, kind, heading);
    retecs_panel_width(panel, width);
}

void explore_uniformly(const retecs_scene *scene, retecs_random *random, double *priority,
                       uint8_t *explored) {
    for (size_t row = 0; row < scene->count; row++) {
        priority[row] = retecs_random_uniform(random);
        explored[row] = RETECS_RANDOM_PICK;
    }
}

/* ---- The panel of both bandits: each test's credit and bonus, which are the two parts of its
 * explanation. */

static void fill_arms(const void *agent, const retecs_question *question, retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    double highest = 0;
    for (size_t row = 0; row < scene->count; row++)
        highest = MAX(highest, question->policy[row]);
    retecs_panel_title(panel, "Credit {part} and bonus {rest}", RETECS_NUMBERS(0));
    retecs_panel_column(panel, RETECS_CELL_TEST, "test");
    retecs_panel_column(panel, RETECS_CELL_NUMBER, "credit");
    retecs_panel_column(panel, RETECS_CELL_NUMBER, "bonus");
    for (size_t place = 0; place < question->shown_count; place++) {
        if (!retecs_panel_row(panel))
            continue;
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
