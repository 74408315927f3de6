/* The user as an agent: it gives each cycle the order that was played. */
#ifndef RETECS_AGENTS_PLAYER_H
#define RETECS_AGENTS_PLAYER_H

#include "engine/history.h"
#include "engine/settings/values.h"

/* The order that was played in one cycle, and through `earlier` those of all cycles before it. Runs
 * share these, so none changes once it has been played, and a pool frees them all at the end. */
typedef struct played_cycle {
    const struct played_cycle *earlier;
    struct played_cycle *next_in_pool;
    size_t cycle;        /* from 1 */
    size_t count;        /* of its rows */
    bool with_hindsight; /* its verdicts had been seen before it was played */
    uint32_t order[];    /* the cycle's rows, first to last */
} played_cycle;

/* Adds to the pool an order for the cycle after `earlier`, or for the first cycle if `earlier` is
 * NULL. The rows start in the file's order. */
played_cycle *played_cycle_new(played_cycle **pool, const played_cycle *earlier,
                               const retecs_history *history, retecs_error *error);
void played_pool_free(played_cycle *pool);
/* Finds the order of a cycle up to `latest`. It is NULL if that cycle has not been played. */
const played_cycle *played_cycle_at(const played_cycle *latest, size_t cycle);

/* Makes the player the agent, with the orders up to `latest`, which may be NULL for none. */
void settings_use_player(retecs_settings *settings, const played_cycle *latest);
bool is_played(const retecs_settings *settings);
size_t cycles_played(const retecs_settings *settings);

#endif
