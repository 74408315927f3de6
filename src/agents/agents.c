#include "agents/agents.h"

#include "engine/settings/settings.h"

static const retecs_agent_type *const agents[] = {
    &network_agent.type,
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
    &rocket_agent.described.type,
};

DEFINE_NAME_LIST(agent_name_at, agents, ->name)

const retecs_agent_type *agent_type_at(size_t index) {
    return index < COUNT_OF(agents) ? agents[index] : NULL;
}

const retecs_agent_type *agent_in_settings_order(size_t index) {
    /* The order of the outputs' columns and the ids of grids depend on these coming first. */
    static const retecs_agent_type *const leading[] = {&tableau_agent.type, &network_agent.type,
                                                       &ucb_agent.type, &frrmab_agent.type};
    if (index < COUNT_OF(leading))
        return leading[index];
    return agent_type_at(index - COUNT_OF(leading));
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
