/* The tableau agent's settings and description. */
#include "agents/agents.h"
#include "agents/tableau.h"
#include "agents/tableau_panels.h"

static const retecs_setting own_settings[] = {
    [TABLEAU_ACTIONS] = {.name = "actions",
                         .type = RETECS_SETTING_COUNT,
                         .fixed = true,
                         .initial = "25",
                         .low = 2,
                         .high = 1000,
                         .help = "priorities to choose from"},
    [TABLEAU_EPSILON] = {.name = "epsilon",
                         .type = RETECS_SETTING_NUMBER,
                         .initial = "0.2",
                         .low = 0,
                         .high = 1,
                         .help = "the starting chance of a random action; it sinks to half of that",
                         .effect = RETECS_MORE_EXPLORATION},
};

static const retecs_reward_remark reward_remark = {
    .from = TABLEAU_START,
    .id = "start_not_optimistic",
    .claim = "the tableau's starting mean of 5 is no longer optimistic",
    .consequence = "untried actions stop looking best"};

static size_t gauges(const void *agent, const retecs_scene *scene, retecs_named_value *values) {
    values[0] = named_value("epsilon", tableau_epsilon(scene));
    values[1] = named_value("states seen", (double)tableau_states(agent));
    return 2;
}

const retecs_described_agent tableau_agent = {
    .type.name = "tableau",
    .type.summary =
        "Keeps a mean reward for each state and action, and mostly takes a best action.",
    .type.flags = RETECS_DESCRIBED | RETECS_DISCRETE_STATE,
    .type.create = tableau_create,
    .type.destroy = tableau_destroy,
    .type.policy = tableau_policy,
    .type.explore = tableau_explore,
    .type.learn = tableau_learn,
    .type.transfer = tableau_transfer,
    .type.gauges = gauges,
    .size = sizeof(retecs_described_agent),
    .settings = own_settings,
    .setting_count = COUNT_OF(own_settings),
    .panels = &tableau_panel,
    .panel_count = 1,
    .why = tableau_why,
    .tell = tableau_tell,
    .update = tableau_update,
    .reward_remark = &reward_remark,
};
