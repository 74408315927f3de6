/* The built-in agents, and what they share. */
#ifndef RETECS_AGENTS_AGENTS_H
#define RETECS_AGENTS_AGENTS_H

#include <retecs/describe.h>

#include "base/base.h"
#include "engine/explain/explanation.h"

extern const retecs_described_agent network_agent, tableau_agent, ranker_agent, ucb_agent,
    frrmab_agent;
extern const retecs_described_agent sorting_agent, weighting_agent, random_agent, oracle_agent;

typedef struct {
    retecs_described_agent described;
    const char *policy; /* NULL for that of the settings */
} formula_agent;

extern const formula_agent own_formula_agent, quickest_agent, lastfail_agent,
    lastfail_per_time_agent, decay_agent, rocket_agent;

/* The bandits share this setting. */
#define CONFIDENCE_SETTING                                                                         \
    {                                                                                              \
        "confidence", RETECS_SETTING_NUMBER, .initial = "0.3", .low = 0, .high = 1e6,              \
                                             .help = "C, the weight of the exploration bonus",     \
                                             .effect = RETECS_MORE_EXPLORATION                     \
    }

void add_sized_column(retecs_panel *panel, retecs_cell_kind kind, const char *heading, int width);
void explore_uniformly(const retecs_scene *scene, retecs_random *random, double *priority,
                       uint8_t *explored);
/* Credit and bonus, for an agent whose explanation has those two parts. */
extern const retecs_panel_type bandit_panel;

#endif
