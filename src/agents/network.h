/* What the explorer shows of the network agent. */
#ifndef RETECS_AGENTS_NETWORK_H
#define RETECS_AGENTS_NETWORK_H

#include "agents/replay.h"

const mlp *network_mlp(const void *agent);
const replay_memory *network_memory(const void *agent);
mlp_input network_input(const retecs_observation *row, size_t history);
/* The deviation of this cycle's exploration noise. */
double network_noise(const retecs_scene *scene);
/* Marks the hidden units, numbered as in mlp_activations, that no state in memory activates; returns how many. */
size_t network_dead_units(const void *agent, bool *dead);

#endif
