/* The network agent's settings, and how it explores and learns. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "agents/agents.h"
#include "agents/network.h"
#include "agents/network_panels.h"
#include "base/random.h"
#include "engine/agent.h"
#include "engine/state.h"

enum { BIASES_ZERO, BIASES_GLOROT };
enum { REPLAY_UNIFORM, REPLAY_RECENT };
static const char *const bias_starts[] = {"zero", "glorot", NULL};
static const char *const replay_draws[] = {"uniform", "recent", NULL};

static const retecs_setting own_settings[] = {
    [NETWORK_HIDDEN] = {.name = "hidden",
                        .type = RETECS_SETTING_LAYERS,
                        .fixed = true,
                        .initial = "12",
                        .help = "hidden ReLU units"},
    [NETWORK_NOISE] = {.name = "noise",
                       .type = RETECS_SETTING_NUMBER,
                       .initial = "0.1",
                       .authors = "0",
                       .low = 0,
                       .high = 100,
                       .help = "the starting deviation of exploration noise; it sinks to a tenth",
                       .effect = RETECS_MORE_EXPLORATION},
    [NETWORK_MEMORY] = {.name = "memory",
                        .type = RETECS_SETTING_COUNT,
                        .fixed = true,
                        .initial = "10000",
                        .low = 1,
                        .high = 1e6,
                        .help = "rows kept in the replay memory"},
    [NETWORK_BATCH] = {.name = "batch",
                       .type = RETECS_SETTING_COUNT,
                       .initial = "1000",
                       .low = 1,
                       .high = 1e6,
                       .help = "rows drawn from memory for each training",
                       .effect = RETECS_MORE_TRAINING},
    [NETWORK_MINIBATCH] = {.name = "minibatch",
                           .type = RETECS_SETTING_COUNT,
                           .initial = "32",
                           .authors = "200",
                           .low = 1,
                           .high = 1e6,
                           .help = "rows for each step of Adam",
                           .effect = RETECS_LESS_TRAINING},
    [NETWORK_LEARNING_RATE] = {.name = "learning-rate",
                               .type = RETECS_SETTING_NUMBER,
                               .initial = "0.01",
                               .authors = "0.001",
                               .low = 0,
                               .high = 10,
                               .help = "Adam's step size",
                               .effect = RETECS_MORE_TRAINING},
    [NETWORK_L2] = {.name = "l2",
                    .type = RETECS_SETTING_NUMBER,
                    .initial = "0",
                    .authors = "0.0001",
                    .low = 0,
                    .high = 100,
                    .help = "the penalty on squared weights"},
    [NETWORK_BIASES] = {.name = "biases",
                        .type = RETECS_SETTING_CHOICE,
                        .fixed = true,
                        .initial = "zero",
                        .authors = "glorot",
                        .choices = bias_starts,
                        .help = "how biases start"},
    [NETWORK_RANDOM_CYCLES] = {.name = "random-cycles",
                               .type = RETECS_SETTING_COUNT,
                               .initial = "0",
                               .authors = "1",
                               .low = 0,
                               .high = 1e9,
                               .help = "opening cycles with uniform random priorities",
                               .effect = RETECS_MORE_EXPLORATION},
    [NETWORK_FIRST_PASSES] = {.name = "first-passes",
                              .type = RETECS_SETTING_COUNT,
                              .fixed = true,
                              .initial = "1",
                              .authors = "750",
                              .low = 1,
                              .high = 1e4,
                              .help = "the most passes of the first training",
                              .effect = RETECS_MORE_TRAINING},
    [NETWORK_TRAIN_EVERY] = {.name = "train-every",
                             .type = RETECS_SETTING_COUNT,
                             .initial = "1",
                             .authors = "5",
                             .low = 1,
                             .high = 1e9,
                             .help = "train after every Nth cycle, and after the first",
                             .effect = RETECS_LESS_TRAINING},
    [NETWORK_REPLAY] = {.name = "replay",
                        .type = RETECS_SETTING_CHOICE,
                        .initial = "uniform",
                        .authors = "recent",
                        .choices = replay_draws,
                        .help = "draw a batch evenly, or with the newest rows heaviest"},
};

/* A training from fresh weights ends once PATIENCE passes in a row have not lowered the best loss
 * by LEAST_IMPROVEMENT. */
enum { PATIENCE = 10 };
static const double LEAST_IMPROVEMENT = 1e-4;

static void destroy(void *agent) {
    network_learner *const self = agent;
    free(self->net);
    replay_free(&self->memory);
    free(self->places);
    free(self->inputs);
    free(self->features);
    free(self->targets);
    free(self);
}

static void reset_weights(network_learner *self, const retecs_settings *settings,
                          retecs_random *random) {
    const bool random_biases = retecs_setting_count(settings, NETWORK_BIASES) == BIASES_GLOROT;
    mlp_reset(self->net, random_biases, random);
}

static void *create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    network_learner *const self = calloc(1, sizeof *self);
    if (!self)
        return NULL;

    const size_t features = retecs_settings_features(settings);
    const size_t inputs = STATE_H1 + settings->history + features;
    const size_t capacity = retecs_setting_count(settings, NETWORK_MEMORY);
    self->net = mlp_new(inputs, retecs_setting_layers(settings, NETWORK_HIDDEN));
    if (!self->net || !replay_init(&self->memory, capacity, features)) {
        destroy(self);
        return NULL;
    }

    self->net->features = features;
    self->loss = -1;
    reset_weights(self, settings, random);
    return self;
}

static void explore(const void *agent, const retecs_scene *scene, retecs_random *random,
                    double *priority, uint8_t *explored) {
    if (scene->cycle <= retecs_setting_count(scene->settings, NETWORK_RANDOM_CYCLES)) {
        explore_uniformly(scene, random, priority, explored);
        return;
    }
    const double deviation = network_noise(scene);
    if (deviation <= 0)
        return;
    random_add_normals(random, deviation, priority, scene->count);
    memset(explored, RETECS_NOISE, scene->count);
}

/* Draws the places of a batch, and makes room for its rows. It is false if memory runs out. */
static bool draw_batch(network_learner *self, const retecs_settings *settings, size_t count,
                       retecs_random *random) {
    if (!RESIZE(self->places, count) || !RESIZE(self->inputs, count) ||
        !RESIZE(self->targets, count) || !RESIZE(self->features, count * self->net->features + 1))
        return false;
    const bool recent = retecs_setting_count(settings, NETWORK_REPLAY) == REPLAY_RECENT;
    return replay_draw(&self->memory, count, recent, random, self->places);
}

static bool batch_holds_only(const network_learner *self, size_t count, double reward) {
    for (size_t i = 0; i < count; i++) {
        if (self->memory.rewards[self->places[i]] != reward)
            return false;
    }
    return true;
}

/* Goes through the batch once, with a step of Adam for each minibatch. */
static void train_one_pass(network_learner *self, const retecs_settings *settings, size_t count) {
    const mlp_rows batch =
        replay_gather(&self->memory, self->places, count, self->inputs, self->features);
    replay_targets(&self->memory, self->places, count, self->targets);

    const size_t minibatch_size = retecs_setting_count(settings, NETWORK_MINIBATCH);
    const double rate = retecs_setting_number(settings, NETWORK_LEARNING_RATE);
    const double l2 = retecs_setting_number(settings, NETWORK_L2);
    double total_loss = 0;
    for (size_t first = 0; first < count; first += minibatch_size) {
        const mlp_rows minibatch = mlp_slice(self->net, batch, first, minibatch_size);
        const double mean_loss = mlp_train(self->net, minibatch, self->targets + first, rate, l2);
        total_loss += (double)minibatch.count * mean_loss;
    }
    self->loss = MAX(0, total_loss / (double)count);
}

/* Trains fresh weights until the loss settles, or for the most passes that the settings allow. */
static void train_until_settled(network_learner *self, const retecs_settings *settings,
                                size_t count, retecs_random *random) {
    const size_t most_passes = retecs_setting_count(settings, NETWORK_FIRST_PASSES);
    double best_loss = INFINITY;
    size_t stalled_passes = 0;
    for (size_t pass = 0; pass < most_passes && stalled_passes < PATIENCE; pass++) {
        random_shuffle(random, self->places, count);
        train_one_pass(self, settings, count);
        if (self->loss > best_loss - LEAST_IMPROVEMENT) {
            stalled_passes++;
        } else {
            stalled_passes = 0;
        }
        best_loss = MIN(best_loss, self->loss);
    }
    self->only_reward = self->memory.rewards[self->places[0]];
}

static void train_first_time(network_learner *self, const retecs_settings *settings, size_t count,
                             retecs_random *random) {
    train_until_settled(self, settings, count, random);
    const bool allows_several_passes = retecs_setting_count(settings, NETWORK_FIRST_PASSES) > 1;
    if (allows_several_passes && batch_holds_only(self, count, self->only_reward)) {
        self->progress = NETWORK_SAW_ONE_REWARD;
    } else {
        self->progress = NETWORK_TRAINED;
    }
}

static void train_afresh(network_learner *self, const retecs_settings *settings, size_t count,
                         retecs_random *random) {
    reset_weights(self, settings, random);
    train_until_settled(self, settings, count, random);
    self->progress = NETWORK_TRAINED;
}

static bool learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome,
                  retecs_random *random) {
    network_learner *const self = agent;
    const retecs_settings *const settings = scene->settings;
    network_remember(self, scene, outcome->reward);
    if (!network_trains_in(self, scene))
        return true;

    const size_t count = network_batch_size(self, settings);
    if (!draw_batch(self, settings, count, random))
        return false;

    if (self->progress == NETWORK_UNTRAINED) {
        train_first_time(self, settings, count, random);
    } else if (self->progress == NETWORK_SAW_ONE_REWARD &&
               !batch_holds_only(self, count, self->only_reward)) {
        train_afresh(self, settings, count, random);
    } else {
        train_one_pass(self, settings, count);
    }
    return true;
}

static void transfer(void *agent, retecs_archive *archive) {
    network_learner *const self = agent;
    mlp *const net = self->net;
    retecs_archive_values(archive, "weights", RETECS_FLOAT, net->weights, net->parameters,
                          sizeof(float));
    retecs_archive_values(archive, "adam_moment", RETECS_FLOAT, net->mean_gradient, net->parameters,
                          sizeof(float));
    retecs_archive_values(archive, "adam_square", RETECS_FLOAT, net->mean_square, net->parameters,
                          sizeof(float));
    retecs_archive_values(archive, "adam_steps", RETECS_U64, &net->steps, 1, 0);

    self->progress = (network_progress)retecs_archive_length(archive, "progress", self->progress,
                                                             NETWORK_TRAINED);
    retecs_archive_values(archive, "only_reward", RETECS_DOUBLE, &self->only_reward, 1, 0);
    retecs_archive_values(archive, "loss", RETECS_DOUBLE, &self->loss, 1, 0);
    replay_transfer(&self->memory, archive);
}

static size_t gauges(const void *agent, const retecs_scene *scene, retecs_named_value *values) {
    const network_learner *const self = agent;
    const double loss = self->loss < 0 ? NAN : self->loss;
    values[0] = named_value("loss", loss);
    values[1] = named_value("noise", network_noise(scene));
    return 2;
}

static const network_access access_to_network = {
    .net = network_mlp,
    .activations = network_activations,
    .dead_units = network_dead_units,
};

static const agent_traits traits = {.network = &access_to_network};

const retecs_described_agent network_agent = {
    .type.name = "network",
    .type.summary = "A neural network that learns each state's reward from a replay memory.",
    .type.flags = RETECS_DESCRIBED | RETECS_REWARDS_ONLY,
    .type.create = create,
    .type.destroy = destroy,
    .type.policy = network_policy,
    .type.explore = explore,
    .type.learn = learn,
    .type.transfer = transfer,
    .type.gauges = gauges,
    .size = sizeof(retecs_described_agent),
    .settings = own_settings,
    .setting_count = COUNT_OF(own_settings),
    .panels = network_panels,
    .panel_count = NETWORK_PANELS,
    .tell = network_tell,
    .update = network_update,
    .traits = &traits,
};
