#include "agents/player.h"

#include <stdlib.h>

played_cycle *played_cycle_new(played_cycle **pool, const played_cycle *earlier,
                               const retecs_history *history, retecs_error *error) {
    const size_t index = earlier ? earlier->cycle : 0;
    const size_t count = history->start[index + 1] - history->start[index];
    played_cycle *const played = allocate(1, sizeof *played + count * sizeof *played->order, error);
    if (!played)
        return NULL;

    played->earlier = earlier;
    played->cycle = index + 1;
    played->count = count;
    for (uint32_t row = 0; row < count; row++)
        played->order[row] = row;

    played->next_in_pool = *pool;
    *pool = played;
    return played;
}

void played_pool_free(played_cycle *pool) {
    while (pool) {
        played_cycle *const next = pool->next_in_pool;
        free(pool);
        pool = next;
    }
}

const played_cycle *played_cycle_at(const played_cycle *latest, size_t cycle) {
    while (latest && latest->cycle != cycle)
        latest = latest->earlier;
    return latest;
}

static double priority_at(const played_cycle *played, size_t place) {
    return (double)(played->count - place) / (double)played->count;
}

/* `tests` has the test of each of the cycle's rows. A test that is not among them gets 0. */
static double priority_of_test(const played_cycle *played, const uint32_t *tests, uint32_t test) {
    size_t place = 0;
    while (place < played->count && tests[played->order[place]] != test)
        place++;
    return priority_at(played, place);
}

/* False for a what-if that asks about other rows than the cycle's own, in their own order. */
static bool is_whole_cycle(const retecs_scene *scene, const played_cycle *played,
                           const uint32_t *tests) {
    if (scene->count != played->count)
        return false;
    for (size_t row = 0; row < scene->count; row++) {
        if (scene->rows[row].test != tests[row])
            return false;
    }
    return true;
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const played_cycle *const played = played_cycle_at(scene->settings->played, scene->cycle);
    if (!played) {
        for (size_t row = 0; row < scene->count; row++)
            priority[row] = 0;
        return;
    }

    const uint32_t *const tests = scene->history->test + scene->history->start[played->cycle - 1];
    if (is_whole_cycle(scene, played, tests)) {
        for (size_t place = 0; place < scene->count; place++)
            priority[played->order[place]] = priority_at(played, place);
        return;
    }
    /* The rows of a what-if can be recognized only by their tests. */
    for (size_t row = 0; row < scene->count; row++)
        priority[row] = priority_of_test(played, tests, scene->rows[row].test);
}

/* The player gets real knowledge, because a file's LastResults can hold the verdict of an earlier
 * row of the same cycle, which the player must not see. */
static const retecs_agent_type player = {
    .name = "player",
    .summary =
        "You ordered the tests. The first has priority 1, and the others follow in even steps.",
    .flags = RETECS_IGNORES_STATE | RETECS_REAL_KNOWLEDGE,
    .policy = policy,
};

void settings_use_player(retecs_settings *settings, const played_cycle *latest) {
    retecs_settings_use_agent(settings, &player);
    settings->played = latest;
}

bool is_played(const retecs_settings *settings) {
    return settings->agent == &player;
}

size_t cycles_played(const retecs_settings *settings) {
    return is_played(settings) && settings->played ? settings->played->cycle : 0;
}
