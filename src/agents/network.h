/* The network agent's state, and the questions that can be put to it. It is a neural network from
 * states to priorities, trained on a replay memory. network_agent.c has the learning. */
#ifndef RETECS_AGENTS_NETWORK_H
#define RETECS_AGENTS_NETWORK_H

#include "agents/replay.h"

/* The indices of its settings. */
enum {
    NETWORK_HIDDEN,
    NETWORK_NOISE,
    NETWORK_MEMORY,
    NETWORK_BATCH,
    NETWORK_MINIBATCH,
    NETWORK_LEARNING_RATE,
    NETWORK_L2,
    NETWORK_BIASES,
    NETWORK_RANDOM_CYCLES,
    NETWORK_FIRST_PASSES,
    NETWORK_TRAIN_EVERY,
    NETWORK_REPLAY
};

/* Saved agents hold these numbers. */
typedef enum {
    NETWORK_UNTRAINED,
    /* Its first training could take several passes, but on rows that all had the same reward. It
     * starts afresh as soon as a batch holds another. */
    NETWORK_SAW_ONE_REWARD,
    NETWORK_TRAINED
} network_progress;

typedef struct {
    mlp *net;
    replay_memory memory;
    network_progress progress;
    double only_reward; /* the one reward of NETWORK_SAW_ONE_REWARD */
    double loss;        /* of the latest pass; negative before the first */

    /* The batch that is being learned: its places in the memory, and copies of what is there. */
    uint32_t *places;
    packed_state *inputs;
    float *features, *targets;
} network_learner;

const mlp *network_mlp(const void *agent);
/* Computes the network's output, from 0 to 1, for each of the scene's rows. */
void network_policy(const void *agent, const retecs_scene *scene, double *priority);
/* Computes the output for one of the scene's rows. */
double network_output(const network_learner *self, const retecs_scene *scene, size_t row);
/* Computes every unit's value for one of the scene's rows, as mlp_activations does. */
void network_activations(const void *agent, const retecs_scene *scene, size_t row, double *values);
/* Marks the hidden units that no state in memory activates, and returns how many they are. Units
 * are numbered as in mlp_activations. While the memory is empty, none counts as dead. */
size_t network_dead_units(const void *agent, bool *dead);
/* Adds each row's state and reward to the replay memory. */
void network_remember(network_learner *self, const retecs_scene *scene, const double *rewards);

/* The standard deviation of this cycle's exploration noise. */
double network_noise(const retecs_scene *scene);
/* Whether the agent trains at the end of this cycle. */
bool network_trains_in(const network_learner *self, const retecs_scene *scene);
/* How many rows a training draws from the memory as it is. */
size_t network_batch_size(const network_learner *self, const retecs_settings *settings);

/* How the explorer and the diagnosis reach network_mlp, network_activations and network_dead_units,
 * through the agent's traits. */
typedef struct network_access {
    const mlp *(*net)(const void *agent);
    void (*activations)(const void *agent, const retecs_scene *scene, size_t row, double *values);
    size_t (*dead_units)(const void *agent, bool *dead);
} network_access;

#endif
