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

enum {
    MOST_SHOWN = 64,
    NOT_SHOWN = -1,
    LEAST_WIRES = 6,
    NARROW_LAYER = 10,
    WIDEST_INPUT = 12,
    FOOTER_LINES = 2
};

/* A link is drawn if it carries at least this share of what the strongest into its layer does. */
static const double LEAST_SHARE = 0.05;

/* The network with one test's values in it. Depth 0 is the inputs, and the last is the output. */
typedef struct {
    const explorer_model *model;
    const mlp *net;
    double values[MLP_MOST_UNITS];
    bool dead[MLP_MOST_UNITS];
    int line_of[MLP_MOST_UNITS]; /* or NOT_SHOWN */
    size_t left_out;             /* units without a line */
} flow;

static const network_access *network_of(const explorer_model *model) {
    return agent_traits_of(model_settings(model)->agent).network;
}

bool has_network_picture(const explorer_model *model) {
    return network_of(model) != NULL;
}

static double weight_of(const mlp *net, size_t depth, size_t from, size_t to) {
    return net->weights[net->first_weight[depth] + to * (net->size[depth] + 1) + from];
}

/* What a unit at `depth` adds to the sum of one at the next. */
static double carried(const flow *self, size_t depth, size_t from, size_t to) {
    return weight_of(self->net, depth, from, to) *
           self->values[self->net->first_unit[depth] + from];
}

static double most_carried(const flow *self, size_t depth) {
    double most = 0;
    for (size_t to = 0; to < self->net->size[depth + 1]; to++) {
        for (size_t from = 0; from < self->net->size[depth]; from++)
            most = fmax(most, fabs(carried(self, depth, from, to)));
    }
    return most;
}

/* Hidden units are named as in the table of weights. */
static short_text unit_name(const flow *self, size_t depth, size_t index) {
    const size_t first_feature = FEATURE_H1 + model_settings(self->model)->history;
    if (depth == self->net->layers)
        return short_format("z");
    if (depth > 0)
        return short_format("%c%zu", 'a' + (int)depth - 1, index + 1);
    if (index >= first_feature)
        return short_format("%s", self->model->record->feature_names[index - first_feature]);
    return state_short_name(index);
}

/* Spreads a layer evenly over the lines. If it has more units than there are lines, the most active
 * get them. */
static void place_layer(flow *self, size_t depth, int lines) {
    const size_t first = self->net->first_unit[depth];
    const size_t count = self->net->size[depth];
    const int shown = (int)MIN(count, (size_t)MIN(lines, MOST_SHOWN));
    const int step = MAX(lines / MAX(shown, 1), 1);
    int line = (lines - (shown - 1) * step - 1) / 2;
    for (size_t unit = first; unit < first + count; unit++) {
        int ahead = 0;
        for (size_t other = first; other < first + count; other++) {
            const double gap = fabs(self->values[other]) - fabs(self->values[unit]);
            ahead += gap > 0 || (gap == 0 && other < unit);
        }
        self->line_of[unit] = ahead < shown ? line : NOT_SHOWN;
        if (ahead < shown)
            line += step;
    }
    self->left_out += count - (size_t)shown;
}

/* Keeps the strongest `most`, in that order. There is room for one more. */
static size_t add_wire(wire *wires, size_t count, size_t most, wire next) {
    size_t place = count;
    for (; place > 0 && fabs(next.strength) > fabs(wires[place - 1].strength); place--)
        wires[place] = wires[place - 1];
    wires[place] = next;
    return MIN(count + 1, most);
}

static bool any_is_active(const flow *self, size_t depth) {
    for (size_t i = 0; i < self->net->size[depth]; i++) {
        if (self->values[self->net->first_unit[depth] + i] != 0)
            return true;
    }
    return false;
}

/* The links into a layer's active units. If it has none, the links that hold its units at 0 tell
 * why. */
static size_t wires_to_hidden(const flow *self, size_t depth, size_t most, wire *wires) {
    const mlp *const net = self->net;
    const double strongest = most_carried(self, depth);
    const bool only_active = any_is_active(self, depth + 1);
    size_t count = 0;
    for (size_t to = 0; to < net->size[depth + 1] && strongest > 0; to++) {
        const size_t target = net->first_unit[depth + 1] + to;
        if (self->line_of[target] == NOT_SHOWN || self->dead[target])
            continue;
        if (only_active && self->values[target] == 0)
            continue;
        for (size_t from = 0; from < net->size[depth]; from++) {
            const wire next = {self->line_of[net->first_unit[depth] + from], self->line_of[target],
                               carried(self, depth, from, to) / strongest};
            if (next.from != NOT_SHOWN && fabs(next.strength) >= LEAST_SHARE)
                count = add_wire(wires, count, most, next);
        }
    }
    return count;
}

/* One from every unit that is not dead, so that the network keeps its shape when nothing flows. */
static size_t wires_to_output(const flow *self, wire *wires) {
    const mlp *const net = self->net;
    const size_t depth = net->layers - 1;
    const double strongest = most_carried(self, depth);
    size_t count = 0;
    for (size_t from = 0; from < net->size[depth]; from++) {
        const size_t unit = net->first_unit[depth] + from;
        const wire next = {self->line_of[unit], self->line_of[net->first_unit[net->layers]],
                           strongest > 0 ? carried(self, depth, from, 0) / strongest : 0};
        if (next.from != NOT_SHOWN && !self->dead[unit])
            count = add_wire(wires, count, MOST_SHOWN, next);
    }
    return count;
}

static void draw_links(const flow *self, size_t depth, rect area) {
    wire wires[MOST_SHOWN + 1];
    const size_t most = (size_t)CLAMP(area.w * area.h / 40, LEAST_WIRES, MOST_SHOWN);
    const bool to_output = depth + 1 == self->net->layers;
    draw_wires(area, wires,
               to_output ? wires_to_output(self, wires)
                         : wires_to_hidden(self, depth, most, wires));
}

static void put_node(pen *at, double value) {
    put(at, value == 0 ? DIM : TITLE, value == 0 ? "○" : "●");
}

static void draw_inputs(const flow *self, rect area) {
    const retecs_past *const past = &self->model->record->rows[self->model->row].past;
    for (size_t input = 0; input < self->net->size[0]; input++) {
        if (self->line_of[input] == NOT_SHOWN)
            continue;
        const double value = self->values[input];
        const size_t age = input - FEATURE_H1;
        const bool is_result =
            input >= FEATURE_H1 && age < seen_history(model_settings(self->model));
        pen at = {area, 0, self->line_of[input]};
        put_left(&at, value == 0 ? DIM : TEXT, area.w - 9, unit_name(self, 0, input).text);
        at.x++;
        if (is_result) {
            put_right(&at, value != 0 && age < past->runs ? FOUND : DIM, 4,
                      result_glyph(past, age));
            say(&at, value == 0 ? DIM : TEXT, " %.0f", value);
        } else {
            put_right(&at, value == 0 ? DIM : TEXT, 6, format_brief(value).text);
        }
        at.x++;
        put_node(&at, value);
    }
}

static void draw_hidden(const flow *self, size_t depth, rect area) {
    const size_t first = self->net->first_unit[depth];
    const size_t end = first + self->net->size[depth];
    double largest = 0;
    for (size_t unit = first; unit < end; unit++)
        largest = fmax(largest, self->values[unit]);
    for (size_t unit = first; unit < end; unit++) {
        if (self->line_of[unit] == NOT_SHOWN)
            continue;
        const double value = self->values[unit];
        pen at = {area, 0, self->line_of[unit]};
        put_node(&at, value);
        if (area.w > NARROW_LAYER)
            say(&at, DIM, " %-3s", unit_name(self, depth, unit - first).text);
        if (self->dead[unit] && room_right(&at) >= 4)
            put_right(&at, DIM, MIN(room_right(&at), 5), "dead");
        if (value == 0 && !self->dead[unit])
            repeat(&at, BORDER, "╌", room_right(&at));
        if (value == 0)
            continue;
        if (area.w > NARROW_LAYER)
            say(&at, TEXT, "%5s ", format_brief(value).text);
        pen rest = at;
        repeat(&rest, BORDER, "─", room_right(&rest));
        draw_bar(&at, BAR, room_right(&at), value / largest);
    }
}

static int input_width(const flow *self) {
    int widest = 0;
    for (size_t input = 0; input < self->net->size[0]; input++)
        widest = MAX(widest, text_width(unit_name(self, 0, input).text));
    return MIN(widest, WIDEST_INPUT) + 9;
}

static void draw_layers(flow *self, rect area) {
    const int layers = (int)self->net->layers;
    for (size_t depth = 0; depth <= self->net->layers; depth++)
        place_layer(self, depth, area.h);
    draw_inputs(self, cut_left(&area, input_width(self)));
    pen last = {cut_right(&area, 3), 0, self->line_of[self->net->first_unit[layers]]};
    put(&last, TITLE, "● z");
    const int share = area.w / (2 * layers - 1);
    const int unit_width = share >= 18 ? 18 : CLAMP(share - 1, 2, 5);
    for (size_t depth = 0; depth < self->net->layers; depth++) {
        const int still_to_come = layers - (int)depth;
        draw_links(self, depth,
                   cut_left(&area, (area.w - (still_to_come - 1) * unit_width) / still_to_come));
        if (still_to_come > 1)
            draw_hidden(self, depth + 1, cut_left(&area, unit_width));
    }
}

static double z_of(const flow *self) {
    return self->values[self->net->first_unit[self->net->layers]];
}

static double priority_of(const flow *self) {
    return 1 / (1 + exp(-z_of(self)));
}

static const char *moment_of(const explorer_model *model) {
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
    const short_text moment = short_format(" %s learning", moment_of(self->model));
    if (text_width(moment.text) <= room_right(&at))
        put(&at, DIM, moment.text);
    at = bottom_edge(area);
    put(&at, POSITIVE, "━ raises");
    put(&at, NEGATIVE, "  ╍ lowers");
    put(&at, DIM, "  ○ is 0");
    if (self->left_out)
        say(&at, DIM, "  %zu unseen", self->left_out);
}

static bool write_figure(const flow *self, const export_job *job) {
    const mlp *const net = self->net;
    flow_unit *const units = allocate(net->first_unit[net->layers] + 1, sizeof *units, job->error);
    flow_link *const links = units ? allocate(net->parameters, sizeof *links, job->error) : NULL;
    char subtitle[400] = "";
    text_append(subtitle, sizeof subtitle, "%s in cycle %zu, %s learning: priority %s",
                row_name_in(self->model, self->model->row, NAME_IN_SENTENCE).text,
                self->model->at.cycle, moment_of(self->model),
                format_value(priority_of(self)).text);
    flow_figure drawn = {
        job->title, subtitle, units, links, 0, 0, ink_print_rgb(SERIES), ink_print_rgb(NEGATIVE)};
    for (size_t depth = 0; links && depth <= net->layers; depth++) {
        const double strongest = depth < net->layers ? most_carried(self, depth) : 0;
        for (size_t from = 0; from < net->size[depth]; from++) {
            const size_t unit = drawn.unit_count++;
            units[unit] = (flow_unit){depth, unit_name(self, depth, from), self->values[unit]};
            for (size_t to = 0; depth < net->layers && to < net->size[depth + 1]; to++) {
                links[drawn.link_count++] = (flow_link){
                    unit, net->first_unit[depth + 1] + to, weight_of(net, depth, from, to),
                    strongest > 0 ? carried(self, depth, from, to) / strongest : 0};
            }
        }
    }
    const bool written = links && flow_write_files(job->path, &drawn, job->error);
    free(units);
    free(links);
    return written;
}

void draw_network_picture(const explorer_model *model, rect area) {
    const bool has_test = model->row != NO_ROW;
    rect inside = draw_pane(area, "Network%s%s", has_test ? ": " : "",
                            has_test ? row_name_in(model, model->row, area.w - 23).text : "");
    if (draw_absence(model, inside) || inside.h <= FOOTER_LINES)
        return;
    const network_access *const network = network_of(model);
    flow self = {model, network->layers(model_agent(model)), .left_out = 0};
    network->activations(model_agent(model), &model->run->scene, model->row, self.values);
    network->dead_units(model_agent(model), self.dead);
    const rect footer = cut_bottom(&inside, FOOTER_LINES);
    cut_bottom(&inside, inside.h > (int)self.net->size[1]);
    draw_layers(&self, inside);
    draw_footer(&self, footer);
    export_job *const job = export_offer(EXPORT_MAP, area);
    if (job)
        job->written = write_figure(&self, job);
}
