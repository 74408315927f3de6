/* The built-in agents, and what they share. */
#ifndef RETECS_AGENTS_AGENTS_H
#define RETECS_AGENTS_AGENTS_H

#include <retecs/describe.h>

#include "base/base.h"
#include "engine/explain/explanation.h"

/* The agents that learn. */
extern const retecs_described_agent network_agent, tableau_agent, ranker_agent, ucb_agent,
    frrmab_agent;
/* The agents that follow a fixed rule. */
extern const retecs_described_agent sorting_agent, weighting_agent, random_agent, oracle_agent;

/* An agent whose policy is a formula. */
typedef struct {
    retecs_described_agent described;
    const char *policy; /* the formula, or NULL to use the setting `policy` */
} formula_agent;

extern const formula_agent own_formula_agent, quickest_agent, lastfail_agent,
    lastfail_per_time_agent, decay_agent, rocket_agent;

/* Adds a column of a given width to a panel's table. */
void add_sized_column(retecs_panel *panel, retecs_cell_kind kind, const char *heading, int width);
/* Replaces every priority by a uniform draw from [0, 1), and marks it as a random pick. */
void explore_uniformly(const retecs_scene *scene, retecs_random *random, double *priority,
                       uint8_t *explored);

#endif
