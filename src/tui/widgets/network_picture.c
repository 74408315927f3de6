#include "tui/widgets/network_picture.h"

#include <math.h>
#include <stdlib.h>

#include "agents/network.h"
#include "engine/agent.h"
#include "engine/state.h"
#include "report/flow_figure.h"
#include "tui/export.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"
#include "tui/widgets/wires.h"

enum { MOST_SHOWN = 64, NOT_SHOWN = -1, LEAST_WIRES = 6, CELLS_PER_WIRE = 40, FOOTER_LINES = 2 };

/* These are widths, in cells. */
enum {
    WIDEST_INPUT_NAME = 12,
    VALUE_WIDTH = 6,
    AFTER_INPUT_NAME = VALUE_WIDTH + 3, /* the value, the node, and a blank before each */
    WIDE_LAYER = 18,                    /* a hidden layer with its units' names and values */
    LEAST_LAYER = 2,
    NARROW_LAYER = 5,
    OUTPUT_WIDTH = 3
};

/* A link is drawn if it carries at least this share of what the strongest into its layer does. */
static const double LEAST_SHARE = 0.05;

/* The network with one test's values in it. Depth 0 is the inputs, and the last is the output.
 * A unit is numbered over the whole network, and an index within its layer. */
typedef struct {
    const explorer_model *model;
    const mlp *net;
    double values[MLP_MOST_UNITS];
    bool dead[MLP_MOST_UNITS];
    int line_of[MLP_MOST_UNITS]; /* or NOT_SHOWN */
    size_t left_out;             /* how many units got no line */
} flow;

/* The strongest wires so far, in the order of their strength. */
typedef struct {
    wire items[MOST_SHOWN + 1]; /* the last place is for one that is pushed out */
    size_t count, most;
} wire_list;

static const network_access *network_of(const explorer_model *model) {
    return agent_traits_of(model_settings(model)->agent).network;
}

bool has_network_picture(const explorer_model *model) {
    return network_of(model) != NULL;
}

static size_t unit_at(const mlp *net, size_t depth, size_t index) {
    return net->first_unit[depth] + index;
}

static size_t output_unit(const mlp *net) {
    return net->first_unit[net->layers];
}

/* Each unit has a weight for every unit of the layer before it, and then a bias. */
static double weight_of(const mlp *net, size_t depth, size_t from, size_t to) {
    return net->weights[net->first_weight[depth] + to * (net->size[depth] + 1) + from];
}

/* What a unit at `depth` adds to the sum of one at the next. */
static double carried(const flow *self, size_t depth, size_t from, size_t to) {
    return weight_of(self->net, depth, from, to) * self->values[unit_at(self->net, depth, from)];
}

static double most_carried(const flow *self, size_t depth) {
    double most = 0;
    for (size_t to = 0; to < self->net->size[depth + 1]; to++) {
        for (size_t from = 0; from < self->net->size[depth]; from++)
            most = fmax(most, fabs(carried(self, depth, from, to)));
    }
    return most;
}

static double share_of_strongest(double amount, double strongest) {
    return strongest > 0 ? amount / strongest : 0;
}

/* Hidden units are named as in the table of weights. */
static short_text unit_name(const flow *self, size_t depth, size_t index) {
    const size_t first_feature = STATE_H1 + model_settings(self->model)->history;
    if (depth == self->net->layers)
        return short_format("z");
    if (depth > 0)
        return short_format("%c%zu", 'a' + (int)depth - 1, index + 1);
    if (index >= first_feature)
        return short_format("%s", self->model->record->feature_names[index - first_feature]);
    return state_short_name(index);
}

/* How many of a layer's values are larger in size than one of them. Ties go to the earlier. */
static int count_more_active(const double *values, size_t count, size_t index) {
    int more_active = 0;
    for (size_t other = 0; other < count; other++) {
        const double gap = fabs(values[other]) - fabs(values[index]);
        if (gap > 0 || (gap == 0 && other < index))
            more_active++;
    }
    return more_active;
}

/* Spreads a layer evenly over the lines. If it has more units than there are lines, the most active
 * get them. */
static void place_layer(flow *self, size_t depth, int lines) {
    const size_t first = self->net->first_unit[depth];
    const size_t count = self->net->size[depth];
    const size_t room = (size_t)MIN(lines, MOST_SHOWN);
    const int placed = (int)MIN(count, room);
    const int step = MAX(lines / MAX(placed, 1), 1);
    const int height = (placed - 1) * step + 1;

    int line = (lines - height) / 2;
    for (size_t index = 0; index < count; index++) {
        if (count_more_active(self->values + first, count, index) < placed) {
            self->line_of[first + index] = line;
            line += step;
        } else {
            self->line_of[first + index] = NOT_SHOWN;
        }
    }
    self->left_out += count - (size_t)placed;
}

static void add_wire(wire_list *wires, wire next) {
    size_t place = wires->count;
    while (place > 0 && fabs(next.strength) > fabs(wires->items[place - 1].strength)) {
        wires->items[place] = wires->items[place - 1];
        place--;
    }
    wires->items[place] = next;
    wires->count = MIN(wires->count + 1, wires->most);
}

static wire wire_between(const flow *self, size_t depth, size_t from, size_t to, double strongest) {
    return (wire){
        .from = self->line_of[unit_at(self->net, depth, from)],
        .to = self->line_of[unit_at(self->net, depth + 1, to)],
        .strength = share_of_strongest(carried(self, depth, from, to), strongest),
    };
}

static bool any_is_active(const flow *self, size_t depth) {
    for (size_t index = 0; index < self->net->size[depth]; index++) {
        if (self->values[unit_at(self->net, depth, index)] != 0)
            return true;
    }
    return false;
}

/* Adds the links into the next layer's active units. If it has none, the links that hold its units
 * at 0 tell why. */
static void add_wires_to_hidden(const flow *self, size_t depth, wire_list *wires) {
    const mlp *const net = self->net;
    const double strongest = most_carried(self, depth);
    if (strongest == 0)
        return;

    const bool only_active = any_is_active(self, depth + 1);
    for (size_t to = 0; to < net->size[depth + 1]; to++) {
        const size_t target = unit_at(net, depth + 1, to);
        if (self->line_of[target] == NOT_SHOWN || self->dead[target])
            continue;
        if (only_active && self->values[target] == 0)
            continue;
        for (size_t from = 0; from < net->size[depth]; from++) {
            const wire next = wire_between(self, depth, from, to, strongest);
            if (next.from != NOT_SHOWN && fabs(next.strength) >= LEAST_SHARE)
                add_wire(wires, next);
        }
    }
}

/* Adds a link from every unit that is not dead, so that the network keeps its shape when nothing
 * flows. */
static void add_wires_to_output(const flow *self, size_t depth, wire_list *wires) {
    const double strongest = most_carried(self, depth);
    for (size_t from = 0; from < self->net->size[depth]; from++) {
        const wire next = wire_between(self, depth, from, 0, strongest);
        if (next.from != NOT_SHOWN && !self->dead[unit_at(self->net, depth, from)])
            add_wire(wires, next);
    }
}

static void draw_links(const flow *self, size_t depth, rect area) {
    wire_list wires = {.most = MOST_SHOWN};
    if (depth + 1 == self->net->layers) {
        add_wires_to_output(self, depth, &wires);
    } else {
        wires.most = (size_t)CLAMP(area.w * area.h / CELLS_PER_WIRE, LEAST_WIRES, MOST_SHOWN);
        add_wires_to_hidden(self, depth, &wires);
    }
    draw_wires(area, wires.items, wires.count);
}

static void put_node(pen *at, double value) {
    if (value == 0) {
        put(at, DIM, "○");
    } else {
        put(at, TITLE, "●");
    }
}

static bool is_result(const flow *self, size_t input) {
    return input >= STATE_H1 && input - STATE_H1 < seen_history(model_settings(self->model));
}

static void draw_input(const flow *self, size_t input, pen *at) {
    const double value = self->values[input];
    const role style = value == 0 ? DIM : TEXT;
    put_left(at, style, at->area.w - AFTER_INPUT_NAME, unit_name(self, 0, input).text);
    at->x++;

    if (is_result(self, input)) {
        const retecs_past *const past = &self->model->record->rows[self->model->row].past;
        const size_t age = input - STATE_H1;
        const role glyph_style = value != 0 && age < past->runs ? FOUND : DIM;
        put_right(at, glyph_style, VALUE_WIDTH - 2, result_glyph(past, age));
        say(at, style, " %.0f", value);
    } else {
        put_right(at, style, VALUE_WIDTH, format_brief(value).text);
    }
    at->x++;
    put_node(at, value);
}

static void draw_inputs(const flow *self, rect area) {
    for (size_t input = 0; input < self->net->size[0]; input++) {
        if (self->line_of[input] == NOT_SHOWN)
            continue;
        pen at = {area, 0, self->line_of[input]};
        draw_input(self, input, &at);
    }
}

/* `largest` is the largest value in the unit's layer, whose bar is full. */
static void draw_hidden_unit(const flow *self, size_t depth, size_t index, double largest,
                             pen *at) {
    const size_t unit = unit_at(self->net, depth, index);
    const double value = self->values[unit];
    const bool is_wide = at->area.w > NARROW_LAYER;
    put_node(at, value);
    if (is_wide)
        say(at, DIM, " %-3s", unit_name(self, depth, index).text);
    if (self->dead[unit] && room_right(at) >= text_width("dead"))
        put_right(at, DIM, MIN(room_right(at), VALUE_WIDTH - 1), "dead");
    if (value == 0) {
        if (!self->dead[unit])
            repeat(at, BORDER, "╌", room_right(at));
        return;
    }

    if (is_wide)
        say(at, TEXT, "%5s ", format_brief(value).text);
    pen track = *at;
    repeat(&track, BORDER, "─", room_right(&track));
    draw_bar(at, BAR, room_right(at), value / largest);
}

static void draw_hidden_layer(const flow *self, size_t depth, rect area) {
    const size_t count = self->net->size[depth];
    double largest = 0;
    for (size_t index = 0; index < count; index++)
        largest = fmax(largest, self->values[unit_at(self->net, depth, index)]);

    for (size_t index = 0; index < count; index++) {
        const int line = self->line_of[unit_at(self->net, depth, index)];
        if (line == NOT_SHOWN)
            continue;
        pen at = {area, 0, line};
        draw_hidden_unit(self, depth, index, largest, &at);
    }
}

static int inputs_width(const flow *self) {
    int widest = 0;
    for (size_t input = 0; input < self->net->size[0]; input++) {
        const int width = text_width(unit_name(self, 0, input).text);
        widest = MAX(widest, width);
    }
    return MIN(widest, WIDEST_INPUT_NAME) + AFTER_INPUT_NAME;
}

/* The hidden layers share `room` with the links, which lie before, between and after them. */
static int hidden_layer_width(const mlp *net, int room) {
    const int even_share = room / (2 * (int)net->layers - 1);
    if (even_share >= WIDE_LAYER)
        return WIDE_LAYER;
    return CLAMP(even_share - 1, LEAST_LAYER, NARROW_LAYER);
}

static void draw_layers(flow *self, rect area) {
    const mlp *const net = self->net;
    for (size_t depth = 0; depth <= net->layers; depth++)
        place_layer(self, depth, area.h);

    const rect inputs_area = cut_left(&area, inputs_width(self));
    const rect output_area = cut_right(&area, OUTPUT_WIDTH);
    draw_inputs(self, inputs_area);
    pen at = {output_area, 0, self->line_of[output_unit(net)]};
    put(&at, TITLE, "● z");

    const int layer_width = hidden_layer_width(net, area.w);
    for (size_t depth = 0; depth < net->layers; depth++) {
        const int hidden_to_come = (int)(net->layers - depth) - 1;
        const int links_width = (area.w - hidden_to_come * layer_width) / (hidden_to_come + 1);
        const rect links_area = cut_left(&area, links_width);
        draw_links(self, depth, links_area);
        if (hidden_to_come) {
            const rect layer_area = cut_left(&area, layer_width);
            draw_hidden_layer(self, depth + 1, layer_area);
        }
    }
}

static double z_of(const flow *self) {
    return self->values[output_unit(self->net)];
}

static double priority_of(const flow *self) {
    return 1 / (1 + exp(-z_of(self)));
}

static const char *before_or_after(const explorer_model *model) {
    return model->at.phase == PHASE_LEARN ? "after" : "before";
}

static void draw_footer(const flow *self, rect area) {
    const double bias = self->net->weights[self->net->parameters - 1];
    pen at = pen_in(area);
    say(&at, TEXT, "z = %.3f", z_of(self));
    say(&at, DIM, ": units %.3f, bias %.3f", z_of(self) - bias, bias);
    next_line(&at);

    put(&at, TEXT, "priority ");
    put(&at, ACCENT, format_value(priority_of(self)).text);
    const short_text moment = short_format(" %s learning", before_or_after(self->model));
    if (text_width(moment.text) <= room_right(&at))
        put(&at, DIM, moment.text);

    pen key = bottom_edge(area);
    put(&key, POSITIVE, "━ raises");
    put(&key, NEGATIVE, "  ╍ lowers");
    put(&key, DIM, "  ○ is 0");
    if (self->left_out)
        say(&key, DIM, "  %zu unseen", self->left_out);
}

/* Fills in the figure's units, and returns how many there are. */
static size_t list_units(const flow *self, flow_unit *units) {
    size_t count = 0;
    for (size_t depth = 0; depth <= self->net->layers; depth++) {
        for (size_t index = 0; index < self->net->size[depth]; index++) {
            units[count++] = (flow_unit){
                .layer = depth,
                .name = unit_name(self, depth, index),
                .value = self->values[unit_at(self->net, depth, index)],
            };
        }
    }
    return count;
}

/* Fills in the figure's links, and returns how many there are. */
static size_t list_links(const flow *self, flow_link *links) {
    const mlp *const net = self->net;
    size_t count = 0;
    for (size_t depth = 0; depth < net->layers; depth++) {
        const double strongest = most_carried(self, depth);
        for (size_t from = 0; from < net->size[depth]; from++) {
            for (size_t to = 0; to < net->size[depth + 1]; to++) {
                links[count++] = (flow_link){
                    .from = unit_at(net, depth, from),
                    .to = unit_at(net, depth + 1, to),
                    .weight = weight_of(net, depth, from, to),
                    .share = share_of_strongest(carried(self, depth, from, to), strongest),
                };
            }
        }
    }
    return count;
}

static bool fill_and_write(const flow *self, flow_unit *units, flow_link *links,
                           const export_job *job) {
    const explorer_model *const model = self->model;
    char subtitle[400] = "";
    text_append(subtitle, sizeof subtitle, "%s in cycle %zu, %s learning: priority %s",
                row_name_in(model, model->row, NAME_IN_SENTENCE).text, model->at.cycle,
                before_or_after(model), format_value(priority_of(self)).text);

    flow_figure picture = {
        .title = job->title,
        .subtitle = subtitle,
        .units = units,
        .links = links,
        .raising = ink_print_rgb(SERIES),
        .lowering = ink_print_rgb(NEGATIVE),
    };
    picture.unit_count = list_units(self, units);
    picture.link_count = list_links(self, links);
    return flow_write_files(job->path, &picture, job->error);
}

static bool write_figure(const flow *self, const export_job *job) {
    flow_unit *const units = allocate(output_unit(self->net) + 1, sizeof *units, job->error);
    flow_link *const links = allocate(self->net->parameters, sizeof *links, job->error);
    bool written = false;
    if (units && links)
        written = fill_and_write(self, units, links, job);
    free(units);
    free(links);
    return written;
}

void draw_network_picture(const explorer_model *model, rect area) {
    rect inside = draw_pane_about_test(model, area, "Network");
    if (draw_absence(model, inside))
        return;
    if (inside.h <= FOOTER_LINES)
        return;

    const network_access *const network = network_of(model);
    flow self = {.model = model, .net = network->net(model_agent(model))};
    network->activations(model_agent(model), &model->run->scene, model->row, self.values);
    network->dead_units(model_agent(model), self.dead);

    const rect footer = cut_bottom(&inside, FOOTER_LINES);
    /* A blank line sets off the footer, unless the first hidden layer needs it. */
    if (inside.h > (int)self.net->size[1])
        cut_bottom(&inside, 1);
    draw_layers(&self, inside);
    draw_footer(&self, footer);

    export_job *const job = export_offer(EXPORT_MAP, area);
    if (job)
        job->written = write_figure(&self, job);
}
