/* A neural network from states to priorities, trained on a replay memory. */
#include "agents/network.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "agents/agents.h"
#include "base/random.h"
#include "engine/state.h"

enum { BIASES_ZERO, BIASES_GLOROT };
enum { REPLAY_UNIFORM, REPLAY_RECENT };
static const char *const bias_starts[] = {"zero", "glorot", NULL};
static const char *const replay_draws[] = {"uniform", "recent", NULL};

enum {
    HIDDEN,
    NOISE,
    MEMORY,
    BATCH,
    MINIBATCH,
    LEARNING_RATE,
    L2,
    BIASES,
    RANDOM_CYCLES,
    FIRST_PASSES,
    TRAIN_EVERY,
    REPLAY
};
static const retecs_setting own_settings[] = {
    [HIDDEN] = {"hidden", RETECS_SETTING_LAYERS, .fixed = true, .initial = "12", .help = "hidden ReLU units"},
    [NOISE] = {"noise", RETECS_SETTING_NUMBER, .initial = "0.1", .authors = "0", .low = 0, .high = 100,
               .help = "the starting deviation of exploration noise; it sinks to a tenth",
               .effect = RETECS_MORE_EXPLORATION},
    [MEMORY] = {"memory", RETECS_SETTING_COUNT, .fixed = true, .initial = "10000", .low = 1, .high = 1e6,
                .help = "rows kept in the replay memory"},
    [BATCH] = {"batch", RETECS_SETTING_COUNT, .initial = "1000", .low = 1, .high = 1e6,
               .help = "rows drawn from memory for each training", .effect = RETECS_MORE_TRAINING},
    [MINIBATCH] = {"minibatch", RETECS_SETTING_COUNT, .initial = "32", .authors = "200", .low = 1, .high = 1e6,
                   .help = "rows for each step of Adam", .effect = RETECS_LESS_TRAINING},
    [LEARNING_RATE] = {"learning-rate", RETECS_SETTING_NUMBER, .initial = "0.01", .authors = "0.001", .low = 0,
                       .high = 10, .help = "Adam's step size", .effect = RETECS_MORE_TRAINING},
    [L2] = {"l2", RETECS_SETTING_NUMBER, .initial = "0", .authors = "0.0001", .low = 0, .high = 100,
            .help = "the penalty on squared weights"},
    [BIASES] = {"biases", RETECS_SETTING_CHOICE, .fixed = true, .initial = "zero", .authors = "glorot",
                .choices = bias_starts, .help = "how biases start"},
    [RANDOM_CYCLES] = {"random-cycles", RETECS_SETTING_COUNT, .initial = "0", .authors = "1", .low = 0, .high = 1e9,
                       .help = "opening cycles with uniform random priorities", .effect = RETECS_MORE_EXPLORATION},
    [FIRST_PASSES] = {"first-passes", RETECS_SETTING_COUNT, .fixed = true, .initial = "1", .authors = "750", .low = 1,
                      .high = 1e4, .help = "the most passes of the first training", .effect = RETECS_MORE_TRAINING},
    [TRAIN_EVERY] = {"train-every", RETECS_SETTING_COUNT, .initial = "1", .authors = "5", .low = 1, .high = 1e9,
                     .help = "train after every Nth cycle, and after the first", .effect = RETECS_LESS_TRAINING},
    [REPLAY] = {"replay", RETECS_SETTING_CHOICE, .initial = "uniform", .authors = "recent", .choices = replay_draws,
                .help = "draw a batch evenly, or with the newest rows heaviest"},
};

enum { UNTRAINED, SAW_ONE_REWARD, TRAINED };
enum { PATIENCE = 10, CHUNK = 256 };
static const double LEAST_IMPROVEMENT = 1e-4;
/* A tiny time limit makes s_duration huge; single precision needs it bounded. */
static const double LARGEST_INPUT = 1e6;

typedef struct {
    mlp *net;
    replay_memory memory;
    uint32_t progress;
    double only_reward; /* under SAW_ONE_REWARD */
    double loss;        /* of the latest pass; negative before the first */
    /* The batch being learned. */
    uint32_t *places;
    mlp_input *inputs;
    float *targets;
} network;

static void destroy(void *agent) {
    network *const self = agent;
    free(self->net);
    replay_free(&self->memory);
    free(self->places);
    free(self->inputs);
    free(self->targets);
    free(self);
}

static void *create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    network *self = calloc(1, sizeof *self);
    if (!self) return NULL;
    self->loss = -1;
    const size_t features = retecs_settings_features(settings);
    self->net = mlp_new(FEATURE_H1 + settings->history + features, retecs_setting_layers(settings, HIDDEN));
    if (!self->net || !replay_init(&self->memory, retecs_setting_count(settings, MEMORY), features)) {
        destroy(self);
        return NULL;
    }
    self->net->features = features;
    mlp_reset(self->net, retecs_setting_count(settings, BIASES) == BIASES_GLOROT, random);
    return self;
}

/* Inline, since a call for each row is felt in a grid of runs. */
inline mlp_input network_input(const retecs_scene *scene, size_t row, float *features) {
    const retecs_observation *const seen = &scene->rows[row];
    for (size_t k = 0; k < scene->feature_count; k++) features[k] = (float)scene_features(scene, row)[k].standing;
    return (mlp_input){state_results(seen, seen_history(scene->settings)), (float)MIN(seen->s_duration, LARGEST_INPUT),
                       (float)seen->s_recency, features};
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const mlp *const net = network_mlp(agent);
    mlp_input inputs[CHUNK];
    float logits[CHUNK], features[CHUNK][RETECS_MAX_FEATURES];
    for (size_t first = 0; first < scene->count; first += CHUNK) {
        const size_t count = MIN(CHUNK, scene->count - first);
        for (size_t i = 0; i < count; i++) inputs[i] = network_input(scene, first + i, features[i]);
        net->kernel->forward(net, inputs, count, logits);
        for (size_t i = 0; i < count; i++) priority[first + i] = 1 / (1 + exp(-(double)logits[i]));
    }
}

double network_noise(const retecs_scene *scene) {
    return retecs_setting_number(scene->settings, NOISE) * (0.1 + 0.9 * pow(0.97, (double)scene->cycle));
}

static void explore(const void *agent, const retecs_scene *scene, retecs_random *random, double *priority,
                    uint8_t *explored) {
    if (scene->cycle <= retecs_setting_count(scene->settings, RANDOM_CYCLES)) {
        explore_uniformly(scene, random, priority, explored);
        return;
    }
    const double deviation = network_noise(scene);
    if (deviation <= 0) return;
    random_add_normals(random, deviation, priority, scene->count);
    memset(explored, RETECS_NOISE, scene->count);
}

static void train_one_pass(network *self, const retecs_settings *settings, size_t count) {
    for (size_t i = 0; i < count; i++) self->inputs[i] = self->memory.states[self->places[i]];
    replay_targets(&self->memory, self->places, count, self->targets);
    const size_t minibatch = retecs_setting_count(settings, MINIBATCH);
    const double rate = retecs_setting_number(settings, LEARNING_RATE), l2 = retecs_setting_number(settings, L2);
    double loss = 0;
    for (size_t first = 0; first < count; first += minibatch) {
        const size_t size = MIN(minibatch, count - first);
        loss += (double)size * mlp_train(self->net, self->inputs + first, self->targets + first, size, rate, l2);
    }
    self->loss = MAX(0, loss / (double)count);
}

static void train_until_settled(network *self, const retecs_settings *settings, size_t count, retecs_random *random) {
    double best = INFINITY;
    for (size_t pass = 0, stalled = 0; pass < retecs_setting_count(settings, FIRST_PASSES) && stalled < PATIENCE;
         pass++) {
        random_shuffle(random, self->places, count);
        train_one_pass(self, settings, count);
        stalled = self->loss > best - LEAST_IMPROVEMENT ? stalled + 1 : 0;
        best = MIN(best, self->loss);
    }
}

static bool batch_holds_only(const network *self, size_t count, double reward) {
    for (size_t i = 0; i < count; i++)
        if (self->memory.rewards[self->places[i]] != reward) return false;
    return true;
}

static bool trains_in(const network *self, const retecs_scene *scene) {
    return self->progress == UNTRAINED || scene->cycle % retecs_setting_count(scene->settings, TRAIN_EVERY) == 0;
}

static bool learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome, retecs_random *random) {
    network *const self = agent;
    const retecs_settings *const settings = scene->settings;
    float features[RETECS_MAX_FEATURES];
    replay_memory memory = self->memory; /* lets the compiler keep it in registers */
    for (size_t row = 0; row < scene->count; row++) {
        const mlp_input state = network_input(scene, row, features);
        replay_add(&memory, &state, outcome->reward[row]);
    }
    self->memory = memory;
    if (!trains_in(self, scene)) return true;

    const size_t count = MIN(retecs_setting_count(settings, BATCH), self->memory.count);
    if (!RESIZE(self->places, count) || !RESIZE(self->inputs, count) || !RESIZE(self->targets, count) ||
        !replay_draw(&self->memory, count, retecs_setting_count(settings, REPLAY) == REPLAY_RECENT, random,
                     self->places))
        return false;
    const bool afresh = self->progress == SAW_ONE_REWARD && !batch_holds_only(self, count, self->only_reward);
    if (afresh) mlp_reset(self->net, retecs_setting_count(settings, BIASES) == BIASES_GLOROT, random);
    if (self->progress != UNTRAINED && !afresh) {
        train_one_pass(self, settings, count);
        return true;
    }
    train_until_settled(self, settings, count, random);
    self->only_reward = self->memory.rewards[self->places[0]];
    const bool may_restart =
        retecs_setting_count(settings, FIRST_PASSES) > 1 && !afresh && batch_holds_only(self, count, self->only_reward);
    self->progress = may_restart ? SAW_ONE_REWARD : TRAINED;
    return true;
}

static void transfer(void *agent, retecs_archive *archive) {
    network *const self = agent;
    mlp *const net = self->net;
    retecs_archive_values(archive, "weights", RETECS_FLOAT, net->weights, net->parameters, sizeof(float));
    retecs_archive_values(archive, "adam_moment", RETECS_FLOAT, net->moment, net->parameters, sizeof(float));
    retecs_archive_values(archive, "adam_square", RETECS_FLOAT, net->square, net->parameters, sizeof(float));
    retecs_archive_values(archive, "adam_steps", RETECS_U64, &net->steps, 1, 0);
    self->progress = (uint32_t)retecs_archive_length(archive, "progress", self->progress, TRAINED);
    retecs_archive_values(archive, "only_reward", RETECS_DOUBLE, &self->only_reward, 1, 0);
    retecs_archive_values(archive, "loss", RETECS_DOUBLE, &self->loss, 1, 0);
    replay_transfer(&self->memory, archive);
}

const mlp *network_mlp(const void *agent) {
    return ((const network *)agent)->net;
}

const replay_memory *network_memory(const void *agent) {
    return &((const network *)agent)->memory;
}

size_t network_dead_units(const void *agent, bool *dead) {
    const network *const self = agent;
    const size_t first = self->net->first_unit[1], end = self->net->first_unit[self->net->layers];
    size_t count = self->memory.count ? end - first : 0;
    for (size_t unit = first; unit < end; unit++) dead[unit] = count > 0;
    double values[MLP_MOST_UNITS];
    for (size_t place = 0; place < self->memory.count && count; place++) {
        mlp_activations(self->net, self->memory.states[place], values);
        for (size_t unit = first; unit < end; unit++) {
            count -= dead[unit] && values[unit] > 0;
            dead[unit] &= values[unit] <= 0;
        }
    }
    return count;
}

static size_t gauges(const void *agent, const retecs_scene *scene, retecs_named_value *values) {
    const network *const self = agent;
    values[0] = named_value("loss", self->loss < 0 ? NAN : self->loss);
    values[1] = named_value("noise", network_noise(scene));
    return 2;
}

static double output_for(const network *self, const retecs_scene *scene, size_t row) {
    float features[RETECS_MAX_FEATURES], logit;
    const mlp_input input = network_input(scene, row, features);
    self->net->kernel->forward(self->net, &input, 1, &logit);
    return 1 / (1 + exp(-(double)logit));
}

static void update(const void *before, const void *after, const retecs_question *question,
                   const retecs_outcome *outcome, retecs_panel *panel) {
    const network *const was = before, *const self = after;
    const retecs_scene *const scene = question->scene;
    const double reward = outcome->reward[question->row], target = replay_target_of(&self->memory, reward);
    const double output = output_for(was, scene, question->row), moved = output_for(self, scene, question->row);
    retecs_panel_note(panel, "output {number}, target {number}, error {number}.",
                      RETECS_NUMBERS(output, target, target - output));
    if (!trains_in(was, scene)) {
        retecs_panel_note(panel, "The row waits in replay memory: training comes every {count cycle}.",
                          RETECS_NUMBERS(retecs_setting_number(scene->settings, TRAIN_EVERY)));
        return;
    }
    const bool afresh = was->progress == SAW_ONE_REWARD && self->progress == TRAINED;
    const size_t batch = MIN(retecs_setting_count(scene->settings, BATCH), self->memory.count);
    if (afresh) retecs_panel_note(panel, "The weights started afresh.", NULL);
    retecs_panel_note(
        panel, "A replay batch of {count} of {count row}, in {count step}, took it to {number}: error {number}.",
        RETECS_NUMBERS((double)batch, (double)self->memory.count,
                       (double)(self->net->steps - (afresh ? 0 : was->net->steps)), moved, target - moved));
}

const retecs_described_agent network_agent = {
    .type.name = "network",
    .type.summary = "A neural network that learns each state's reward from a replay memory.",
    .type.flags = RETECS_DESCRIBED | RETECS_REWARDS_ONLY,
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
    .panels = network_panels,
    .panel_count = NETWORK_PANELS,
    .tell = network_tell,
    .update = update,
};
