/* A neural network from states to priorities, trained on a replay memory; and what it shows of
 * itself. */
#ifndef RETECS_AGENTS_NETWORK_H
#define RETECS_AGENTS_NETWORK_H

#include <retecs/panel.h>

#include "agents/replay.h"

const mlp *network_mlp(const void *agent);
/* As mlp_activations gives them, for one of the scene's rows. */
void network_activations(const void *agent, const retecs_scene *scene, size_t row, double *values);
/* Marks the hidden units, numbered as in mlp_activations, that no state in memory activates;
 * returns how many. */
size_t network_dead_units(const void *agent, bool *dead);

/* The three functions above, as the agent's traits offer them to the explorer and the diagnosis. */
typedef struct network_access {
    const mlp *(*layers)(const void *agent);
    void (*activations)(const void *agent, const retecs_scene *scene, size_t row, double *values);
    size_t (*dead_units)(const void *agent, bool *dead);
} network_access;

enum { NETWORK_PANELS = 2 };
extern const retecs_panel_type network_panels[NETWORK_PANELS];
retecs_panel_filler network_tell;

#endif
