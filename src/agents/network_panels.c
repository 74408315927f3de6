#include "agents/network_panels.h"

#include <math.h>

#include "agents/agents.h"
#include "agents/arithmetic.h"
#include "agents/network.h"
#include "base/number.h"
#include "engine/explain/panel.h"
#include "engine/state.h"

/* The widths of columns in the table of units. */
enum {
    LABEL_WIDTH = 4,
    MARK_WIDTH = 1,
    LEAST_WEIGHT_WIDTH = 2,
    ROOMY_WEIGHT_WIDTH = 5, /* from here on, weights are shown as numbers */
    MOST_WEIGHT_WIDTH = 7,
    LEAST_TAIL_WIDTH = 12, /* what is left for the weight to the output and the activation */
    ACTIVATION_WIDTH = 6,
    UNIT_BAR_WIDTH = 21
};

/* The widths of columns in the table of the replay memory. */
enum { PATTERN_WIDTH = 6, MEAN_WIDTH = 8, REWARD_BAR_WIDTH = 31 };

/* That table groups the rows by their newest results, at most this many of them. */
enum { MOST_AGES = 2, MOST_PATTERNS = 1 << MOST_AGES };

/* What the table of units shows. It has a line for each hidden unit. */
typedef struct {
    const mlp *net;
    bool has_values;               /* a test is selected */
    double values[MLP_MOST_UNITS]; /* of each unit, for that test */
    bool dead[MLP_MOST_UNITS];
    double largest_weight, largest_value;
    int weight_width;
    size_t columns; /* how many of a unit's weights fit */
} unit_table;

static bool is_roomy(int weight_width) {
    return weight_width >= ROOMY_WEIGHT_WIDTH;
}

static void find_largest(unit_table *table) {
    const mlp *const net = table->net;
    for (size_t i = 0; i < net->parameters; i++)
        table->largest_weight = MAX(table->largest_weight, fabs((double)net->weights[i]));
    for (size_t unit = net->first_unit[1]; unit < net->first_unit[net->layers]; unit++)
        table->largest_value = MAX(table->largest_value, table->values[unit]);
}

static void fit_weights(unit_table *table, int width) {
    int most_inputs = 1;
    for (size_t layer = 0; layer + 1 < table->net->layers; layer++)
        most_inputs = MAX(most_inputs, (int)table->net->size[layer]);

    /* The bias takes one column of this room, beside the weights. */
    const int room = width - LABEL_WIDTH - LEAST_TAIL_WIDTH - MARK_WIDTH;
    table->weight_width = CLAMP(room / (most_inputs + 1), LEAST_WEIGHT_WIDTH, MOST_WEIGHT_WIDTH);
    table->columns = (size_t)CLAMP(room / table->weight_width - 1, 1, most_inputs);
}

/* Names an input as fully as a column of this width allows. */
static short_text input_name(const retecs_scene *scene, size_t input, int width) {
    const size_t first_feature = STATE_H1 + scene->settings->history;
    if (input >= first_feature)
        return short_format("%.*s", width - 1, scene->feature_names[input - first_feature]);

    if (input < STATE_H1) {
        const char *const name = input == STATE_DURATION ? "dur" : "rec";
        const int letters = is_roomy(width) ? 3 : 1;
        return short_format("%.*s", letters, name);
    }

    const size_t age = input - STATE_H1 + 1;
    const bool has_one_digit = age < 10;
    if (is_roomy(width) || (width > LEAST_WEIGHT_WIDTH && has_one_digit))
        return short_format("h%zu", age);
    return short_format("%zu", age);
}

static void add_unit_columns(retecs_panel *panel, const unit_table *table,
                             const retecs_question *question) {
    const int weight_width = table->weight_width;
    add_sized_column(panel, RETECS_CELL_TEXT, "", LABEL_WIDTH);
    for (size_t input = 0; input < table->columns; input++) {
        /* A deeper unit may have more weights than the network has inputs. */
        short_text heading = {""};
        if (input < table->net->size[0])
            heading = input_name(question->scene, input, weight_width);
        add_sized_column(panel, RETECS_CELL_WEIGHT, heading.text, weight_width);
    }
    add_sized_column(panel, RETECS_CELL_MARK, "", MARK_WIDTH);

    const char *const bias_heading = is_roomy(weight_width) ? "bias" : "b";
    const int out_width = MAX(weight_width, ROOMY_WEIGHT_WIDTH);
    add_sized_column(panel, RETECS_CELL_WEIGHT, bias_heading, weight_width);
    add_sized_column(panel, RETECS_CELL_WEIGHT, "out", out_width);

    static const char long_heading[] = "  activation for this test";
    const int used =
        LABEL_WIDTH + ((int)table->columns + 1) * weight_width + MARK_WIDTH + out_width;
    const bool long_heading_fits = question->width - used >= (int)sizeof long_heading;
    const char *const activation_heading = long_heading_fits ? long_heading : " active";
    add_sized_column(panel, RETECS_CELL_ACTIVATION, activation_heading, ACTIVATION_WIDTH);
    retecs_panel_span(panel);
    add_sized_column(panel, RETECS_CELL_BAR, "", UNIT_BAR_WIDTH);
}

static void add_blank(retecs_panel *panel) {
    retecs_panel_text(panel, RETECS_PLAIN, "");
}

/* Adds a unit's incoming weights, its bias, and its weight to the output if it has one. `index`
 * counts the units that `layer` leads to. */
static void add_weights(retecs_panel *panel, const unit_table *table, size_t layer, size_t index) {
    const mlp *const net = table->net;
    const size_t inputs = net->size[layer];
    const float *const weights = net->weights + mlp_first_weight_of(net, layer, index);
    for (size_t i = 0; i < table->columns; i++) {
        if (i < inputs) {
            retecs_panel_weight(panel, weights[i], table->largest_weight);
        } else {
            add_blank(panel);
        }
    }
    const retecs_mark mark = table->columns < inputs ? RETECS_MARK_MORE : RETECS_MARK_NONE;
    retecs_panel_mark(panel, mark);
    retecs_panel_weight(panel, weights[inputs], table->largest_weight);

    const size_t last_layer = net->layers - 1;
    if (layer + 1 == last_layer) {
        const float to_output = net->weights[net->first_weight[last_layer] + index];
        retecs_panel_weight(panel, to_output, table->largest_weight);
    } else {
        add_blank(panel);
    }
}

/* Adds the line of a hidden unit. Those of the first layer are named a1, a2 and so on. */
static void add_unit(retecs_panel *panel, const unit_table *table, size_t layer, size_t index) {
    const size_t unit = table->net->first_unit[layer + 1] + index;
    const retecs_tone tone = table->dead[unit] ? RETECS_QUIET : RETECS_PLAIN;
    retecs_panel_text(panel, tone, short_format("%c%zu", 'a' + (int)layer, index + 1).text);
    add_weights(panel, table, layer, index);
    if (table->dead[unit]) {
        retecs_panel_text(panel, RETECS_WARNING, " dead");
    } else if (table->has_values) {
        retecs_panel_activation(panel, table->values[unit]);
        retecs_panel_bar(panel, table->values[unit], 0, table->largest_value);
    }
}

static void add_inputs(retecs_panel *panel, const unit_table *table) {
    const int width = table->weight_width;
    const int most_decimals = CLAMP(width - 4, 0, 3); /* what is left after " -0." */
    retecs_panel_text(panel, RETECS_PLAIN, "in");
    for (size_t i = 0; i < MIN(table->columns, table->net->size[0]); i++) {
        const double value = table->values[i];
        const int decimals = value == rint(value) ? 0 : most_decimals;
        retecs_panel_text(panel, RETECS_PLAIN, short_format("%*.*f", width, decimals, value).text);
    }
}

static void add_unit_rows(retecs_panel *panel, const unit_table *table) {
    if (table->has_values && is_roomy(table->weight_width)) {
        if (retecs_panel_row(panel))
            add_inputs(panel, table);
    }

    const mlp *const net = table->net;
    for (size_t layer = 0; layer + 1 < net->layers; layer++) {
        for (size_t index = 0; index < net->size[layer + 1]; index++) {
            if (retecs_panel_row(panel))
                add_unit(panel, table, layer, index);
        }
    }
}

static void add_output(retecs_panel *panel, const unit_table *table) {
    const mlp *const net = table->net;
    const double bias = net->weights[net->parameters - 1];
    const double logit = table->values[net->first_unit[net->layers]];
    if (!table->has_values) {
        retecs_panel_line(panel, RETECS_PLAIN, "The output's bias is {rate}", RETECS_NUMBERS(bias));
        return;
    }
    retecs_panel_line(panel, RETECS_PLAIN, "z = {rate}: out×active {rate}, bias {rate}",
                      RETECS_NUMBERS(logit, logit - bias, bias));
    retecs_panel_line(panel, RETECS_PLAIN, "output = 1/(1+e^−z) = {number}",
                      RETECS_NUMBERS(sigmoid(logit)));
}

static void fill_units(const void *agent, const retecs_question *question, retecs_panel *panel) {
    const mlp *const net = network_mlp(agent);
    unit_table table = {.net = net, .has_values = question->row != RETECS_NO_ROW};
    const size_t hidden_units = net->first_unit[net->layers] - net->first_unit[1];
    const size_t dead_units = network_dead_units(agent, table.dead);
    if (table.has_values)
        network_activations(agent, question->scene, question->row, table.values);
    find_largest(&table);
    fit_weights(&table, question->width);

    retecs_panel_title(panel, "Weights of {count unit}, {count} dead",
                       RETECS_NUMBERS((double)hidden_units, (double)dead_units));
    add_output(panel, &table);
    add_unit_columns(panel, &table, question);
    add_unit_rows(panel, &table);
    if (is_roomy(table.weight_width)) {
        retecs_panel_note(panel,
                          "z is the sum of out×active, plus the bias. active = max(0, sum of "
                          "weight×in + bias). A dead unit is 0 for every state in memory.",
                          NULL);
    } else {
        retecs_panel_note(panel, "W and M enlarge this, to show its numbers.", NULL);
    }
}

/* The rewards in a replay memory. A pattern is a row's `ages` newest results, read as a number. */
typedef struct {
    size_t ages, patterns;
    size_t counts[MOST_PATTERNS];
    double means[MOST_PATTERNS]; /* NaN for a pattern without rows */
    double lowest, highest;
    size_t rewarded; /* the rows whose reward is not 0 */
} memory_summary;

static memory_summary summarize_memory(const replay_memory *memory, size_t ages) {
    memory_summary summary = {
        .ages = ages, .patterns = (size_t)1 << ages, .lowest = INFINITY, .highest = -INFINITY};
    /* The sums are of rewards divided by `rows`, since a sum of huge rewards would not be finite.
     */
    const double rows = (double)memory->count;
    double sums[MOST_PATTERNS] = {0};
    for (size_t place = 0; place < memory->count; place++) {
        const size_t pattern = (size_t)(memory->states[place].results & newest_results(ages));
        const double reward = memory->rewards[place];
        summary.counts[pattern]++;
        sums[pattern] += reward / rows;
        if (reward != 0)
            summary.rewarded++;
        if (reward < summary.lowest)
            summary.lowest = reward;
        if (reward > summary.highest)
            summary.highest = reward;
    }

    for (size_t pattern = 0; pattern < summary.patterns; pattern++) {
        const size_t count = summary.counts[pattern];
        summary.means[pattern] = count ? sums[pattern] / (double)count * rows : NAN;
    }
    return summary;
}

/* Says how many of the newest cycles it takes to hold this many rows. */
static void add_reach(retecs_panel *panel, const retecs_question *question, size_t rows) {
    const size_t learned = question->learned_cycles;
    const size_t *const rows_before = question->rows_before;
    size_t cycles = 0;
    while (cycles < learned && rows_before[learned] - rows_before[learned - cycles] < rows)
        cycles++;

    const bool reaches_earlier_life = question->earlier_cycles && cycles == learned;
    const char *const text = reaches_earlier_life ? "Rows of the last {count cycle}, and earlier"
                                                  : "Rows of the last {count cycle}";
    retecs_panel_line(panel, RETECS_PLAIN, text, RETECS_NUMBERS((double)cycles));
}

static void add_patterns(retecs_panel *panel, const memory_summary *summary) {
    double least_mean = 0;
    double greatest_mean = 0;
    for (size_t pattern = 0; pattern < summary->patterns; pattern++) {
        least_mean = fmin(least_mean, summary->means[pattern]);
        greatest_mean = fmax(greatest_mean, summary->means[pattern]);
    }

    add_sized_column(panel, RETECS_CELL_RESULTS, "newest", PATTERN_WIDTH);
    retecs_panel_column(panel, RETECS_CELL_COUNT, "rows");
    add_sized_column(panel, RETECS_CELL_NUMBER, "  mean reward", MEAN_WIDTH);
    retecs_panel_span(panel);
    add_sized_column(panel, RETECS_CELL_BAR, "", REWARD_BAR_WIDTH);
    for (size_t pattern = summary->patterns; pattern-- > 0;) {
        const retecs_past past = {.results = pattern, .runs = MOST_AGES};
        retecs_panel_row(panel);
        retecs_panel_results(panel, &past, summary->ages);
        retecs_panel_count(panel, summary->counts[pattern]);
        retecs_panel_number(panel, summary->means[pattern]);
        retecs_panel_bar(panel, summary->means[pattern], least_mean, greatest_mean);
    }
}

static void fill_memory(const void *agent, const retecs_question *question, retecs_panel *panel) {
    const network_learner *const self = agent;
    const replay_memory *const memory = &self->memory;
    const double rows = (double)memory->count;
    retecs_panel_title(panel, "Replay memory: {count} of {count}",
                       RETECS_NUMBERS(rows, (double)memory->capacity));
    if (!memory->count) {
        retecs_panel_line(panel, RETECS_QUIET, "Empty until the first learning.", NULL);
        return;
    }

    const size_t ages = MIN(question->scene->settings->history, MOST_AGES);
    const memory_summary summary = summarize_memory(memory, ages);
    add_reach(panel, question, memory->count);
    retecs_panel_line(
        panel, RETECS_PLAIN, "Rewards from {number} to {number}; {percent} not 0",
        RETECS_NUMBERS(summary.lowest, summary.highest, (double)summary.rewarded / rows));
    add_patterns(panel, &summary);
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

/* Says what the cycle's training did to a row's output. */
static void note_training(const network_learner *before, const network_learner *after,
                          const retecs_question *question, double old_output, double target,
                          retecs_panel *panel) {
    const bool started_afresh =
        before->progress == NETWORK_SAW_ONE_REWARD && after->progress == NETWORK_TRAINED;
    if (started_afresh)
        retecs_panel_note(panel, "The weights started afresh.", NULL);

    const size_t batch = network_batch_size(after, question->scene->settings);
    const uint64_t earlier_steps = started_afresh ? 0 : before->net->steps;
    const uint64_t steps = after->net->steps - earlier_steps;
    const double new_output = network_output(after, question->scene, question->row);
    retecs_panel_note(panel,
                      "A replay batch of {count} of {count row}, in {count step}, took it to "
                      "{number}: error {number}.",
                      RETECS_NUMBERS((double)batch, (double)after->memory.count, (double)steps,
                                     new_output, target - new_output));

    const bool moved_away = (new_output - old_output) * (target - old_output) < 0;
    if (moved_away && !started_afresh)
        retecs_panel_note(panel, "It moved away, since a step serves the whole batch.", NULL);
}

void network_update(const void *before, const void *after, const retecs_question *question,
                    const retecs_outcome *outcome, retecs_panel *panel) {
    const network_learner *const self = after;
    const retecs_scene *const scene = question->scene;
    const double target = replay_target_of(&self->memory, outcome->reward[question->row]);
    const double output = network_output(before, scene, question->row);
    retecs_panel_note(panel, "output {number}, target {number}, error {number}.",
                      RETECS_NUMBERS(output, target, target - output));

    if (network_trains_in(before, scene)) {
        note_training(before, after, question, output, target, panel);
        return;
    }
    const double train_every = retecs_setting_number(scene->settings, NETWORK_TRAIN_EVERY);
    retecs_panel_note(panel, "The row waits in replay memory: training comes every {count cycle}.",
                      RETECS_NUMBERS(train_every));
}
