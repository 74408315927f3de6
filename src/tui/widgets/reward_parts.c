#include "tui/widgets/reward_parts.h"

#include <math.h>
#include <string.h>

#include "tui/widgets/widgets.h"

enum {
    LEAST_TEXT_WIDTH = 6,
    VALUE_WIDTH = 8,
    RANGE_WIDTH = 18,
    WIDTH_FOR_RANGE = 64,
    MOST_CELLS = 200
};

/* What the pane lists. */
typedef struct {
    const explorer_model *model;
    const retecs_settings *settings;
    const formula_parts *split;
    bool has_curves; /* the run has followed these parts over the cycles */
    size_t culprit;  /* the part that the diagnosis blames, or SIZE_MAX */
    int text_width;
} parts_pane;

/* The run has its own formula's parts already. Only a formula being typed, or a fork's earlier one,
 * is split anew, into `spare`. */
static const formula_parts *parts_of(const explorer_model *model, const char *text,
                                     formula_parts *spare) {
    if (strcmp(text, settings_reward_formula(recipe_last(&model->shown_run->recipe))) == 0)
        return &model->shown_run->terms->split;
    formula_split(text, spare);
    return spare;
}

bool reward_has_parts(const explorer_model *model) {
    formula_parts spare;
    return parts_of(model, settings_reward_formula(model_settings(model)), &spare)->count > 0;
}

static double value_for_selected_row(const explorer_model *model, reward *opened) {
    const reward_scene scene = {
        .record = model->record, .cycle = model->run->scene.cycle, .imagined = true};
    if (!reward_begin(opened, scene))
        return NAN;
    return reward_formula_value(opened, model->row);
}

/* A part's value for the selected test, or NaN if it has none yet. */
static double value_of_part(const parts_pane *self, size_t part) {
    const explorer_model *const model = self->model;
    if (model->row == NO_ROW || model->at.phase < PHASE_REWARD)
        return NAN;
    if (self->has_curves && model->shown_run->terms->opened[part])
        return value_for_selected_row(model, model->shown_run->terms->opened[part]);

    const char *const text = self->split->parts[part].text;
    reward *const opened = reward_open_formula(text, false, model->history, self->settings, NULL);
    if (!opened)
        return NAN;
    const double value = value_for_selected_row(model, opened);
    reward_close(opened);
    return value;
}

static short_text range_text(value_range range) {
    const short_text from = format_value(range.low);
    const short_text to = format_value(range.high);
    if (strcmp(from.text, to.text) == 0)
        return to;
    return short_format("%s to %s", from.text, to.text);
}

/* Each part has a scale of its own. A cell may be the mean of several cycles, but the range that is
 * written after the curve is that of single cycles. */
static void draw_curve(const explorer_model *model, pen *at, const double *values, role style) {
    const size_t known = model_horizon(model, PHASE_REWARD);
    const size_t cycles = model->history->cycles;
    const int range_width = at->area.w >= WIDTH_FOR_RANGE ? RANGE_WIDTH : 0;
    const size_t room = (size_t)CLAMP(room_right(at) - range_width, 0, MOST_CELLS);
    const size_t cells = MIN(room, cycles);

    double means[MOST_CELLS];
    const value_range scale = means_by_cell(values, known, cycles, means, cells);
    for (size_t cell = 0; cell < cells; cell++) {
        if (isnan(means[cell])) {
            put(at, style, " ");
        } else if (range_is_flat(scale)) {
            put(at, style, spark_glyph(0));
        } else {
            put(at, style, spark_glyph(share_between(means[cell], scale.low, scale.high)));
        }
    }

    const value_range whole = range_of(values, known);
    const bool is_empty = whole.low > whole.high;
    if (range_width && !is_empty)
        put_right(at, DIM, range_width, range_text(whole).text);
}

static bool is_constant(const char *text) {
    return text[strspn(text, "0123456789.+-() ")] == '\0';
}

static bool is_condition(const formula_part *part) {
    return part->taken_as[0] != '\0';
}

/* The condition of a choice is a part once for each branch, but needs only one line. This is true
 * if its twin gets that line, by coming first or by being the culprit. */
static bool yields_to_twin(const formula_parts *split, size_t index, size_t culprit) {
    const formula_part *const part = &split->parts[index];
    if (!is_condition(part))
        return false;
    for (size_t other = 0; other < split->count; other++) {
        const formula_part *const twin = &split->parts[other];
        const bool is_twin = other != index && is_condition(twin) && twin->start == part->start;
        if (is_twin && (other < index || other == culprit))
            return true;
    }
    return false;
}

static bool deserves_line(const parts_pane *self, size_t index) {
    const formula_part *const part = &self->split->parts[index];
    if (index == self->culprit)
        return true;
    if (part->depth && is_constant(part->text))
        return false;
    return !yields_to_twin(self->split, index, self->culprit);
}

/* Lists the parts that deserve a line, and returns their count, which may be more than `room`. The
 * outer parts come first, so they get the lines. Those that fit are put in the formula's order. */
static size_t list_parts(const parts_pane *self, size_t room, size_t *listed) {
    size_t count = 0;
    for (size_t i = 0; i < self->split->count; i++) {
        if (deserves_line(self, i))
            listed[count++] = i;
    }
    parts_sort_as_written(self->split, listed, MIN(count, room));
    return count;
}

/* The width of the parts' texts, each with its indent and a blank on both sides. */
static int width_of_texts(const parts_pane *self, int pane_width) {
    int widest = LEAST_TEXT_WIDTH;
    for (size_t i = 0; i < self->split->count; i++) {
        const formula_part *const part = &self->split->parts[i];
        const int width = (int)part->depth + text_width(part->text) + 2;
        widest = MAX(widest, width);
    }
    const int most = self->has_curves ? pane_width * 2 / 5 : pane_width - VALUE_WIDTH;
    return MIN(widest, most);
}

static void draw_headings(const parts_pane *self, pen *at) {
    static const char long_heading[] = " mean, cycle by cycle";
    put_left(at, DIM, self->text_width, "");
    put_right(at, DIM, VALUE_WIDTH, "here");
    if (!self->has_curves)
        return;
    if (text_width(long_heading) <= room_right(at)) {
        put(at, DIM, long_heading);
    } else {
        put(at, DIM, " mean by cycle");
    }
}

static void draw_part(const parts_pane *self, size_t index, pen *at) {
    const formula_part *const part = &self->split->parts[index];
    const bool is_culprit = index == self->culprit;
    const role text_style = is_culprit ? WARNING : TEXT;
    const role curve_style = is_culprit ? WARNING : BAR;

    at->x = 1 + (int)part->depth;
    put_left(at, text_style, self->text_width - at->x, part->text);
    put_right(at, TEXT, VALUE_WIDTH, format_value(value_of_part(self, index)).text);
    at->x++;
    if (self->has_curves) {
        draw_curve(self->model, at, terms_series(self->model->shown_run->terms, index),
                   curve_style);
    }
}

static void name_culprit(const parts_pane *self, pen edge) {
    if (self->culprit >= self->split->count)
        return;
    put(&edge, WARNING, " the culprit: ");
    put_short(&edge, WARNING, room_right(&edge) - 1, self->split->parts[self->culprit].text);
    put(&edge, WARNING, " ");
}

static void draw_list(const parts_pane *self, rect inside) {
    pen at = pen_in(inside);
    draw_headings(self, &at);

    size_t listed[MOST_PARTS];
    const size_t room = (size_t)MAX(inside.h - 1, 0);
    const size_t count = list_parts(self, room, listed);
    for (size_t line = 0; line < MIN(count, room); line++) {
        next_line(&at);
        draw_part(self, listed[line], &at);
    }
    if (count > room)
        put_at_end(top_edge(inside), DIM, short_format(" %zu more ", count - room).text);
}

void draw_reward_parts(const explorer_model *model, const retecs_settings *edited, rect area) {
    const explorer_run *const run = model->shown_run;
    const retecs_settings *const settings = edited ? edited : model_settings(model);
    const char *const text = settings_reward_formula(settings);
    formula_parts spare;
    parts_pane self = {
        .model = model,
        .settings = settings,
        .split = parts_of(model, text, &spare),
        .culprit = SIZE_MAX,
    };
    if (!edited)
        self.has_curves = strcmp(text, reward_formula(recipe_last(&run->recipe)->reward)) == 0;
    if (self.has_curves && run->diagnosed)
        self.culprit = run->diagnosed->culprit;

    const rect inside = draw_pane(area, "Parts of the formula");
    self.text_width = width_of_texts(&self, inside.w);
    draw_list(&self, inside);
    name_culprit(&self, bottom_edge(inside));
}
