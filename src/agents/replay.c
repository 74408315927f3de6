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

static bool extremes_are_known(const replay_memory *memory) {
    return memory->at_lowest && memory->at_highest;
}

static void add_to_extremes(replay_memory *memory, double reward) {
    if (reward < memory->lowest) {
        memory->lowest = reward;
        memory->at_lowest = 0;
    }
    if (reward > memory->highest) {
        memory->highest = reward;
        memory->at_highest = 0;
    }
    if (reward == memory->lowest)
        memory->at_lowest++;
    if (reward == memory->highest)
        memory->at_highest++;
}

static void remove_from_extremes(replay_memory *memory, double reward) {
    if (reward == memory->lowest)
        memory->at_lowest--;
    if (reward == memory->highest)
        memory->at_highest--;
}

static bool is_full(const replay_memory *memory) {
    return memory->count == memory->capacity;
}

/* Brings the extremes up to date for rewards that are about to take the next places. */
static void update_extremes(replay_memory *memory, const double *rewards, size_t count) {
    if (!is_full(memory)) {
        for (size_t i = 0; i < count && extremes_are_known(memory); i++)
            add_to_extremes(memory, rewards[i]);
        return;
    }

    /* Most rows earn 0, so often nothing changes. */
    const double *const replaced = memory->rewards + memory->next;
    if (memcmp(replaced, rewards, count * sizeof *rewards) == 0)
        return;
    for (size_t i = 0; i < count && extremes_are_known(memory); i++) {
        if (replaced[i] == rewards[i])
            continue;
        add_to_extremes(memory, rewards[i]);
        remove_from_extremes(memory, replaced[i]);
    }
}

void replay_add(replay_memory *memory, mlp_rows rows, const double *rewards) {
    const size_t features = memory->feature_count;
    size_t done = 0;
    while (done < rows.count) {
        /* Each round copies the rows that fit before the ring wraps around. */
        const size_t place = memory->next;
        const size_t count = MIN(rows.count - done, memory->capacity - place);
        update_extremes(memory, rewards + done, count);
        memcpy(memory->rewards + place, rewards + done, count * sizeof *rewards);
        memcpy(memory->states + place, rows.inputs + done, count * sizeof *rows.inputs);
        memcpy(memory->features + place * features, rows.features + done * features,
               count * features * sizeof(float));

        memory->count = MIN(memory->count + count, memory->capacity);
        memory->next = (place + count) % memory->capacity;
        done += count;
    }
}

mlp_rows replay_rows(const replay_memory *memory) {
    return (mlp_rows){
        .inputs = memory->states, .features = memory->features, .count = memory->count};
}

mlp_rows replay_gather(const replay_memory *memory, const uint32_t *places, size_t count,
                       packed_state *inputs, float *features) {
    const packed_state *const states = memory->states;
    for (size_t i = 0; i < count; i++)
        inputs[i] = states[places[i]];

    const size_t per_row = memory->feature_count;
    if (per_row) {
        for (size_t i = 0; i < count; i++) {
            memcpy(features + i * per_row, memory->features + places[i] * per_row,
                   per_row * sizeof *features);
        }
    }
    return (mlp_rows){.inputs = inputs, .features = features, .count = count};
}

/* Finds a pair's place from its position in time, which is 0 for the oldest. */
static uint32_t place_of(const replay_memory *memory, size_t position) {
    const size_t oldest = is_full(memory) ? memory->next : 0;
    const size_t place = oldest + position;
    return (uint32_t)(place < memory->count ? place : place - memory->count);
}

static void draw_all(size_t count, retecs_random *random, uint32_t *places) {
    for (uint32_t i = 0; i < count; i++)
        places[i] = i;
    random_shuffle(random, places, count);
}

/* Draws with the newest pairs heaviest, and never repeats itself: each pair gets an exponential
 * draw divided by its weight as a key, and the lowest keys win. */
static bool draw_by_keys(const replay_memory *memory, size_t count, retecs_random *random,
                         uint32_t *places) {
    double *const keys = allocate(memory->count, sizeof *keys, NULL);
    if (!keys)
        return false;
    for (size_t position = 0; position < memory->count; position++) {
        const double exponential = -log(1 - retecs_random_uniform(random));
        keys[position] = exponential / (double)(position + 1);
    }

    uint32_t *const order = sorted_indices(keys, memory->count, ASCENDING);
    free(keys);
    if (!order)
        return false;
    for (size_t i = 0; i < count; i++)
        places[i] = place_of(memory, order[i]);
    free(order);
    return true;
}

/* Draws a position below `size`. With `recent`, position p has a weight of p + 1. */
static inline size_t draw_position(retecs_random *random, size_t size, bool recent) {
    const size_t first = random_below(random, size);
    if (!recent)
        return first;
    /* Each result p arises from 2(p + 1) of the possible pairs of draws. */
    const size_t second = random_below(random, size + 1);
    return second > first ? second - 1 : first;
}

/* Draws places one by one, and draws again whenever it hits one that is taken. */
static void draw_by_rejection(replay_memory *memory, size_t count, bool recent,
                              retecs_random *random, uint32_t *places) {
    const size_t size = memory->count;
    uint8_t *const taken = memory->taken;
    memset(taken, 0, size);

    retecs_random stream = *random; /* the compiler can keep a copy in a register */
    size_t drawn = 0;
    while (drawn < count) {
        const uint32_t place = place_of(memory, draw_position(&stream, size, recent));
        /* The next draw overwrites a repeat. That saves a branch which the processor could not
         * predict. */
        places[drawn] = place;
        drawn += !taken[place];
        taken[place] = 1;
    }
    *random = stream;
}

bool replay_draw(replay_memory *memory, size_t count, bool recent, retecs_random *random,
                 uint32_t *places) {
    if (count == memory->count) {
        draw_all(count, random, places);
        return true;
    }
    /* In a weighted draw of most of the memory, repeats would be common. */
    if (recent && count > memory->count / 2)
        return draw_by_keys(memory, count, random, places);
    draw_by_rejection(memory, count, recent, random, places);
    return true;
}

static void find_extremes(replay_memory *memory) {
    if (extremes_are_known(memory))
        return;
    memory->lowest = INFINITY;
    memory->highest = -INFINITY;
    for (size_t place = 0; place < memory->count; place++)
        add_to_extremes(memory, memory->rewards[place]);
}

static float target_of(const replay_memory *memory, double reward) {
    /* Everything is halved, so that the span of two huge rewards stays finite. */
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
