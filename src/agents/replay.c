#include "agents/replay.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/sort.h"

bool replay_init(replay_memory *memory, size_t capacity, size_t feature_count) {
    *memory = (replay_memory){.capacity = capacity, .feature_count = feature_count};
    return RESIZE(memory->states, capacity) && RESIZE(memory->rewards, capacity) &&
           RESIZE(memory->taken, capacity) &&
           RESIZE(memory->features, capacity * feature_count + 1);
}

void replay_free(replay_memory *memory) {
    free(memory->states);
    free(memory->rewards);
    free(memory->taken);
    free(memory->features);
}

static void note_extremes(replay_memory *memory, double earned) {
    if (earned < memory->lowest)
        memory->lowest = earned, memory->at_lowest = 0;
    if (earned > memory->highest)
        memory->highest = earned, memory->at_highest = 0;
    memory->at_lowest += earned == memory->lowest;
    memory->at_highest += earned == memory->highest;
}

/* Before these rewards take the next places. */
static void update_extremes(replay_memory *memory, const double *rewards, size_t count) {
    const double *const replaced =
        memory->count == memory->capacity ? memory->rewards + memory->next : NULL;
    if (replaced && memcmp(replaced, rewards, count * sizeof *rewards) == 0)
        return; /* most rows earn 0 */
    for (size_t i = 0; i < count && memory->at_lowest && memory->at_highest; i++) {
        if (replaced && replaced[i] == rewards[i])
            continue;
        note_extremes(memory, rewards[i]);
        memory->at_lowest -= replaced && replaced[i] == memory->lowest;
        memory->at_highest -= replaced && replaced[i] == memory->highest;
    }
}

void replay_add(replay_memory *memory, mlp_rows rows, const double *rewards) {
    const size_t each = memory->feature_count;
    for (size_t done = 0, fitting; done < rows.count; done += fitting) {
        const size_t first = memory->next;
        fitting = MIN(rows.count - done, memory->capacity - first);
        update_extremes(memory, rewards + done, fitting);
        memcpy(memory->rewards + first, rewards + done, fitting * sizeof *rewards);
        memcpy(memory->states + first, rows.inputs + done, fitting * sizeof *rows.inputs);
        memcpy(memory->features + first * each, rows.features + done * each,
               fitting * each * sizeof(float));
        memory->count = MIN(memory->count + fitting, memory->capacity);
        memory->next = (first + fitting) % memory->capacity;
    }
}

mlp_rows replay_rows(const replay_memory *memory) {
    return (mlp_rows){memory->states, memory->features, memory->count};
}

mlp_rows replay_gather(const replay_memory *memory, const uint32_t *places, size_t count,
                       packed_state *inputs, float *features) {
    const packed_state *const states = memory->states;
    const size_t each = memory->feature_count;
    for (size_t i = 0; i < count; i++)
        inputs[i] = states[places[i]];
    for (size_t i = 0; each && i < count; i++)
        memcpy(features + i * each, memory->features + places[i] * each, each * sizeof *features);
    return (mlp_rows){inputs, features, count};
}

/* The place of the pair with this many older ones. */
static uint32_t place_of(const replay_memory *memory, size_t older) {
    const size_t place = older + (memory->count == memory->capacity ? memory->next : 0);
    return (uint32_t)(place < memory->count ? place : place - memory->count);
}

/* For a large share of the memory, where repeats would be common: the lowest of weighted
 * exponential keys win. */
static bool draw_by_keys(const replay_memory *memory, size_t count, retecs_random *random,
                         uint32_t *places) {
    double *keys = allocate(memory->count, sizeof *keys, NULL);
    if (!keys)
        return false;
    for (size_t older = 0; older < memory->count; older++)
        keys[older] = -log(1 - retecs_random_uniform(random)) / (double)(older + 1);
    uint32_t *order = sorted_indices(keys, memory->count, ASCENDING);
    const bool ok = order != NULL;
    for (size_t i = 0; ok && i < count; i++)
        places[i] = place_of(memory, order[i]);
    free(keys);
    free(order);
    return ok;
}

bool replay_draw(replay_memory *memory, size_t count, bool recent, retecs_random *random,
                 uint32_t *places) {
    const size_t size = memory->count;
    if (count == size) {
        for (uint32_t i = 0; i < count; i++)
            places[i] = i;
        random_shuffle(random, places, count);
        return true;
    }
    if (recent && count > size / 2)
        return draw_by_keys(memory, count, random, places);
    uint8_t *const taken = memset(memory->taken, 0, size);
    retecs_random local = *random; /* lets the compiler keep it in a register */
    for (size_t drawn = 0; drawn < count;) {
        size_t older = random_below(&local, size);
        if (recent) { /* each result r arises from 2(r + 1) pairs of draws */
            const size_t other = random_below(&local, size + 1);
            older = other > older ? other - 1 : older;
        }
        const uint32_t place = place_of(memory, older);
        places[drawn] = place;
        drawn += !taken[place];
        taken[place] = 1;
    }
    *random = local;
    return true;
}

static void find_extremes(replay_memory *memory) {
    if (memory->at_lowest && memory->at_highest)
        return;
    memory->lowest = INFINITY;
    memory->highest = -INFINITY;
    for (size_t place = 0; place < memory->count; place++)
        note_extremes(memory, memory->rewards[place]);
}

static float target_of(const replay_memory *memory, double reward) {
    /* Halved, so that the span of two huge rewards stays finite. */
    const double low = MIN(0, memory->lowest) / 2;
    const double span = memory->highest / 2 - low;
    return span > 0 ? (float)((reward / 2 - low) / span) : 0;
}

void replay_targets(replay_memory *memory, const uint32_t *places, size_t count, float *targets) {
    find_extremes(memory);
    for (size_t i = 0; i < count; i++)
        targets[i] = target_of(memory, memory->rewards[places[i]]);
}

double replay_target_of(const replay_memory *memory, double reward) {
    replay_memory copy = *memory;
    find_extremes(&copy);
    return target_of(&copy, reward);
}

void replay_transfer(replay_memory *memory, retecs_archive *archive) {
    const size_t count =
        retecs_archive_length(archive, "memory_count", memory->count, memory->capacity);
    memory->count = count;
    memory->next =
        retecs_archive_length(archive, "memory_next", memory->next, memory->capacity - 1);
    if (count < memory->capacity && memory->next != count)
        retecs_archive_refuse(archive, "'memory_next' is out of place");
    packed_state *const states = memory->states;
    retecs_archive_values(archive, "memory_results", RETECS_U64, &states->results, count,
                          sizeof *states);
    retecs_archive_values(archive, "memory_duration", RETECS_FLOAT, &states->duration, count,
                          sizeof *states);
    retecs_archive_values(archive, "memory_recency", RETECS_FLOAT, &states->recency, count,
                          sizeof *states);
    retecs_archive_values(archive, "memory_reward", RETECS_DOUBLE, memory->rewards, count,
                          sizeof *memory->rewards);
    if (!memory->feature_count)
        return;
    retecs_archive_values(archive, "memory_features", RETECS_FLOAT, memory->features,
                          count * memory->feature_count, sizeof(float));
}
