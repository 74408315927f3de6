#include "agents/network.h"

#include <math.h>
#include <retecs/describe.h>

#include "agents/arithmetic.h"

enum { CHUNK = 256 }; /* the rows that are handled at a time */

/* Room for the states of some of a scene's rows. */
typedef struct {
    packed_state inputs[CHUNK];
    float features[CHUNK * RETECS_MAX_FEATURES];
} chunk;

static mlp_rows rows_of(const chunk *room, size_t count) {
    return (mlp_rows){.inputs = room->inputs, .features = room->features, .count = count};
}

/* Drops the results that are too old for the agent to see. */
static packed_state as_seen(packed_state state, size_t history) {
    state.results &= newest_results(history);
    return state;
}

/* Loads at most `most` of the scene's rows, from `first` on. */
static mlp_rows load_states(chunk *room, const retecs_scene *scene, size_t first, size_t most) {
    const distinct_states *const distinct = scene_distinct_states(scene);
    const size_t history = seen_history(scene->settings);
    const size_t count = MIN(most, scene->count - first);
    for (size_t i = 0; i < count * scene->feature_count; i++)
        room->features[i] = (float)scene_features(scene, first)[i].standing;
    for (size_t i = 0; i < count; i++) {
        const size_t row = first + i;
        const packed_state state =
            distinct ? distinct->states[distinct->of_row[row]] : state_pack(&scene->rows[row]);
        room->inputs[i] = as_seen(state, history);
    }
    return rows_of(room, count);
}

const mlp *network_mlp(const void *agent) {
    const network_learner *const self = agent;
    return self->net;
}

/* There may be at most CHUNK rows. */
static void compute_outputs(const mlp *net, mlp_rows rows, double *outputs) {
    float logits[CHUNK];
    net->kernel->forward(net, rows, logits);
    for (size_t i = 0; i < rows.count; i++)
        outputs[i] = sigmoid(logits[i]);
}

/* Each state goes through the network once, however many rows have it. */
static void policy_by_state(const mlp *net, const retecs_scene *scene, double *priority) {
    const distinct_states *const distinct = scene->distinct;
    const size_t history = seen_history(scene->settings);
    chunk room;
    for (size_t first = 0; first < distinct->count; first += CHUNK) {
        const size_t count = MIN(CHUNK, distinct->count - first);
        for (size_t i = 0; i < count; i++)
            room.inputs[i] = as_seen(distinct->states[first + i], history);
        compute_outputs(net, rows_of(&room, count), priority + first);
    }

    /* The outputs are by state so far. No state's number is above that of a row which has it, so
     * going backwards spreads them over the rows without overwriting one that is still needed. */
    for (size_t row = scene->count; row-- > 0;)
        priority[row] = priority[distinct->of_row[row]];
}

void network_policy(const void *agent, const retecs_scene *scene, double *priority) {
    const mlp *const net = network_mlp(agent);
    if (scene_distinct_states(scene) && !scene->feature_count) {
        policy_by_state(net, scene, priority);
        return;
    }

    chunk room;
    for (size_t first = 0; first < scene->count; first += CHUNK) {
        const mlp_rows rows = load_states(&room, scene, first, CHUNK);
        compute_outputs(net, rows, priority + first);
    }
}

double network_output(const network_learner *self, const retecs_scene *scene, size_t row) {
    chunk room;
    const mlp_rows one_row = load_states(&room, scene, row, 1);
    double output = NAN;
    compute_outputs(self->net, one_row, &output);
    return output;
}

void network_activations(const void *agent, const retecs_scene *scene, size_t row, double *values) {
    chunk room;
    const mlp_rows one_row = load_states(&room, scene, row, 1);
    mlp_activations(network_mlp(agent), one_row, 0, values);
}

size_t network_dead_units(const void *agent, bool *dead) {
    const network_learner *const self = agent;
    const size_t first = self->net->first_unit[1];
    const size_t end = self->net->first_unit[self->net->layers];
    const bool has_states = self->memory.count > 0;
    for (size_t unit = first; unit < end; unit++)
        dead[unit] = has_states;
    if (!has_states)
        return 0;

    /* Every unit is taken for dead until a state activates it. */
    size_t dead_count = end - first;
    double values[MLP_MOST_UNITS];
    for (size_t place = 0; place < self->memory.count && dead_count > 0; place++) {
        mlp_activations(self->net, replay_rows(&self->memory), place, values);
        for (size_t unit = first; unit < end; unit++) {
            if (dead[unit] && values[unit] > 0) {
                dead[unit] = false;
                dead_count--;
            }
        }
    }
    return dead_count;
}

void network_remember(network_learner *self, const retecs_scene *scene, const double *rewards) {
    chunk room;
    for (size_t first = 0; first < scene->count; first += CHUNK) {
        const mlp_rows rows = load_states(&room, scene, first, CHUNK);
        replay_add(&self->memory, rows, rewards + first);
    }
}

double network_noise(const retecs_scene *scene) {
    /* A tenth of the starting deviation stays, and the rest fades by 3% a cycle. */
    const double start = retecs_setting_number(scene->settings, NETWORK_NOISE);
    const double fading = pow(0.97, (double)scene->cycle);
    return start * (0.1 + 0.9 * fading);
}

bool network_trains_in(const network_learner *self, const retecs_scene *scene) {
    if (self->progress == NETWORK_UNTRAINED)
        return true;
    return scene->cycle % retecs_setting_count(scene->settings, NETWORK_TRAIN_EVERY) == 0;
}

size_t network_batch_size(const network_learner *self, const retecs_settings *settings) {
    const size_t wanted = retecs_setting_count(settings, NETWORK_BATCH);
    return MIN(wanted, self->memory.count);
}
