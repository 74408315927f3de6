/* Many runs on one history see the same states, whatever they schedule. Those are computed once. */
#ifndef RETECS_ENGINE_SHARED_STATES_H
#define RETECS_ENGINE_SHARED_STATES_H

#include "engine/run.h"

/* All that fixed states depend on. The runs of one list go on from the same saved agent, or from
 * none. */
typedef struct {
    const retecs_history *history;
    size_t age, knowledge;
    double budget, time_limit;
    unsigned without;
    bool discrete;
} states_key;

/* A list; NULL is an empty one. */
typedef struct shared_states {
    states_key key;
    history_states all;
    struct shared_states *next;
} shared_states;

/* Adds the states of a run that has made no step, if they are fixed and new, and the list stays
 * within `most_rows`. It frees the run, which may be NULL. Where memory runs out, nothing is added.
 */
void shared_states_add(shared_states **list, retecs_run *run, size_t most_rows);
/* Finds each cycle's distinct states. That pays only for dozens of networks, as in a diagnosis. */
void shared_states_find_distinct(shared_states *list);
/* Lets a run that has made no step use the list's states, if its own are among them. It then keeps
 * no knowledge, so it cannot be saved. */
void shared_states_lend(const shared_states *list, retecs_run *run);
void shared_states_free(shared_states *list);

#endif
