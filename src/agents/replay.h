/* The replay memory: the newest (state, reward) pairs. */
#ifndef RETECS_AGENTS_REPLAY_H
#define RETECS_AGENTS_REPLAY_H

#include "agents/mlp.h"

/* A ring of pairs. A pair's place is its index in the arrays. */
typedef struct {
    packed_state *states;
    double *rewards;
    float *features; /* feature_count for each state */
    size_t feature_count;
    size_t capacity, count;
    size_t next; /* the place for the next pair; in a full memory it holds the oldest */
    /* The extremes of the rewards, and how many pairs have each. If either count is 0, the extremes
     * are unknown and must be searched for. */
    double lowest, highest;
    size_t at_lowest, at_highest;
    uint8_t *taken; /* scratch: which places have been drawn */
} replay_memory;

/* Makes an empty memory. It is false if the allocation fails; call replay_free in either case. */
bool replay_init(replay_memory *memory, size_t capacity, size_t feature_count);
void replay_free(replay_memory *memory);
/* Adds a pair for each row. Once the memory is full, they replace the oldest. */
void replay_add(replay_memory *memory, mlp_rows rows, const double *rewards);
/* Gives all the states, in the order of their places. */
mlp_rows replay_rows(const replay_memory *memory);
/* Copies the states at these places to `inputs` and `features`, and returns those as rows. */
mlp_rows replay_gather(const replay_memory *memory, const uint32_t *places, size_t count,
                       packed_state *inputs, float *features);
/* Draws `count` different places in random order. With `recent`, the oldest pair has a weight of 1,
 * the next of 2, and so on. It is false if an allocation fails. */
bool replay_draw(replay_memory *memory, size_t count, bool recent, retecs_random *random,
                 uint32_t *places);
/* Maps the rewards at these places to [0, 1], between min(0, lowest) and the highest in memory. */
void replay_targets(replay_memory *memory, const uint32_t *places, size_t count, float *targets);
/* Maps one reward as replay_targets does, without changing the memory. */
double replay_target_of(const replay_memory *memory, double reward);
/* Saves or loads the pairs. */
void replay_transfer(replay_memory *memory, retecs_archive *archive);

#endif
