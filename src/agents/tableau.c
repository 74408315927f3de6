#include "agents/tableau.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "agents/arithmetic.h"
#include "base/random.h"
#include "engine/settings/feature_list.h"
#include "engine/settings/settings.h"
#include "engine/state.h"

/* A state's key is a string of bits. From the lowest, it holds the group of the recency, that of
 * the duration, the results, and then the group of each feature. */
enum {
    WORD_BITS = 64,
    GROUP_BITS = 2,
    GROUP_MASK = (1 << GROUP_BITS) - 1,
    DURATION_SHIFT = GROUP_BITS,
    RESULTS_SHIFT = 2 * GROUP_BITS,
    MOST_KEY_BITS = RESULTS_SHIFT + RETECS_MAX_HISTORY + GROUP_BITS * RETECS_MAX_FEATURES,
    KEY_WORDS = (MOST_KEY_BITS + WORD_BITS - 1) / WORD_BITS
};

enum { LEAST_CAPACITY = 64 }; /* in states */

typedef struct {
    uint64_t words[KEY_WORDS];
} state_key;

/* A state, and what is known of its best actions. */
typedef struct {
    state_key key;
    double best_mean;
    double policy; /* the average of the actions that have the best mean */
    uint32_t ties; /* how many actions have it */
    bool stale;    /* the means have changed since find_best_actions set the three above */
} state_entry;

typedef struct {
    size_t actions, history, features;
    size_t words; /* how many of a key's words are in use */
    size_t states;
    size_t capacity; /* in states; a power of two */
    state_entry *entries;
    /* The cells: state after state, with one for each action. */
    double *means;
    uint32_t *counts;
    /* A hash table with 2 * capacity slots. Each holds a state's index plus one, or 0 if it is
     * free. */
    uint32_t *slots;
    size_t *visited; /* scratch: the state of each row */
    size_t visited_capacity;
} tableau;

/* Where a feature's group starts in a key. */
static size_t group_position(const tableau *self, size_t feature) {
    return RESULTS_SHIFT + self->history + GROUP_BITS * feature;
}

/* A group may straddle two words, so it is written and read bit by bit. */
static void write_group(state_key *key, size_t position, unsigned group) {
    for (size_t i = 0; i < GROUP_BITS; i++) {
        const size_t place = position + i;
        const uint64_t bit = (group >> i) & 1;
        key->words[place / WORD_BITS] |= bit << (place % WORD_BITS);
    }
}

static uint8_t read_group(const state_key *key, size_t position) {
    uint64_t group = 0;
    for (size_t i = 0; i < GROUP_BITS; i++) {
        const size_t place = position + i;
        const uint64_t bit = (key->words[place / WORD_BITS] >> (place % WORD_BITS)) & 1;
        group |= bit << i;
    }
    return (uint8_t)group;
}

static inline void find_key(const tableau *self, const retecs_scene *scene, size_t row,
                            state_key *key) {
    const retecs_observation *const seen = &scene->rows[row];
    const uint64_t results = state_results(seen, seen_history(scene->settings));
    const unsigned duration = (unsigned)seen->s_duration;
    const unsigned recency = (unsigned)seen->s_recency;
    *key = (state_key){0};
    key->words[0] = (results << RESULTS_SHIFT) | (duration << DURATION_SHIFT) | recency;
    for (size_t k = 0; k < scene->feature_count; k++)
        write_group(key, group_position(self, k), feature_group(scene_features(scene, row)[k]));
}

static inline size_t hash_of(const tableau *self, const state_key *key) {
    const uint64_t golden_ratio = 0x9E3779B97F4A7C15U; /* its fraction, in units of 2^-64 */
    uint64_t hash = 0;
    for (size_t i = 0; i < self->words; i++)
        hash = (hash ^ (hash >> 32) ^ key->words[i]) * golden_ratio;
    return (size_t)(hash >> 32);
}

/* Most keys use a single word, for which a loop is faster than memcmp. */
static inline bool keys_are_equal(const tableau *self, const state_key *a, const state_key *b) {
    for (size_t i = 0; i < self->words; i++) {
        if (a->words[i] != b->words[i])
            return false;
    }
    return true;
}

/* Finds the slot that holds a key's state, or else the free slot where that state belongs. */
static inline uint32_t *slot_of(const tableau *self, const state_key *key) {
    const size_t mask = 2 * self->capacity - 1;
    for (size_t probe = hash_of(self, key);; probe++) {
        uint32_t *const slot = &self->slots[probe & mask];
        if (!*slot || keys_are_equal(self, &self->entries[*slot - 1].key, key))
            return slot;
    }
}

static void index_states(tableau *self) {
    memset(self->slots, 0, 2 * self->capacity * sizeof *self->slots);
    for (uint32_t state = 0; state < self->states; state++)
        *slot_of(self, &self->entries[state].key) = state + 1;
}

static bool reserve(tableau *self, size_t states) {
    if (states <= self->capacity)
        return true;

    size_t capacity = LEAST_CAPACITY;
    while (capacity < states)
        capacity *= 2;
    if (!RESIZE(self->entries, capacity) || !RESIZE(self->means, capacity * self->actions) ||
        !RESIZE(self->counts, capacity * self->actions) || !RESIZE(self->slots, 2 * capacity))
        return false;

    self->capacity = capacity;
    index_states(self);
    return true;
}

void tableau_destroy(void *agent) {
    tableau *const self = agent;
    free(self->entries);
    free(self->means);
    free(self->counts);
    free(self->slots);
    free(self->visited);
    free(self);
}

void *tableau_create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    tableau *const self = calloc(1, sizeof *self);
    if (!self)
        return NULL;

    self->actions = retecs_setting_count(settings, TABLEAU_ACTIONS);
    self->history = settings->history;
    self->features = settings_features(settings)->count;
    const size_t key_bits = group_position(self, self->features);
    self->words = (key_bits + WORD_BITS - 1) / WORD_BITS;
    if (!reserve(self, 1)) {
        tableau_destroy(self);
        return NULL;
    }
    return self;
}

size_t tableau_find(const void *agent, const retecs_scene *scene, size_t row) {
    state_key key;
    find_key(agent, scene, row, &key);
    const uint32_t slot = *slot_of(agent, &key);
    return slot ? slot - 1 : TABLEAU_NO_STATE;
}

void tableau_policy(const void *agent, const retecs_scene *scene, double *priority) {
    const tableau *const self = agent;
    /* In a new state all actions tie, and this is their average. */
    const double middle_action = (double)(self->actions - 1) / 2;
    for (size_t row = 0; row < scene->count; row++) {
        const size_t state = tableau_find(self, scene, row);
        priority[row] = state == TABLEAU_NO_STATE ? middle_action : self->entries[state].policy;
    }
}

double tableau_epsilon(const retecs_scene *scene) {
    /* Half of the starting chance stays, and the other half fades by 1% a cycle. */
    const double start = retecs_setting_number(scene->settings, TABLEAU_EPSILON);
    const double fading = pow(0.99, (double)(scene->cycle - 1));
    return start / 2 * (1 + fading);
}

/* Draws one of the actions that have a state's best mean. */
static uint32_t draw_best_action(const tableau *self, size_t state, retecs_random *random) {
    const state_entry *const entry = &self->entries[state];
    uint32_t ties_to_skip = random_below(random, entry->ties);
    if (entry->ties == self->actions)
        return ties_to_skip;

    const double *const means = self->means + state * self->actions;
    for (uint32_t action = 0;; action++) {
        if (means[action] != entry->best_mean)
            continue;
        if (ties_to_skip == 0)
            return action;
        ties_to_skip--;
    }
}

void tableau_explore(const void *agent, const retecs_scene *scene, retecs_random *random,
                     double *priority, uint8_t *explored) {
    const tableau *const self = agent;
    const double epsilon = tableau_epsilon(scene);
    for (size_t row = 0; row < scene->count; row++) {
        const size_t state = tableau_find(self, scene, row);
        const bool picks_at_random = retecs_random_uniform(random) < epsilon;
        if (picks_at_random) {
            priority[row] = random_below(random, self->actions);
            explored[row] = RETECS_RANDOM_PICK;
        } else if (state == TABLEAU_NO_STATE) {
            priority[row] = random_below(random, self->actions);
            explored[row] = RETECS_TIE_BREAK;
        } else if (self->entries[state].ties != 1) {
            priority[row] = draw_best_action(self, state, random);
            explored[row] = RETECS_TIE_BREAK;
        }
    }
}

static void find_best_actions(tableau *self, size_t state) {
    const double *const means = self->means + state * self->actions;
    double best = means[0];
    for (size_t action = 1; action < self->actions; action++)
        best = MAX(best, means[action]);

    uint32_t ties = 0;
    uint32_t sum_of_actions = 0;
    for (uint32_t action = 0; action < self->actions; action++) {
        /* Counting with 0 or 1 saves a branch which the processor could not predict. */
        const uint32_t is_best = means[action] == best;
        ties += is_best;
        sum_of_actions += action * is_best;
    }

    state_entry *const entry = &self->entries[state];
    entry->best_mean = best;
    entry->policy = (double)sum_of_actions / ties;
    entry->ties = ties;
    entry->stale = false;
}

/* Adds a row's state and returns its index, or TABLEAU_NO_STATE if memory runs out. */
static size_t add_state(tableau *self, const retecs_scene *scene, size_t row) {
    if (!reserve(self, self->states + 1))
        return TABLEAU_NO_STATE;

    const size_t state = self->states;
    self->states++;
    state_key key;
    find_key(self, scene, row, &key);
    self->entries[state] = (state_entry){.key = key};
    *slot_of(self, &key) = (uint32_t)state + 1;

    for (size_t action = 0; action < self->actions; action++) {
        const size_t cell = state * self->actions + action;
        self->means[cell] = TABLEAU_START;
        self->counts[cell] = 0;
    }
    return state;
}

static void add_reward(tableau *self, size_t state, unsigned action, double reward) {
    const size_t cell = state * self->actions + action;
    self->counts[cell]++;
    if (self->counts[cell] > 1) {
        self->means[cell] = running_mean(self->means[cell], reward, self->counts[cell]);
    } else {
        /* The first reward replaces the starting mean. */
        self->means[cell] = reward;
    }
    self->entries[state].stale = true;
}

bool tableau_learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome,
                   retecs_random *random) {
    tableau *const self = agent;
    if (!RESERVE(self->visited, self->visited_capacity, scene->count))
        return false;

    for (size_t row = 0; row < scene->count; row++) {
        size_t state = tableau_find(self, scene, row);
        if (state == TABLEAU_NO_STATE) {
            state = add_state(self, scene, row);
            if (state == TABLEAU_NO_STATE)
                return false;
        }
        const unsigned action = (unsigned)outcome->priority[row];
        add_reward(self, state, action, outcome->reward[row]);
        self->visited[row] = state;
    }

    /* Many rows share a state, whose best actions need to be found only once. */
    for (size_t row = 0; row < scene->count; row++) {
        const size_t state = self->visited[row];
        if (self->entries[state].stale)
            find_best_actions(self, state);
    }
    return true;
}

static void transfer_keys(tableau *self, retecs_archive *archive, size_t states) {
    static const char *const names[KEY_WORDS] = {"keys", "keys_2", "keys_3"};
    if (retecs_archive_loading(archive))
        memset(self->entries, 0, states * sizeof *self->entries);
    for (size_t i = 0; i < MIN(self->words, KEY_WORDS); i++) {
        retecs_archive_values(archive, names[i], RETECS_U64, &self->entries->key.words[i], states,
                              sizeof *self->entries);
    }
}

void tableau_transfer(void *agent, retecs_archive *archive) {
    tableau *const self = agent;
    const size_t states = retecs_archive_length(archive, "states", self->states, INT32_MAX);
    if (!reserve(self, states)) {
        retecs_archive_refuse(archive, "out of memory");
        return;
    }

    const size_t cells = states * self->actions;
    transfer_keys(self, archive, states);
    retecs_archive_values(archive, "means", RETECS_DOUBLE, self->means, cells, sizeof *self->means);
    retecs_archive_values(archive, "counts", RETECS_U32, self->counts, cells, sizeof *self->counts);
    if (!retecs_archive_loading(archive))
        return;

    self->states = states;
    index_states(self);
    for (size_t state = 0; state < states; state++)
        find_best_actions(self, state);
}

size_t tableau_actions(const void *agent) {
    const tableau *const self = agent;
    return self->actions;
}

size_t tableau_states(const void *agent) {
    const tableau *const self = agent;
    return self->states;
}

tableau_state tableau_state_at(const void *agent, size_t index) {
    const tableau *const self = agent;
    const state_entry *const entry = &self->entries[index];
    const uint64_t first_word = entry->key.words[0];
    tableau_state state = {.results = (first_word >> RESULTS_SHIFT) & newest_results(self->history),
                           .duration = (first_word >> DURATION_SHIFT) & GROUP_MASK,
                           .recency = first_word & GROUP_MASK,
                           .means = self->means + index * self->actions,
                           .counts = self->counts + index * self->actions,
                           .best_mean = entry->best_mean,
                           .ties = entry->ties};
    for (size_t k = 0; k < self->features; k++)
        state.features[k] = read_group(&entry->key, group_position(self, k));
    return state;
}
