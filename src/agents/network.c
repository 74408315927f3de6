#include "agents/network.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "agents/agents.h"
#include "base/number.h"
#include "base/random.h"
#include "engine/agent.h"
#include "engine/explain/panel.h"
#include "engine/state.h"

/* ---- A neural network from states to priorities, trained on a replay memory. */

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
    [HIDDEN] = {"hidden", RETECS_SETTING_LAYERS, .fixed = true, .initial = "12",
                .help = "hidden ReLU units"},
    [NOISE] = {"noise", RETECS_SETTING_NUMBER, .initial = "0.1", .authors = "0", .low = 0,
               .high = 100,
               .help = "the starting deviation of exploration noise; it sinks to a tenth",
               .effect = RETECS_MORE_EXPLORATION},
    [MEMORY] = {"memory", RETECS_SETTING_COUNT, .fixed = true, .initial = "10000", .low = 1,
                .high = 1e6, .help = "rows kept in the replay memory"},
    [BATCH] = {"batch", RETECS_SETTING_COUNT, .initial = "1000", .low = 1, .high = 1e6,
               .help = "rows drawn from memory for each training", .effect = RETECS_MORE_TRAINING},
    [MINIBATCH] = {"minibatch", RETECS_SETTING_COUNT, .initial = "32", .authors = "200", .low = 1,
                   .high = 1e6, .help = "rows for each step of Adam",
                   .effect = RETECS_LESS_TRAINING},
    [LEARNING_RATE] = {"learning-rate", RETECS_SETTING_NUMBER, .initial = "0.01",
                       .authors = "0.001", .low = 0, .high = 10, .help = "Adam's step size",
                       .effect = RETECS_MORE_TRAINING},
    [L2] = {"l2", RETECS_SETTING_NUMBER, .initial = "0", .authors = "0.0001", .low = 0, .high = 100,
            .help = "the penalty on squared weights"},
    [BIASES] = {"biases", RETECS_SETTING_CHOICE, .fixed = true, .initial = "zero",
                .authors = "glorot", .choices = bias_starts, .help = "how biases start"},
    [RANDOM_CYCLES] = {"random-cycles", RETECS_SETTING_COUNT, .initial = "0", .authors = "1",
                       .low = 0, .high = 1e9,
                       .help = "opening cycles with uniform random priorities",
                       .effect = RETECS_MORE_EXPLORATION},
    [FIRST_PASSES] = {"first-passes", RETECS_SETTING_COUNT, .fixed = true, .initial = "1",
                      .authors = "750", .low = 1, .high = 1e4,
                      .help = "the most passes of the first training",
                      .effect = RETECS_MORE_TRAINING},
    [TRAIN_EVERY] = {"train-every", RETECS_SETTING_COUNT, .initial = "1", .authors = "5", .low = 1,
                     .high = 1e9, .help = "train after every Nth cycle, and after the first",
                     .effect = RETECS_LESS_TRAINING},
    [REPLAY] = {"replay", RETECS_SETTING_CHOICE, .initial = "uniform", .authors = "recent",
                .choices = replay_draws,
                .help = "draw a batch evenly, or with the newest rows heaviest"},
};

enum { UNTRAINED, SAW_ONE_REWARD, TRAINED };
enum { PATIENCE = 10, CHUNK = 256 };
static const double LEAST_IMPROVEMENT = 1e-4;

typedef struct {
    mlp *net;
    replay_memory memory;
    uint32_t progress;
    double only_reward; /* under SAW_ONE_REWARD */
    double loss;        /* of the latest pass; negative before the first */
    /* The batch being learned. */
    uint32_t *places;
    packed_state *inputs;
    float *features, *targets;
} network;

static void destroy(void *agent) {
    network *const self = agent;
    free(self->net);
    replay_free(&self->memory);
    free(self->places);
    free(self->inputs);
    free(self->features);
    free(self->targets);
    free(self);
}

static void *create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    network *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->loss = -1;
    const size_t features = retecs_settings_features(settings);
    self->net =
        mlp_new(FEATURE_H1 + settings->history + features, retecs_setting_layers(settings, HIDDEN));
    if (!self->net ||
        !replay_init(&self->memory, retecs_setting_count(settings, MEMORY), features)) {
        destroy(self);
        return NULL;
    }
    self->net->features = features;
    mlp_reset(self->net, retecs_setting_count(settings, BIASES) == BIASES_GLOROT, random);
    return self;
}

/* Room for the states of some of a scene's rows. */
typedef struct {
    packed_state inputs[CHUNK];
    float features[CHUNK * RETECS_MAX_FEATURES];
} chunk;

static packed_state as_seen(packed_state state, size_t history) {
    state.results &= newest_results(history);
    return state;
}

/* At most `most` rows, from `first` on. */
static mlp_rows load_states(chunk *room, const retecs_scene *scene, size_t first, size_t most) {
    const distinct_states *const distinct = scene_distinct_states(scene);
    const size_t history = seen_history(scene->settings);
    const size_t count = MIN(most, scene->count - first);
    for (size_t i = 0; i < count * scene->feature_count; i++)
        room->features[i] = (float)scene_features(scene, first)[i].standing;
    for (size_t i = 0, row = first; i < count; i++, row++) {
        room->inputs[i] = as_seen(distinct ? distinct->states[distinct->of_row[row]]
                                           : state_pack(&scene->rows[row]),
                                  history);
    }
    return (mlp_rows){room->inputs, room->features, count};
}

void network_activations(const void *agent, const retecs_scene *scene, size_t row, double *values) {
    chunk room;
    mlp_activations(network_mlp(agent), load_states(&room, scene, row, 1), 0, values);
}

static void outputs_for(const mlp *net, mlp_rows rows, double *outputs) {
    float logits[CHUNK];
    net->kernel->forward(net, rows, logits);
    for (size_t i = 0; i < rows.count; i++)
        outputs[i] = 1 / (1 + exp(-(double)logits[i]));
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
        outputs_for(net, (mlp_rows){room.inputs, room.features, count}, priority + first);
    }
    /* Backwards, since no state's number is above its row's. */
    for (size_t row = scene->count; row-- > 0;)
        priority[row] = priority[distinct->of_row[row]];
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const mlp *const net = network_mlp(agent);
    if (scene_distinct_states(scene) && !scene->feature_count) {
        policy_by_state(net, scene, priority);
        return;
    }
    chunk room;
    for (size_t first = 0; first < scene->count; first += CHUNK)
        outputs_for(net, load_states(&room, scene, first, CHUNK), priority + first);
}

/* The deviation of this cycle's exploration noise. */
static double network_noise(const retecs_scene *scene) {
    return retecs_setting_number(scene->settings, NOISE) *
           (0.1 + 0.9 * pow(0.97, (double)scene->cycle));
}

static void explore(const void *agent, const retecs_scene *scene, retecs_random *random,
                    double *priority, uint8_t *explored) {
    if (scene->cycle <= retecs_setting_count(scene->settings, RANDOM_CYCLES)) {
        explore_uniformly(scene, random, priority, explored);
        return;
    }
    const double deviation = network_noise(scene);
    if (deviation <= 0)
        return;
    random_add_normals(random, deviation, priority, scene->count);
    memset(explored, RETECS_NOISE, scene->count);
}

static void train_one_pass(network *self, const retecs_settings *settings, size_t count) {
    const mlp_rows batch =
        replay_gather(&self->memory, self->places, count, self->inputs, self->features);
    replay_targets(&self->memory, self->places, count, self->targets);
    const size_t minibatch = retecs_setting_count(settings, MINIBATCH);
    const double rate = retecs_setting_number(settings, LEARNING_RATE);
    const double l2 = retecs_setting_number(settings, L2);
    double loss = 0;
    for (size_t first = 0; first < count; first += minibatch) {
        const mlp_rows part = mlp_slice(self->net, batch, first, minibatch);
        loss += (double)part.count * mlp_train(self->net, part, self->targets + first, rate, l2);
    }
    self->loss = MAX(0, loss / (double)count);
}

static void train_until_settled(network *self, const retecs_settings *settings, size_t count,
                                retecs_random *random) {
    double best = INFINITY;
    for (size_t pass = 0, stalled = 0;
         pass < retecs_setting_count(settings, FIRST_PASSES) && stalled < PATIENCE; pass++) {
        random_shuffle(random, self->places, count);
        train_one_pass(self, settings, count);
        stalled = self->loss > best - LEAST_IMPROVEMENT ? stalled + 1 : 0;
        best = MIN(best, self->loss);
    }
}

static bool batch_holds_only(const network *self, size_t count, double reward) {
    for (size_t i = 0; i < count; i++) {
        if (self->memory.rewards[self->places[i]] != reward)
            return false;
    }
    return true;
}

static bool trains_in(const network *self, const retecs_scene *scene) {
    return self->progress == UNTRAINED ||
           scene->cycle % retecs_setting_count(scene->settings, TRAIN_EVERY) == 0;
}

static void remember(network *self, const retecs_scene *scene, const double *rewards) {
    chunk room;
    for (size_t first = 0; first < scene->count; first += CHUNK)
        replay_add(&self->memory, load_states(&room, scene, first, CHUNK), rewards + first);
}

static bool learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome,
                  retecs_random *random) {
    network *const self = agent;
    const retecs_settings *const settings = scene->settings;
    remember(self, scene, outcome->reward);
    if (!trains_in(self, scene))
        return true;

    const size_t count = MIN(retecs_setting_count(settings, BATCH), self->memory.count);
    if (!RESIZE(self->places, count) || !RESIZE(self->inputs, count) ||
        !RESIZE(self->targets, count) || !RESIZE(self->features, count * self->net->features + 1) ||
        !replay_draw(&self->memory, count, retecs_setting_count(settings, REPLAY) == REPLAY_RECENT,
                     random, self->places))
        return false;
    const bool afresh =
        self->progress == SAW_ONE_REWARD && !batch_holds_only(self, count, self->only_reward);
    if (afresh)
        mlp_reset(self->net, retecs_setting_count(settings, BIASES) == BIASES_GLOROT, random);
    if (self->progress != UNTRAINED && !afresh) {
        train_one_pass(self, settings, count);
        return true;
    }
    train_until_settled(self, settings, count, random);
    self->only_reward = self->memory.rewards[self->places[0]];
    const bool may_restart = retecs_setting_count(settings, FIRST_PASSES) > 1 && !afresh &&
                             batch_holds_only(self, count, self->only_reward);
    self->progress = may_restart ? SAW_ONE_REWARD : TRAINED;
    return true;
}

static void transfer(void *agent, retecs_archive *archive) {
    network *const self = agent;
    mlp *const net = self->net;
    retecs_archive_values(archive, "weights", RETECS_FLOAT, net->weights, net->parameters,
                          sizeof(float));
    retecs_archive_values(archive, "adam_moment", RETECS_FLOAT, net->moment, net->parameters,
                          sizeof(float));
    retecs_archive_values(archive, "adam_square", RETECS_FLOAT, net->square, net->parameters,
                          sizeof(float));
    retecs_archive_values(archive, "adam_steps", RETECS_U64, &net->steps, 1, 0);
    self->progress = (uint32_t)retecs_archive_length(archive, "progress", self->progress, TRAINED);
    retecs_archive_values(archive, "only_reward", RETECS_DOUBLE, &self->only_reward, 1, 0);
    retecs_archive_values(archive, "loss", RETECS_DOUBLE, &self->loss, 1, 0);
    replay_transfer(&self->memory, archive);
}

const mlp *network_mlp(const void *agent) {
    return ((const network *)agent)->net;
}

static const replay_memory *network_memory(const void *agent) {
    return &((const network *)agent)->memory;
}

size_t network_dead_units(const void *agent, bool *dead) {
    const network *const self = agent;
    const size_t first = self->net->first_unit[1];
    const size_t end = self->net->first_unit[self->net->layers];
    size_t count = self->memory.count ? end - first : 0;
    for (size_t unit = first; unit < end; unit++)
        dead[unit] = count > 0;
    double values[MLP_MOST_UNITS];
    for (size_t place = 0; place < self->memory.count && count; place++) {
        mlp_activations(self->net, replay_rows(&self->memory), place, values);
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
    double output = NAN;
    chunk room;
    outputs_for(self->net, load_states(&room, scene, row, 1), &output);
    return output;
}

static void update(const void *before, const void *after, const retecs_question *question,
                   const retecs_outcome *outcome, retecs_panel *panel) {
    const network *const was = before;
    const network *const self = after;
    const retecs_scene *const scene = question->scene;
    const double reward = outcome->reward[question->row];
    const double target = replay_target_of(&self->memory, reward);
    const double output = output_for(was, scene, question->row);
    const double moved = output_for(self, scene, question->row);
    retecs_panel_note(panel, "output {number}, target {number}, error {number}.",
                      RETECS_NUMBERS(output, target, target - output));
    if (!trains_in(was, scene)) {
        retecs_panel_note(panel,
                          "The row waits in replay memory: training comes every {count cycle}.",
                          RETECS_NUMBERS(retecs_setting_number(scene->settings, TRAIN_EVERY)));
        return;
    }
    const bool afresh = was->progress == SAW_ONE_REWARD && self->progress == TRAINED;
    const size_t batch = MIN(retecs_setting_count(scene->settings, BATCH), self->memory.count);
    if (afresh)
        retecs_panel_note(panel, "The weights started afresh.", NULL);
    retecs_panel_note(panel,
                      "A replay batch of {count} of {count row}, in {count step}, took it to "
                      "{number}: error {number}.",
                      RETECS_NUMBERS((double)batch, (double)self->memory.count,
                                     (double)(self->net->steps - (afresh ? 0 : was->net->steps)),
                                     moved, target - moved));
    if (!afresh && (moved - output) * (target - output) < 0)
        retecs_panel_note(panel, "It moved away, since a step serves the whole batch.", NULL);
}

static const network_access access_to_network = {
    .layers = network_mlp,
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
    .traits = &traits,
};

/* ---- What the network shows of itself: its units, its replay memory and its noise. */

/* Widths. The tail is what the weights must leave for the output's weight and the activation. */
enum {
    LABEL = 4,
    LEAST_TAIL = 12,
    LEAST_WEIGHT = 2,
    ROOMY_WEIGHT = 5,
    MOST_WEIGHT = 7,
    ACTIVATION = 6
};
enum { UNIT_BAR = 21, PATTERN = 6, REWARD_BAR = 31 };

typedef struct {
    const mlp *net;
    bool has_values; /* a test is selected */
    double values[MLP_MOST_UNITS];
    bool dead[MLP_MOST_UNITS];
    double largest_weight, largest_value;
    int weight_width;
    size_t columns; /* how many of a unit's weights fit */
} network_picture;

static void fit_weights(network_picture *picture, int width) {
    int widest = 1;
    for (size_t layer = 0; layer + 1 < picture->net->layers; layer++)
        widest = MAX(widest, (int)picture->net->size[layer]);
    const int room = width - LABEL - LEAST_TAIL - 1;
    picture->weight_width = CLAMP(room / (widest + 1), LEAST_WEIGHT, MOST_WEIGHT);
    picture->columns = (size_t)CLAMP(room / picture->weight_width - 1, 1, widest);
}

static short_text input_name(const retecs_scene *scene, size_t input, int width) {
    const size_t first_feature = FEATURE_H1 + scene->settings->history;
    if (input >= first_feature)
        return short_format("%.*s", width - 1, scene->feature_names[input - first_feature]);
    const bool roomy = width >= ROOMY_WEIGHT;
    if (input < FEATURE_H1)
        return short_format("%.*s", roomy ? 3 : 1, input ? "rec" : "dur");
    const size_t age = input - FEATURE_H1 + 1;
    return short_format(roomy || (width > LEAST_WEIGHT && age < 10) ? "h%zu" : "%zu", age);
}

static void add_unit_columns(retecs_panel *panel, const network_picture *picture,
                             const retecs_question *question) {
    const int width = question->width;
    static const char long_heading[] = "  activation for this test";
    const int weight = picture->weight_width;
    const int out = MAX(weight, ROOMY_WEIGHT);
    add_sized_column(panel, RETECS_CELL_TEXT, "", LABEL);
    for (size_t input = 0; input < picture->columns; input++) {
        add_sized_column(
            panel, RETECS_CELL_WEIGHT,
            input < picture->net->size[0] ? input_name(question->scene, input, weight).text : "",
            weight);
    }
    add_sized_column(panel, RETECS_CELL_MARK, "", 1);
    add_sized_column(panel, RETECS_CELL_WEIGHT, weight >= ROOMY_WEIGHT ? "bias" : "b", weight);
    add_sized_column(panel, RETECS_CELL_WEIGHT, "out", out);
    const int left = width - LABEL - ((int)picture->columns + 1) * weight - 1 - out;
    add_sized_column(panel, RETECS_CELL_ACTIVATION,
                     left >= (int)sizeof long_heading ? long_heading : " active", ACTIVATION);
    retecs_panel_span(panel);
    add_sized_column(panel, RETECS_CELL_BAR, "", UNIT_BAR);
}

static void add_weight(retecs_panel *panel, const network_picture *picture, const float *weight) {
    if (weight) {
        retecs_panel_weight(panel, *weight, picture->largest_weight);
    } else {
        retecs_panel_text(panel, RETECS_PLAIN, "");
    }
}

static void add_unit(retecs_panel *panel, const network_picture *picture, size_t unit) {
    const mlp *const net = picture->net;
    size_t layer = 0;
    while (unit >= net->first_unit[layer + 1] + net->size[layer + 1])
        layer++;
    const size_t inputs = net->size[layer];
    const size_t index = unit - net->first_unit[layer + 1];
    const float *const weights = net->weights + net->first_weight[layer] + index * (inputs + 1);
    const bool feeds_output = layer + 2 == net->layers;
    retecs_panel_text(panel, picture->dead[unit] ? RETECS_QUIET : RETECS_PLAIN,
                      short_format("%c%zu", 'a' + (int)layer, index + 1).text);
    for (size_t i = 0; i < picture->columns; i++)
        add_weight(panel, picture, i < inputs ? &weights[i] : NULL);
    retecs_panel_mark(panel, picture->columns < inputs ? RETECS_MARK_MORE : RETECS_MARK_NONE);
    add_weight(panel, picture, &weights[inputs]);
    add_weight(panel, picture,
               feeds_output ? &net->weights[net->first_weight[layer + 1] + index] : NULL);
    if (picture->dead[unit]) {
        retecs_panel_text(panel, RETECS_WARNING, " dead");
    } else if (picture->has_values) {
        retecs_panel_activation(panel, picture->values[unit]);
        retecs_panel_bar(panel, picture->values[unit], 0, picture->largest_value);
    }
}

static void add_inputs(retecs_panel *panel, const network_picture *picture) {
    retecs_panel_text(panel, RETECS_PLAIN, "in");
    for (size_t i = 0; i < MIN(picture->columns, picture->net->size[0]); i++) {
        const double value = picture->values[i];
        const int width = picture->weight_width;
        const int decimals = value == rint(value) ? 0 : CLAMP(width - 4, 0, 3);
        retecs_panel_text(panel, RETECS_PLAIN, short_format("%*.*f", width, decimals, value).text);
    }
}

static void add_output(retecs_panel *panel, const network_picture *picture) {
    const mlp *const net = picture->net;
    const double bias = net->weights[net->parameters - 1];
    const double logit = picture->values[net->first_unit[net->layers]];
    if (!picture->has_values) {
        retecs_panel_line(panel, RETECS_PLAIN, "The output's bias is {rate}", RETECS_NUMBERS(bias));
        return;
    }
    retecs_panel_line(panel, RETECS_PLAIN, "z = {rate}: out×active {rate}, bias {rate}",
                      RETECS_NUMBERS(logit, logit - bias, bias));
    retecs_panel_line(panel, RETECS_PLAIN, "output = 1/(1+e^−z) = {number}",
                      RETECS_NUMBERS(1 / (1 + exp(-logit))));
}

static void fill_units(const void *agent, const retecs_question *question, retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    const mlp *const net = network_mlp(agent);
    network_picture picture = {.net = net, .has_values = question->row != RETECS_NO_ROW};
    const size_t first = net->first_unit[1];
    const size_t end = net->first_unit[net->layers];
    const size_t dead = network_dead_units(agent, picture.dead);
    if (picture.has_values)
        network_activations(agent, scene, question->row, picture.values);
    for (size_t i = 0; i < net->parameters; i++)
        picture.largest_weight = MAX(picture.largest_weight, fabs((double)net->weights[i]));
    for (size_t unit = first; unit < end; unit++)
        picture.largest_value = MAX(picture.largest_value, picture.values[unit]);
    fit_weights(&picture, question->width);

    retecs_panel_title(panel, "Weights of {count unit}, {count} dead",
                       RETECS_NUMBERS((double)(end - first), (double)dead));
    add_output(panel, &picture);
    add_unit_columns(panel, &picture, question);
    if (picture.has_values && picture.weight_width >= ROOMY_WEIGHT && retecs_panel_row(panel))
        add_inputs(panel, &picture);
    for (size_t unit = first; unit < end; unit++) {
        if (retecs_panel_row(panel))
            add_unit(panel, &picture, unit);
    }
    retecs_panel_note(panel,
                      picture.weight_width >= ROOMY_WEIGHT
                          ? "z is the sum of out×active, plus the bias. active = max(0, sum of "
                            "weight×in + bias). A dead unit is 0 for every state in memory."
                          : "W and M enlarge this, to show its numbers.",
                      NULL);
}

/* Says how many of the newest cycles it takes to hold this many rows. */
static void add_reach(retecs_panel *panel, const retecs_question *question, size_t rows) {
    const size_t last = question->learned_cycles;
    size_t cycles = 0;
    while (cycles < last &&
           question->rows_before[last] - question->rows_before[last - cycles] < rows)
        cycles++;
    retecs_panel_line(panel, RETECS_PLAIN,
                      question->earlier_cycles && cycles == last
                          ? "Rows of the last {count cycle}, and earlier"
                          : "Rows of the last {count cycle}",
                      RETECS_NUMBERS((double)cycles));
}

static void fill_memory(const void *agent, const retecs_question *question, retecs_panel *panel) {
    enum { MOST_AGES = 2 };
    const replay_memory *const memory = network_memory(agent);
    const double rows = (double)memory->count;
    retecs_panel_title(panel, "Replay memory: {count} of {count}",
                       RETECS_NUMBERS(rows, (double)memory->capacity));
    if (!memory->count) {
        retecs_panel_line(panel, RETECS_QUIET, "Empty until the first learning.", NULL);
        return;
    }
    const size_t ages = MIN(question->scene->settings->history, MOST_AGES);
    size_t counts[1 << MOST_AGES] = {0};
    size_t rewarded = 0;
    double shares[1 << MOST_AGES] = {0};
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t place = 0; place < memory->count; place++) {
        const size_t pattern = memory->states[place].results & ((1U << ages) - 1);
        const double earned = memory->rewards[place];
        counts[pattern]++;
        shares[pattern] += earned / rows; /* a sum of huge rewards would not be finite */
        rewarded += earned != 0;
        if (earned < low)
            low = earned;
        if (earned > high)
            high = earned;
    }
    double means[1 << MOST_AGES];
    double least_mean = 0;
    double greatest_mean = 0;
    for (size_t pattern = 0; pattern < (size_t)1 << ages; pattern++) {
        means[pattern] = counts[pattern] ? shares[pattern] / (double)counts[pattern] * rows : NAN;
        least_mean = fmin(least_mean, means[pattern]);
        greatest_mean = fmax(greatest_mean, means[pattern]);
    }
    add_reach(panel, question, memory->count);
    retecs_panel_line(panel, RETECS_PLAIN, "Rewards from {number} to {number}; {percent} not 0",
                      RETECS_NUMBERS(low, high, (double)rewarded / rows));
    add_sized_column(panel, RETECS_CELL_RESULTS, "newest", PATTERN);
    retecs_panel_column(panel, RETECS_CELL_COUNT, "rows");
    add_sized_column(panel, RETECS_CELL_NUMBER, "  mean reward", 8);
    retecs_panel_span(panel);
    add_sized_column(panel, RETECS_CELL_BAR, "", REWARD_BAR);
    for (size_t pattern = (size_t)1 << ages; pattern-- > 0;) {
        retecs_panel_row(panel);
        retecs_panel_results(panel, &(retecs_past){.results = pattern, .runs = MOST_AGES}, ages);
        retecs_panel_count(panel, counts[pattern]);
        retecs_panel_number(panel, means[pattern]);
        retecs_panel_bar(panel, means[pattern], least_mean, greatest_mean);
    }
}

const retecs_panel_type network_panels[NETWORK_PANELS] = {
    {.fill = fill_units, .height = 18},
    {.fill = fill_memory, .height = 9, .flags = RETECS_AFTER_GAUGES | RETECS_NO_SCROLLING}};

void network_tell(const void *agent, const retecs_question *question, retecs_panel *panel) {
    if (question->phase == RETECS_PHASE_PRIORITIZE && question_explored(question, RETECS_NOISE)) {
        retecs_panel_note(panel, "To explore, it added noise of deviation {rate}.",
                          RETECS_NUMBERS(network_noise(question->scene)));
    }
}
