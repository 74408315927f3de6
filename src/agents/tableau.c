#include "agents/tableau.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "agents/agents.h"
#include "base/number.h"
#include "base/random.h"
#include "base/sort.h"
#include "engine/explain/panel.h"
#include "engine/settings/feature_list.h"
#include "engine/settings/settings.h"
#include "engine/state.h"

enum { ACTIONS, EPSILON };
static const retecs_setting own_settings[] = {
    [ACTIONS] = {"actions", RETECS_SETTING_COUNT, .fixed = true, .initial = "25", .low = 2,
                 .high = 1000, .help = "priorities to choose from"},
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
    size_t words; /* of a key, that are in use */
    size_t states, capacity;
    entry *entries;
    double *means;
    uint32_t *counts;
    uint32_t *slots; /* a hash table of 2 * capacity: an index plus one, or 0 */
    size_t *visited; /* scratch: the state of each row */
    size_t visited_capacity;
} tableau;

/* A group may straddle two words, so keys are written and read by the bit. */
static size_t group_bit(const tableau *self, size_t feature, size_t bit) {
    return 4 + self->history + 2 * feature + bit;
}

static inline void find_key(const tableau *self, const retecs_scene *scene, size_t row,
                            state_key *key) {
    const retecs_observation *const seen = &scene->rows[row];
    const uint64_t results = state_results(seen, seen_history(scene->settings));
    *key =
        (state_key){{results << 4 | (unsigned)seen->s_duration << 2 | (unsigned)seen->s_recency}};
    for (size_t i = 0; i < 2 * scene->feature_count; i++) {
        const size_t bit = group_bit(self, i / 2, i % 2);
        key->words[bit / 64] |=
            (uint64_t)(feature_group(scene_features(scene, row)[i / 2]) >> i % 2 & 1) << bit % 64;
    }
}

/* Word by word, since most keys have one. */
static inline uint32_t *slot_of(const tableau *self, const state_key *key) {
    uint64_t hash = 0;
    for (size_t i = 0; i < self->words; i++)
        hash = (hash ^ hash >> 32 ^ key->words[i]) * 0x9E3779B97F4A7C15U;
    for (size_t at = hash >> 32;; at++) {
        uint32_t *const slot = &self->slots[at & (2 * self->capacity - 1)];
        size_t same = 0;
        while (*slot && same < self->words &&
               self->entries[*slot - 1].key.words[same] == key->words[same])
            same++;
        if (!*slot || same == self->words)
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
    size_t capacity = 64;
    while (capacity < states)
        capacity *= 2;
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
    free(self->visited);
    free(self);
}

static void *create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    tableau *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->actions = retecs_setting_count(settings, ACTIONS);
    self->history = settings->history;
    self->features = settings_features(settings)->count;
    self->words = (group_bit(self, self->features, 0) + 63) / 64;
    if (reserve(self, 1))
        return self;
    destroy(self);
    return NULL;
}

size_t tableau_find(const void *agent, const retecs_scene *scene, size_t row) {
    state_key key;
    find_key(agent, scene, row, &key);
    return (size_t)*slot_of(agent, &key) - 1;
}

double tableau_epsilon(const retecs_scene *scene) {
    return retecs_setting_number(scene->settings, EPSILON) / 2 *
           (1 + pow(0.99, (double)(scene->cycle - 1)));
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const tableau *const self = agent;
    for (size_t row = 0; row < scene->count; row++) {
        const size_t state = tableau_find(self, scene, row);
        priority[row] =
            state == SIZE_MAX ? (double)(self->actions - 1) / 2 : self->entries[state].policy;
    }
}

static double a_best_action(const tableau *self, size_t state, retecs_random *random) {
    const entry *const summary = &self->entries[state];
    if (summary->ties == self->actions)
        return random_below(random, self->actions);
    const double *const means = self->means + state * self->actions;
    uint32_t action = 0;
    for (uint32_t left = random_below(random, summary->ties) + 1; left; action++)
        left -= means[action] == summary->best_mean;
    return action - 1;
}

static void explore(const void *agent, const retecs_scene *scene, retecs_random *random,
                    double *priority, uint8_t *explored) {
    const tableau *const self = agent;
    const double epsilon = tableau_epsilon(scene);
    for (size_t row = 0; row < scene->count; row++) {
        const size_t state = tableau_find(self, scene, row);
        const bool pick = retecs_random_uniform(random) < epsilon;
        if (!pick && state != SIZE_MAX && self->entries[state].ties == 1)
            continue;
        priority[row] = pick || state == SIZE_MAX ? random_below(random, self->actions)
                                                  : a_best_action(self, state, random);
        explored[row] = pick ? RETECS_RANDOM_PICK : RETECS_TIE_BREAK;
    }
}

static void refresh(tableau *self, size_t state) {
    const double *const means = self->means + state * self->actions;
    double best = means[0];
    for (size_t action = 1; action < self->actions; action++)
        best = MAX(best, means[action]);
    uint32_t ties = 0;
    uint32_t sum = 0;
    for (uint32_t action = 0; action < self->actions; action++) {
        ties += means[action] == best;
        sum += action * (means[action] == best);
    }
    self->entries[state] = (entry){self->entries[state].key, best, (double)sum / ties, ties, false};
}

static size_t add_state(tableau *self, const retecs_scene *scene, size_t row) {
    if (!reserve(self, self->states + 1))
        return SIZE_MAX;
    const size_t state = self->states++;
    state_key key;
    find_key(self, scene, row, &key);
    self->entries[state] = (entry){.key = key};
    *slot_of(self, &key) = (uint32_t)self->states;
    for (size_t cell = state * self->actions; cell < self->states * self->actions; cell++) {
        self->means[cell] = TABLEAU_START;
        self->counts[cell] = 0;
    }
    return state;
}

static bool learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome,
                  retecs_random *random) {
    tableau *const self = agent;
    if (!RESERVE(self->visited, self->visited_capacity, scene->count))
        return false;
    for (size_t row = 0; row < scene->count; row++) {
        size_t state = tableau_find(self, scene, row);
        if (state == SIZE_MAX)
            state = add_state(self, scene, row);
        if (state == SIZE_MAX)
            return false;
        const size_t cell = state * self->actions + (unsigned)outcome->priority[row];
        const double count = ++self->counts[cell];
        const double reward = outcome->reward[row];
        const double mean = self->means[cell];
        /* Halving first keeps the difference of two huge rewards finite. */
        self->means[cell] = count > 1 ? mean + (reward / 2 - mean / 2) / count * 2 : reward;
        self->entries[state].stale = true;
        self->visited[row] = state;
    }
    for (size_t row = 0; row < scene->count; row++) {
        if (self->entries[self->visited[row]].stale)
            refresh(self, self->visited[row]);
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
    if (retecs_archive_loading(archive))
        memset(self->entries, 0, states * sizeof *self->entries);
    for (size_t i = 0; i < MIN(self->words, KEY_WORDS); i++) {
        retecs_archive_values(archive, names[i], RETECS_U64, &self->entries->key.words[i], states,
                              sizeof *self->entries);
    }
    retecs_archive_values(archive, "means", RETECS_DOUBLE, self->means, cells, sizeof *self->means);
    retecs_archive_values(archive, "counts", RETECS_U32, self->counts, cells, sizeof *self->counts);
    if (!retecs_archive_loading(archive))
        return;
    self->states = states;
    index_states(self);
    for (size_t state = 0; state < states; state++)
        refresh(self, state);
}

static size_t tableau_actions(const void *agent) {
    return ((const tableau *)agent)->actions;
}

size_t tableau_states(const void *agent) {
    return ((const tableau *)agent)->states;
}

tableau_state tableau_state_at(const void *agent, size_t index) {
    const tableau *const self = agent;
    const entry *const summary = &self->entries[index];
    const uint64_t *const key = summary->key.words;
    tableau_state state = {.results = key[0] >> 4 & newest_results(self->history),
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
    .type.summary =
        "Keeps a mean reward for each state and action, and mostly takes a best action.",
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

/* ---- What the tableau shows of itself: a line for each state, most visited first, one state's
 * actions, and an update.
 */

enum { MARK_WIDTH = 1, GROUPS_WIDTH = 9, NUMBER_WIDTH = 7, LEAST_MEANS = 4, LEAST_TALLIES = 10 };
enum { MOST_NUMBERED = 5, MOST_SPELLED = 12 };

typedef struct {
    size_t actions, history, features;
    bool with_counts, with_best; /* where there is room */
    bool as_numbers;             /* the means, if they are few */
    double *strip;               /* scratch, a value for each action */
} table_shape;

static void add_columns(retecs_panel *panel, table_shape *shape, int width) {
    const int results = (int)CLAMP(shape->history, 4, 12);
    const int features = shape->features ? (int)CLAMP(shape->features + 1, 5, 12) : 0;
    const int room = MAX(width - MARK_WIDTH - results - features - GROUPS_WIDTH - NUMBER_WIDTH, 1);
    const int strip = MAX(MIN((int)shape->actions, room), LEAST_MEANS);
    const int tallies = MAX(strip + 1, LEAST_TALLIES);
    const int left = room - strip - tallies;
    const short_text means = short_format("mean, action 0 to %zu", shape->actions - 1);
    shape->as_numbers =
        shape->actions <= MOST_NUMBERED && (int)shape->actions * NUMBER_WIDTH <= room;
    shape->with_counts = !shape->as_numbers && left >= 0;
    shape->with_best = !shape->as_numbers && left >= NUMBER_WIDTH;
    add_sized_column(panel, RETECS_CELL_MARK, "", MARK_WIDTH);
    add_sized_column(panel, RETECS_CELL_RESULTS, "hist", results);
    add_sized_column(panel, RETECS_CELL_TEXT, " dur rec", GROUPS_WIDTH);
    if (features)
        add_sized_column(panel, RETECS_CELL_TEXT, " feat", features);
    for (size_t action = 0; shape->as_numbers && action < shape->actions; action++) {
        add_sized_column(panel, RETECS_CELL_NUMBER, short_format("mean %zu", action).text,
                         NUMBER_WIDTH);
    }
    if (!shape->as_numbers) {
        add_sized_column(panel, RETECS_CELL_HEAT,
                         (int)strlen(means.text) <= strip ? means.text : "mean", strip);
    }
    add_sized_column(panel, RETECS_CELL_NUMBER, "visits", NUMBER_WIDTH);
    if (shape->with_counts)
        add_sized_column(panel, RETECS_CELL_TALLIES, " by action", tallies);
    if (shape->with_best)
        add_sized_column(panel, RETECS_CELL_NUMBER, "best", NUMBER_WIDTH);
}

/* Each state has its own scale: only the order of its means decides what the agent does. */
static void show_state(retecs_panel *panel, const table_shape *shape, tableau_state state,
                       double visits, bool selected) {
    retecs_panel_mark(panel, selected ? RETECS_MARK_SELECTED : RETECS_MARK_NONE);
    retecs_panel_results(panel,
                         &(retecs_past){.results = state.results, .runs = RETECS_MAX_HISTORY},
                         shape->history);
    retecs_panel_text(panel, selected ? RETECS_SELECTED : RETECS_PLAIN,
                      short_format(" %3u %3u", state.duration, state.recency).text);
    short_text groups = {" "};
    for (size_t k = 0; k < shape->features; k++)
        text_append(groups.text, sizeof groups.text, "%u", state.features[k]);
    if (shape->features)
        retecs_panel_text(panel, selected ? RETECS_SELECTED : RETECS_PLAIN, groups.text);
    for (size_t action = 0; action < shape->actions; action++)
        shape->strip[action] = state.counts[action] ? state.means[action] : NAN;
    for (size_t action = 0; shape->as_numbers && action < shape->actions; action++)
        retecs_panel_number(panel, state.means[action]);
    if (!shape->as_numbers)
        retecs_panel_heat(panel, shape->strip, shape->actions);
    retecs_panel_number(panel, visits);
    for (size_t action = 0; action < shape->actions; action++)
        shape->strip[action] = state.counts[action];
    if (shape->with_counts)
        retecs_panel_tallies(panel, shape->strip, shape->actions);
    if (shape->with_best)
        retecs_panel_number(panel, state.best_mean);
}

/* For the caller to free; NULL if out of memory. */
static double *visits_by_state(const void *agent) {
    const size_t states = tableau_states(agent);
    const size_t actions = tableau_actions(agent);
    double *const visits = allocate(states, sizeof *visits, NULL);
    for (size_t index = 0; visits && index < states; index++) {
        const tableau_state state = tableau_state_at(agent, index);
        for (size_t action = 0; action < actions; action++)
            visits[index] += state.counts[action];
    }
    return visits;
}

static void fill_states(const void *agent, const retecs_question *question, retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    const size_t states = tableau_states(agent);
    const size_t selected =
        question->row == RETECS_NO_ROW ? SIZE_MAX : tableau_find(agent, scene, question->row);
    table_shape shape = {.actions = tableau_actions(agent),
                         .history = scene->settings->history,
                         .features = scene->feature_count};
    shape.strip = allocate(shape.actions, sizeof *shape.strip, NULL);
    double *const visits = shape.strip ? visits_by_state(agent) : NULL;
    uint32_t *const order = visits ? sorted_indices(visits, states, DESCENDING) : NULL;
    panel->out_of_memory |= !order;

    retecs_panel_title(panel, "{count state} seen, epsilon {rate}",
                       RETECS_NUMBERS((double)states, tableau_epsilon(scene)));
    retecs_panel_line(panel, RETECS_QUIET, "dur 2 is short; rec 2 is long ago", NULL);
    add_columns(panel, &shape, question->width);
    for (size_t place = 0; order && place < states; place++) {
        const size_t index = order[place];
        if (retecs_panel_row(panel)) {
            show_state(panel, &shape, tableau_state_at(agent, index), visits[index],
                       index == selected);
        }
    }
    if (!shape.as_numbers)
        retecs_panel_heat_key(panel, "in its state", "untried");
    free(order);
    free(visits);
    free(shape.strip);
}

const retecs_panel_type tableau_panel = {.fill = fill_states};

void tableau_why(const void *agent, const retecs_question *question, retecs_panel *panel) {
    const size_t index = tableau_find(agent, question->scene, question->row);
    const size_t actions = tableau_actions(agent);
    if (index == SIZE_MAX) {
        retecs_panel_note(
            panel,
            "This state is new: all {count} actions have mean {number} and count 0, so they tie.",
            RETECS_NUMBERS((double)actions, TABLEAU_START));
        return;
    }
    const tableau_state state = tableau_state_at(agent, index);
    const size_t chosen = (size_t)question->priority[question->row];
    for (size_t action = 0; action < actions; action++)
        retecs_panel_action(panel, state.means[action], state.counts[action], action == chosen);
}

void tableau_tell(const void *agent, const retecs_question *question, retecs_panel *panel) {
    if (question->phase != RETECS_PHASE_PRIORITIZE)
        return;
    retecs_panel_note(
        panel, "With epsilon {rate}, it made {count random pick} ({pick}) and broke {count tie}.",
        RETECS_NUMBERS(tableau_epsilon(question->scene),
                       (double)question_explored(question, RETECS_RANDOM_PICK),
                       (double)question_explored(question, RETECS_TIE_BREAK)));
}

static void note_state(retecs_panel *panel, const retecs_scene *scene, tableau_state state) {
    char text[160] = "state ";
    const size_t history = scene->settings->history;
    for (size_t age = 0; age < MIN(history, MOST_SPELLED); age++)
        text_append(text, sizeof text, "%s", state.results >> age & 1 ? "✗" : "▪");
    text_append(text, sizeof text, "%s dur %u rec %u%s", history > MOST_SPELLED ? "…" : "",
                state.duration, state.recency, scene->feature_count ? " feat " : "");
    for (size_t k = 0; k < scene->feature_count; k++)
        text_append(text, sizeof text, "%u", state.features[k]);
    text_append(text, sizeof text, ",");
    retecs_panel_note(panel, text, NULL);
}

void tableau_update(const void *before, const void *after, const retecs_question *question,
                    const retecs_outcome *outcome, retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    const size_t row = question->row;
    const size_t action = (size_t)outcome->priority[row];
    const size_t was = tableau_find(before, scene, row);
    const size_t is = tableau_find(after, scene, row);
    if (is == SIZE_MAX)
        return;
    const tableau_state state = tableau_state_at(after, is);
    const double mean =
        was == SIZE_MAX ? TABLEAU_START : tableau_state_at(before, was).means[action];
    const double count = was == SIZE_MAX ? 0 : tableau_state_at(before, was).counts[action];
    double sum = 0;
    double sharing = 0;
    for (size_t other = 0; other < scene->count; other++) {
        if ((size_t)outcome->priority[other] != action || tableau_find(after, scene, other) != is)
            continue;
        sum += outcome->reward[other];
        sharing++;
    }
    note_state(panel, scene, state);
    retecs_panel_note(panel, "action {count}, reward {number}.",
                      RETECS_NUMBERS((double)action, outcome->reward[row]));
    if (sharing > 1) {
        retecs_panel_note(panel, "{count} such tests earn {number} in all.",
                          RETECS_NUMBERS(sharing, sum));
    }
    retecs_panel_note(panel,
                      "Old mean {number}, count {count} → {count}. New mean = ({number}×{count} + "
                      "{number})/{count} = {number}.",
                      RETECS_NUMBERS(mean, count, state.counts[action], mean, count, sum,
                                     state.counts[action], state.means[action]));
}

const retecs_reward_remark tableau_remark = {
    .from = TABLEAU_START,
    .id = "start_not_optimistic",
    .claim = "the tableau's starting mean of 5 is no longer optimistic",
    .consequence = "untried actions stop looking best"};
