/* The user as an agent: it gives each cycle the order that was played. */
#ifndef RETECS_AGENTS_PLAYER_H
#define RETECS_AGENTS_PLAYER_H

#include "engine/history.h"
#include "engine/settings/values.h"

/* One cycle's order, and through `earlier` those of all cycles before. Runs share these, so once it
 * has been played none changes, and a pool frees them all at the end. */
typedef struct played_cycle {
    const struct played_cycle *earlier;
    struct played_cycle *next_in_pool;
    size_t cycle, count;
    bool with_hindsight; /* its verdicts had been seen before it was played */
    uint32_t order[];    /* the cycle's rows, first to last */
} played_cycle;

/* For the cycle after `earlier`, or the first if that is NULL. The rows start in the file's order.
 */
played_cycle *played_cycle_new(played_cycle **pool, const played_cycle *earlier,
                               const retecs_history *history, retecs_error *error);
void played_pool_free(played_cycle *pool);
/* NULL if that cycle has not been played. */
const played_cycle *played_cycle_at(const played_cycle *latest, size_t cycle);

/* `latest` may be NULL. */
void settings_use_player(retecs_settings *settings, const played_cycle *latest);
bool is_played(const retecs_settings *settings);
size_t cycles_played(const retecs_settings *settings);

#endif
