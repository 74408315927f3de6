/* The replay memory: the newest (state, reward) pairs. */
#ifndef RETECS_AGENTS_REPLAY_H
#define RETECS_AGENTS_REPLAY_H

#include "agents/mlp.h"

typedef struct {
    packed_state *states;
    double *rewards;
    float *features; /* feature_count for each state */
    size_t feature_count;
    size_t capacity, count;
    size_t next; /* where the next pair goes; once full, that is the oldest */
    /* The extremes, and how many pairs hold each; 0 holders means that it must be searched for. */
    double lowest, highest;
    size_t at_lowest, at_highest;
    uint8_t *taken; /* scratch for drawing */
} replay_memory;

bool replay_init(replay_memory *memory, size_t capacity, size_t feature_count);
void replay_free(replay_memory *memory);
void replay_add(replay_memory *memory, mlp_rows rows, const double *rewards);
/* By place. */
mlp_rows replay_rows(const replay_memory *memory);
/* Copies the states at these places. */
mlp_rows replay_gather(const replay_memory *memory, const uint32_t *places, size_t count,
                       packed_state *inputs, float *features);
/* Draws `count` different places in random order; with `recent`, in proportion to their position,
 * newest heaviest. */
bool replay_draw(replay_memory *memory, size_t count, bool recent, retecs_random *random,
                 uint32_t *places);
/* Maps the rewards at these places to [0, 1], between min(0, lowest) and the highest in memory. */
void replay_targets(replay_memory *memory, const uint32_t *places, size_t count, float *targets);
/* The same for one reward, without touching the memory. */
double replay_target_of(const replay_memory *memory, double reward);
void replay_transfer(replay_memory *memory, retecs_archive *archive);

#endif
