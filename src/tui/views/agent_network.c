/* The network's units, and its replay memory. */
#include <math.h>

#include "agents/network.h"
#include "report/plot.h"
#include "tui/views/agent_panels.h"
#include "tui/widgets/widgets.h"

enum { UNIT_LABEL = 4, LEAST_TAIL = 12 };

/* As a number if there is room, else as a sign and a height. */
static void draw_weight(pen *at, int width, double weight, double largest) {
    const role style = fabs(weight) < largest / 16 ? DIM : weight > 0 ? POSITIVE : NEGATIVE;
    if (width >= 5)
        put_right(at, style, width,
                  short_format(fabs(weight) >= 9.95              ? "%+.0f"
                               : width > 5 && fabs(weight) < 9.9 ? "%+.2f"
                                                                 : "%+.1f",
                               weight)
                      .text);
    else
        say(at, style, "%*s%s", width - 1, weight > 0 ? "+" : "-", spark_glyph(fabs(weight) / largest));
}

typedef struct {
    const mlp *net;
    double values[MLP_MOST_UNITS];
    bool dead[MLP_MOST_UNITS];
    double largest_weight, largest_value;
    int cell, columns; /* the width of a weight, and how many fit */
} network_picture;

static void draw_unit(const explorer_model *model, pen *at, const network_picture *picture, size_t unit) {
    const mlp *const net = picture->net;
    size_t layer = 0;
    while (unit >= net->first_unit[layer + 1] + net->size[layer + 1]) layer++;
    const size_t inputs = net->size[layer], index = unit - net->first_unit[layer + 1];
    const float *const weights = net->weights + net->first_weight[layer] + index * (inputs + 1);
    put_left(at, picture->dead[unit] ? DIM : TEXT, UNIT_LABEL, short_format("%c%zu", 'a' + (int)layer, index + 1).text);
    const size_t shown = MIN(inputs, (size_t)picture->columns);
    for (size_t i = 0; i < shown; i++) draw_weight(at, picture->cell, weights[i], picture->largest_weight);
    at->x = UNIT_LABEL + picture->columns * picture->cell;
    put(at, DIM, shown < inputs ? "…" : " ");
    draw_weight(at, picture->cell, weights[inputs], picture->largest_weight);
    if (layer + 2 == net->layers)
        draw_weight(at, MAX(picture->cell, 5), net->weights[net->first_weight[layer + 1] + index],
                    picture->largest_weight);
    at->x = UNIT_LABEL + (picture->columns + 1) * picture->cell + 1 + MAX(picture->cell, 5);
    if (picture->dead[unit]) {
        put(at, WARNING, " dead");
    } else if (model->row != NO_ROW) {
        put_right(at, picture->values[unit] > 0 ? TEXT : DIM, 6,
                  short_format(picture->values[unit] < 99 ? "%.2f" : "%.0e", picture->values[unit]).text);
        at->x++;
        draw_bar(at, BAR, MIN(room_right(at), 20), picture->values[unit] / picture->largest_value);
    }
}

static void draw_headings(pen *at, const network_picture *picture) {
    const bool roomy = picture->cell >= 5;
    put_left(at, DIM, UNIT_LABEL, "");
    for (int input = 0; input < MIN(picture->columns, (int)picture->net->size[0]); input++) {
        const short_text name = input >= FEATURE_H1
                                    ? short_format(roomy || (picture->cell > 2 && input < 11) ? "h%d" : "%d", input - 1)
                                    : short_format("%.*s", roomy ? 3 : 1, input ? "rec" : "dur");
        put_right(at, DIM, picture->cell, name.text);
    }
    at->x = UNIT_LABEL + picture->columns * picture->cell;
    put_right(at, DIM, picture->cell + 1, roomy ? "bias" : "b");
    put_right(at, DIM, MAX(picture->cell, 5), "out");
    put(at, DIM, room_right(at) > 26 ? "  activation for this test" : " active");
    next_line(at);
}

void draw_network_units(const explorer_model *model, size_t *scroll, rect area) {
    network_picture picture = {.net = network_mlp(model_agent(model)), .largest_weight = 1e-6, .largest_value = 1};
    const mlp *const net = picture.net;
    const size_t first = net->first_unit[1], end = net->first_unit[net->layers],
                 dead = network_dead_units(model_agent(model), picture.dead);
    const rect inside = draw_box(area, "Weights of %s, %zu dead", counted(end - first, "unit").text, dead);
    if (model->row != NO_ROW)
        mlp_activations(net, network_input(&model->record->rows[model->row], model_settings(model)->history),
                        picture.values);
    for (size_t i = 0; i < net->parameters; i++)
        picture.largest_weight = MAX(picture.largest_weight, fabs((double)net->weights[i]));
    for (size_t unit = first; unit < end; unit++)
        picture.largest_value = MAX(picture.largest_value, picture.values[unit]);
    int widest = 1;
    for (size_t layer = 0; layer + 1 < net->layers; layer++) widest = MAX(widest, (int)net->size[layer]);
    const int room = inside.w - UNIT_LABEL - LEAST_TAIL - 1;
    picture.cell = CLAMP(room / (widest + 1), 2, 6);
    picture.columns = CLAMP(room / picture.cell - 1, 1, widest);
    pen at = pen_in(inside);
    draw_headings(&at, &picture);
    for (size_t unit = first + panel_first_line(scroll, inside, end - first, inside.h - 1);
         unit < end && room_below(&at) > 0; unit++, next_line(&at))
        draw_unit(model, &at, &picture, unit);
    if (room_below(&at) >= 1) paragraph(&at, DIM, "A dead unit is 0 for every state in memory.");
}

void draw_network_memory(const explorer_model *model, size_t *scroll, rect area) {
    const replay_memory *const memory = network_memory(model_agent(model));
    pen at = pen_in(draw_box(area, "Replay memory: %zu of %zu", memory->count, memory->capacity));
    if (!memory->count) {
        put(&at, DIM, "Empty until the first learning.");
        return;
    }
    const size_t ages = MIN(model_settings(model)->history, 2);
    size_t counts[4] = {0}, rewarded = 0, cycles = 0;
    double sums[4] = {0}, low = INFINITY, high = -INFINITY;
    for (size_t place = 0; place < memory->count; place++) {
        const size_t pattern = memory->states[place].results & ((1U << ages) - 1);
        counts[pattern]++;
        sums[pattern] += memory->rewards[place] / (double)memory->count;
        rewarded += memory->rewards[place] != 0;
    }
    widen_range(memory->rewards, memory->count, &low, &high);
    const size_t last = model_so_far(model, PHASE_LEARN);
    while (cycles < last && model->history->start[last] - model->history->start[last - cycles] < memory->count)
        cycles++;
    say(&at, TEXT, "Rows of the last %s%s", counted(cycles, "cycle").text,
        model->run->age && cycles == last ? ", and earlier" : "");
    next_line(&at);
    say(&at, TEXT, "Rewards from %s to %s; %.1f%% not 0", format_value(low).text, format_value(high).text,
        100.0 * (double)rewarded / (double)memory->count);
    next_line(&at);
    put(&at, DIM, "newest    rows  mean reward");
    for (size_t pattern = (size_t)1 << ages; pattern-- > 0;) {
        next_line(&at);
        draw_results(&at, &(retecs_past){.results = pattern, .runs = 2}, ages, 6);
        const double mean = counts[pattern] ? sums[pattern] / (double)counts[pattern] * (double)memory->count : NAN;
        say(&at, TEXT, "%8zu", counts[pattern]);
        put_right(&at, TEXT, 8, format_value(mean).text);
        at.x++;
        draw_bar(&at, BAR, MIN(room_right(&at), 30), share_between(mean, MIN(low, 0), high));
    }
}
