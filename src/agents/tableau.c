/* A table of states by actions, with a count and a mean reward in each cell. The action is the priority. */
#include "agents/tableau.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "agents/agents.h"
#include "base/random.h"
#include "engine/feature_list.h"
#include "engine/settings.h"
#include "engine/state.h"

enum { ACTIONS, EPSILON };
static const retecs_setting own_settings[] = {
    [ACTIONS] = {"actions", RETECS_SETTING_COUNT, .fixed = true, .initial = "25", .low = 2, .high = 1000,
                 .help = "priorities to choose from"},
    [EPSILON] = {"epsilon", RETECS_SETTING_NUMBER, .initial = "0.2", .low = 0, .high = 1,
                 .help = "the starting chance of a random action; it sinks to half of that",
                 .effect = RETECS_MORE_EXPLORATION},
};

enum { KEY_WORDS = (4 + RETECS_MAX_HISTORY + 2 * RETECS_MAX_FEATURES + 63) / 64 };

/* From the lowest bit: recency, duration, the results, then each feature's group. */
typedef struct {
    uint64_t words[KEY_WORDS];
} state_key;

typedef struct {
    state_key key;
    double best_mean, policy; /* the policy is the mean of the best actions */
    uint32_t ties;
    bool stale; /* the three above await a refresh */
} entry;

typedef struct {
    size_t actions, history, features;
    size_t states, capacity;
    entry *entries;
    double *means;
    uint32_t *counts;
    uint32_t *slots; /* a hash table of 2 * capacity: an index plus one, or 0 */
} tableau;

/* A group may straddle two words, so keys are written and read by the bit. */
static size_t group_bit(const tableau *self, size_t feature, size_t bit) {
    return 4 + self->history + 2 * feature + bit;
}

static state_key key_of(const tableau *self, const retecs_scene *scene, size_t row) {
    const retecs_observation *const seen = &scene->rows[row];
    const uint64_t results = state_results(seen, seen_history(scene->settings));
    state_key key = {{results << 4 | (unsigned)seen->s_duration << 2 | (unsigned)seen->s_recency}};
    for (size_t i = 0; i < 2 * scene->feature_count; i++) {
        const size_t bit = group_bit(self, i / 2, i % 2);
        key.words[bit / 64] |= (uint64_t)(feature_group(scene_features(scene, row)[i / 2]) >> i % 2 & 1) << bit % 64;
    }
    return key;
}

static uint32_t *slot_of(const tableau *self, state_key key) {
    uint64_t hash = 0;
    for (size_t i = KEY_WORDS; i-- > 0;) hash = (hash ^ hash >> 32 ^ key.words[i]) * 0x9E3779B97F4A7C15U;
    for (size_t at = hash >> 32;; at++) {
        uint32_t *slot = &self->slots[at & (2 * self->capacity - 1)];
        if (!*slot || memcmp(&self->entries[*slot - 1].key, &key, sizeof key) == 0) return slot;
    }
}

static void index_states(tableau *self) {
    memset(self->slots, 0, 2 * self->capacity * sizeof *self->slots);
    for (uint32_t state = 0; state < self->states; state++) *slot_of(self, self->entries[state].key) = state + 1;
}

static bool reserve(tableau *self, size_t states) {
    if (states <= self->capacity) return true;
    size_t capacity = 64;
    while (capacity < states) capacity *= 2;
    if (!RESIZE(self->entries, capacity) || !RESIZE(self->means, capacity * self->actions) ||
        !RESIZE(self->counts, capacity * self->actions) || !RESIZE(self->slots, 2 * capacity))
        return false;
    self->capacity = capacity;
    index_states(self);
    return true;
}

static void destroy(void *agent) {
    tableau *const self = agent;
    free(self->entries);
    free(self->means);
    free(self->counts);
    free(self->slots);
    free(self);
}

static void *create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    tableau *self = calloc(1, sizeof *self);
    if (!self) return NULL;
    self->actions = retecs_setting_count(settings, ACTIONS);
    self->history = settings->history;
    self->features = settings_features(settings)->count;
    if (reserve(self, 1)) return self;
    destroy(self);
    return NULL;
}

size_t tableau_find(const void *agent, const retecs_scene *scene, size_t row) {
    return (size_t)*slot_of(agent, key_of(agent, scene, row)) - 1;
}

double tableau_epsilon(const retecs_scene *scene) {
    return retecs_setting_number(scene->settings, EPSILON) / 2 * (1 + pow(0.99, (double)(scene->cycle - 1)));
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const tableau *const self = agent;
    for (size_t row = 0; row < scene->count; row++) {
        const size_t state = tableau_find(self, scene, row);
        priority[row] = state == SIZE_MAX ? (double)(self->actions - 1) / 2 : self->entries[state].policy;
    }
}

static double a_best_action(const tableau *self, size_t state, retecs_random *random) {
    const entry *const summary = &self->entries[state];
    if (summary->ties == self->actions) return random_below(random, self->actions);
    const double *const means = self->means + state * self->actions;
    uint32_t action = 0;
    for (uint32_t left = random_below(random, summary->ties) + 1; left; action++)
        left -= means[action] == summary->best_mean;
    return action - 1;
}

static void explore(const void *agent, const retecs_scene *scene, retecs_random *random, double *priority,
                    uint8_t *explored) {
    const tableau *const self = agent;
    const double epsilon = tableau_epsilon(scene);
    for (size_t row = 0; row < scene->count; row++) {
        const size_t state = tableau_find(self, scene, row);
        const bool pick = retecs_random_uniform(random) < epsilon;
        if (!pick && state != SIZE_MAX && self->entries[state].ties == 1) continue;
        priority[row] =
            pick || state == SIZE_MAX ? random_below(random, self->actions) : a_best_action(self, state, random);
        explored[row] = pick ? RETECS_RANDOM_PICK : RETECS_TIE_BREAK;
    }
}

static void refresh(tableau *self, size_t state) {
    const double *const means = self->means + state * self->actions;
    double best = means[0];
    for (size_t action = 1; action < self->actions; action++) best = MAX(best, means[action]);
    uint32_t ties = 0, sum = 0;
    for (uint32_t action = 0; action < self->actions; action++) {
        ties += means[action] == best;
        sum += action * (means[action] == best);
    }
    self->entries[state] = (entry){self->entries[state].key, best, (double)sum / ties, ties, false};
}

static size_t add_state(tableau *self, state_key key) {
    if (!reserve(self, self->states + 1)) return SIZE_MAX;
    const size_t state = self->states++;
    self->entries[state] = (entry){.key = key};
    *slot_of(self, key) = (uint32_t)self->states;
    for (size_t cell = state * self->actions; cell < self->states * self->actions; cell++) {
        self->means[cell] = TABLEAU_START;
        self->counts[cell] = 0;
    }
    return state;
}

static bool learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome, retecs_random *random) {
    tableau *const self = agent;
    for (size_t row = 0; row < scene->count; row++) {
        size_t state = tableau_find(self, scene, row);
        if (state == SIZE_MAX) state = add_state(self, key_of(self, scene, row));
        if (state == SIZE_MAX) return false;
        const size_t cell = state * self->actions + (unsigned)outcome->priority[row];
        const double count = ++self->counts[cell], reward = outcome->reward[row], mean = self->means[cell];
        /* Halving first keeps the difference of two huge rewards finite. */
        self->means[cell] = count > 1 ? mean + (reward / 2 - mean / 2) / count * 2 : reward;
        self->entries[state].stale = true;
    }
    for (size_t row = 0; row < scene->count; row++) {
        const size_t state = tableau_find(self, scene, row);
        if (self->entries[state].stale) refresh(self, state);
    }
    return true;
}

static void transfer(void *agent, retecs_archive *archive) {
    tableau *const self = agent;
    const size_t states = retecs_archive_length(archive, "states", self->states, INT32_MAX);
    if (!reserve(self, states)) {
        retecs_archive_refuse(archive, "out of memory");
        return;
    }
    const size_t cells = states * self->actions;
    static const char *const names[KEY_WORDS] = {"keys", "keys_2", "keys_3"};
    if (retecs_archive_loading(archive)) memset(self->entries, 0, states * sizeof *self->entries);
    for (size_t i = 0; 64 * i < group_bit(self, self->features, 0); i++)
        retecs_archive_values(archive, names[i], RETECS_U64, &self->entries->key.words[i], states,
                              sizeof *self->entries);
    retecs_archive_values(archive, "means", RETECS_DOUBLE, self->means, cells, sizeof *self->means);
    retecs_archive_values(archive, "counts", RETECS_U32, self->counts, cells, sizeof *self->counts);
    if (!retecs_archive_loading(archive)) return;
    self->states = states;
    index_states(self);
    for (size_t state = 0; state < states; state++) refresh(self, state);
}

size_t tableau_actions(const void *agent) {
    return ((const tableau *)agent)->actions;
}

size_t tableau_states(const void *agent) {
    return ((const tableau *)agent)->states;
}

tableau_state tableau_state_at(const void *agent, size_t index) {
    const tableau *const self = agent;
    const entry *const summary = &self->entries[index];
    const uint64_t *const key = summary->key.words;
    tableau_state state = {.results = key[0] >> 4 & ((UINT64_C(1) << self->history) - 1),
                           .duration = key[0] >> 2 & 3,
                           .recency = key[0] & 3,
                           .means = self->means + index * self->actions,
                           .counts = self->counts + index * self->actions,
                           .best_mean = summary->best_mean,
                           .ties = summary->ties};
    for (size_t i = 0; i < 2 * self->features; i++) {
        const size_t bit = group_bit(self, i / 2, i % 2);
        state.features[i / 2] |= (uint8_t)((key[bit / 64] >> bit % 64 & 1) << i % 2);
    }
    return state;
}

static size_t gauges(const void *agent, const retecs_scene *scene, retecs_named_value *values) {
    values[0] = named_value("epsilon", tableau_epsilon(scene));
    values[1] = named_value("states seen", (double)tableau_states(agent));
    return 2;
}

const retecs_described_agent tableau_agent = {
    .type.name = "tableau",
    .type.summary = "Keeps a mean reward for each state and action, and mostly takes a best action.",
    .type.flags = RETECS_DESCRIBED | RETECS_DISCRETE_STATE,
    .type.create = create,
    .type.destroy = destroy,
    .type.policy = policy,
    .type.explore = explore,
    .type.learn = learn,
    .type.transfer = transfer,
    .type.gauges = gauges,
    .size = sizeof(retecs_described_agent),
    .settings = own_settings,
    .setting_count = COUNT_OF(own_settings),
    .panels = &tableau_panel,
    .panel_count = 1,
    .why = tableau_why,
    .tell = tableau_tell,
    .update = tableau_update,
    .reward_remark = &tableau_remark,
};
