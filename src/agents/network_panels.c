/* What the network shows of itself: its units, its replay memory and its noise. */
#include <math.h>

#include "agents/agents.h"
#include "agents/network.h"
#include "base/number.h"
#include "engine/panel.h"
#include "engine/state.h"

/* Widths. The tail is what the weights must leave for the output's weight and the activation. */
enum { LABEL = 4, LEAST_TAIL = 12, LEAST_WEIGHT = 2, ROOMY_WEIGHT = 5, MOST_WEIGHT = 6, ACTIVATION = 6 };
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
    if (input >= first_feature) return short_format("%.*s", width - 1, scene->feature_names[input - first_feature]);
    const bool roomy = width >= ROOMY_WEIGHT;
    if (input < FEATURE_H1) return short_format("%.*s", roomy ? 3 : 1, input ? "rec" : "dur");
    const size_t age = input - FEATURE_H1 + 1;
    return short_format(roomy || (width > LEAST_WEIGHT && age < 10) ? "h%zu" : "%zu", age);
}

static void add_unit_columns(retecs_panel *panel, const network_picture *picture, const retecs_question *question) {
    const int width = question->width;
    static const char long_heading[] = "  activation for this test";
    const int weight = picture->weight_width, out = MAX(weight, ROOMY_WEIGHT);
    add_sized_column(panel, RETECS_CELL_TEXT, "", LABEL);
    for (size_t input = 0; input < picture->columns; input++)
        add_sized_column(panel, RETECS_CELL_WEIGHT,
                         input < picture->net->size[0] ? input_name(question->scene, input, weight).text : "", weight);
    add_sized_column(panel, RETECS_CELL_MARK, "", 1);
    add_sized_column(panel, RETECS_CELL_WEIGHT, weight >= ROOMY_WEIGHT ? "bias" : "b", weight);
    add_sized_column(panel, RETECS_CELL_WEIGHT, "out", out);
    const int left = width - LABEL - ((int)picture->columns + 1) * weight - 1 - out;
    add_sized_column(panel, RETECS_CELL_ACTIVATION, left >= (int)sizeof long_heading ? long_heading : " active",
                     ACTIVATION);
    retecs_panel_span(panel);
    add_sized_column(panel, RETECS_CELL_BAR, "", UNIT_BAR);
}

static void add_weight(retecs_panel *panel, const network_picture *picture, const float *weight) {
    if (weight)
        retecs_panel_weight(panel, *weight, picture->largest_weight);
    else
        retecs_panel_text(panel, RETECS_PLAIN, "");
}

static void add_unit(retecs_panel *panel, const network_picture *picture, size_t unit) {
    const mlp *const net = picture->net;
    size_t layer = 0;
    while (unit >= net->first_unit[layer + 1] + net->size[layer + 1]) layer++;
    const size_t inputs = net->size[layer], index = unit - net->first_unit[layer + 1];
    const float *const weights = net->weights + net->first_weight[layer] + index * (inputs + 1);
    const bool feeds_output = layer + 2 == net->layers;
    retecs_panel_text(panel, picture->dead[unit] ? RETECS_QUIET : RETECS_PLAIN,
                      short_format("%c%zu", 'a' + (int)layer, index + 1).text);
    for (size_t i = 0; i < picture->columns; i++) add_weight(panel, picture, i < inputs ? &weights[i] : NULL);
    retecs_panel_mark(panel, picture->columns < inputs ? RETECS_MARK_MORE : RETECS_MARK_NONE);
    add_weight(panel, picture, &weights[inputs]);
    add_weight(panel, picture, feeds_output ? &net->weights[net->first_weight[layer + 1] + index] : NULL);
    if (picture->dead[unit]) {
        retecs_panel_text(panel, RETECS_WARNING, " dead");
    } else if (picture->has_values) {
        retecs_panel_activation(panel, picture->values[unit]);
        retecs_panel_bar(panel, picture->values[unit], 0, picture->largest_value);
    }
}

static void fill_units(const void *agent, const retecs_question *question, retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    const mlp *const net = network_mlp(agent);
    network_picture picture = {.net = net, .has_values = question->row != RETECS_NO_ROW};
    const size_t first = net->first_unit[1], end = net->first_unit[net->layers];
    const size_t dead = network_dead_units(agent, picture.dead);
    if (picture.has_values)
        mlp_activations(net, network_input(scene, question->row, (float[RETECS_MAX_FEATURES]){0}), picture.values);
    for (size_t i = 0; i < net->parameters; i++)
        picture.largest_weight = MAX(picture.largest_weight, fabs((double)net->weights[i]));
    for (size_t unit = first; unit < end; unit++)
        picture.largest_value = MAX(picture.largest_value, picture.values[unit]);
    fit_weights(&picture, question->width);

    retecs_panel_title(panel, "Weights of {count unit}, {count} dead",
                       RETECS_NUMBERS((double)(end - first), (double)dead));
    add_unit_columns(panel, &picture, question);
    for (size_t unit = first; unit < end; unit++)
        if (retecs_panel_row(panel)) add_unit(panel, &picture, unit);
    retecs_panel_note(panel, "A dead unit is 0 for every state in memory.", NULL);
}

/* Says how many of the newest cycles it takes to hold this many rows. */
static void add_reach(retecs_panel *panel, const retecs_question *question, size_t rows) {
    const size_t last = question->learned_cycles;
    size_t cycles = 0;
    while (cycles < last && question->rows_before[last] - question->rows_before[last - cycles] < rows) cycles++;
    retecs_panel_line(panel, RETECS_PLAIN,
                      question->earlier_cycles && cycles == last ? "Rows of the last {count cycle}, and earlier"
                                                                 : "Rows of the last {count cycle}",
                      RETECS_NUMBERS((double)cycles));
}

static void fill_memory(const void *agent, const retecs_question *question, retecs_panel *panel) {
    enum { MOST_AGES = 2 };
    const replay_memory *const memory = network_memory(agent);
    const double rows = (double)memory->count;
    retecs_panel_title(panel, "Replay memory: {count} of {count}", RETECS_NUMBERS(rows, (double)memory->capacity));
    if (!memory->count) {
        retecs_panel_line(panel, RETECS_QUIET, "Empty until the first learning.", NULL);
        return;
    }
    const size_t ages = MIN(question->scene->settings->history, MOST_AGES);
    size_t counts[1 << MOST_AGES] = {0}, rewarded = 0;
    double shares[1 << MOST_AGES] = {0}, low = INFINITY, high = -INFINITY;
    for (size_t place = 0; place < memory->count; place++) {
        const size_t pattern = memory->states[place].results & ((1U << ages) - 1);
        const double earned = memory->rewards[place];
        counts[pattern]++;
        shares[pattern] += earned / rows; /* a sum of huge rewards would not be finite */
        rewarded += earned != 0;
        if (earned < low) low = earned;
        if (earned > high) high = earned;
    }
    double means[1 << MOST_AGES], least_mean = 0, greatest_mean = 0;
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
    {.fill = fill_units}, {.fill = fill_memory, .height = 9, .flags = RETECS_AFTER_GAUGES | RETECS_NO_SCROLLING}};

void network_tell(const void *agent, const retecs_question *question, retecs_panel *panel) {
    if (question->phase == RETECS_PHASE_PRIORITIZE && question_explored(question, RETECS_NOISE))
        retecs_panel_note(panel, "To explore, it added noise of deviation {rate}.",
                          RETECS_NUMBERS(network_noise(question->scene)));
}
