/* Many runs on one history see the same states, whatever they schedule. Those are computed once.
 *
 * A run borrows them if its options name the list. It then keeps no knowledge of the tests, so it
 * cannot be saved. The runs of one list must go on from the same saved agent, or from none. */
#ifndef RETECS_ENGINE_SHARED_STATES_H
#define RETECS_ENGINE_SHARED_STATES_H

#include "engine/run.h"

/* All that fixed states depend on. */
typedef struct {
    const retecs_history *history;
    size_t age, knowledge;
    double budget, time_limit;
    unsigned without;
    bool discrete;
} states_key;

/* An entry of a list. NULL is an empty list. */
typedef struct shared_states {
    states_key key;
    size_t cycle_count;
    cycle_states *cycles;
    /* What `cycles` point into. */
    retecs_observation *rows;
    distinct_states *distinct; /* NULL until they are asked for */
    struct shared_states *next;
} shared_states;

/* Adds the states of a run that has made no step, if they are fixed and new, and the list stays
 * within `most_rows`. It frees the run, which may be NULL. Sharing only saves time, so where
 * memory runs out, nothing is added. */
void shared_states_add(shared_states **list, retecs_run *run, size_t most_rows);
/* Finds each cycle's distinct states. That pays only for dozens of networks, as in a diagnosis. */
void shared_states_find_distinct(shared_states *list);
/* The states of each of the run's cycles, or NULL if the list lacks them. */
const cycle_states *shared_states_for(const shared_states *list, const retecs_run *run);
void shared_states_free(shared_states *list);

#endif
