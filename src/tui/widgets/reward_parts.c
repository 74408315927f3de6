#include "tui/widgets/reward_parts.h"

#include <math.h>
#include <string.h>

#include "tui/widgets/widgets.h"

enum { VALUE_WIDTH = 8, RANGE_WIDTH = 18, WIDTH_FOR_RANGE = 64, MOST_CELLS = 200 };

/* The run has its own formula's parts already. Only one being typed, or a fork's earlier one, needs
 * `spare`. */
static const formula_parts *parts_of(const explorer_model *model, const char *text,
                                     formula_parts *spare) {
    if (strcmp(text, settings_reward_formula(recipe_last(&model->current->recipe))) == 0)
        return &model->current->terms->split;
    formula_split(text, spare);
    return spare;
}

bool reward_has_parts(const explorer_model *model) {
    formula_parts spare;
    return parts_of(model, settings_reward_formula(model_settings(model)), &spare)->count > 0;
}

/* `ready` may be NULL. */
static double value_here(const explorer_model *model, const retecs_settings *settings,
                         const char *text, reward *ready) {
    if (model->row == NO_ROW || model->at.phase < PHASE_REWARD)
        return NAN;
    reward *const opened =
        ready ? ready : reward_open_formula(text, false, model->history, settings, NULL);
    const bool begun =
        opened &&
        reward_begin(opened, (reward_scene){model->record, model->run->scene.cycle, true});
    const double value = begun ? reward_formula_value(opened, model->row) : NAN;
    if (!ready)
        reward_close(opened);
    return value;
}

/* Each part has a scale of its own. A cell may be the mean of several cycles; the range is that of
 * single ones. */
static void draw_series(const explorer_model *model, pen *at, const double *values, role style) {
    const size_t known = model_horizon(model, PHASE_REWARD);
    const size_t cycles = model->history->cycles;
    const int range_width = at->area.w >= WIDTH_FOR_RANGE ? RANGE_WIDTH : 0;
    const size_t cells = MIN((size_t)CLAMP(room_right(at) - range_width, 0, MOST_CELLS), cycles);
    double means[MOST_CELLS];
    const value_range scale = means_by_cell(values, known, cycles, means, cells);
    for (size_t cell = 0; cell < cells; cell++) {
        const double share =
            range_is_flat(scale) ? 0 : share_between(means[cell], scale.low, scale.high);
        put(at, style, isnan(means[cell]) ? " " : spark_glyph(share));
    }
    const value_range whole = range_of(values, known);
    if (!range_width || whole.low > whole.high)
        return;
    const short_text from = format_value(whole.low);
    const short_text to = format_value(whole.high);
    put_right(
        at, DIM, range_width,
        (strcmp(from.text, to.text) == 0 ? to : short_format("%s to %s", from.text, to.text)).text);
}

static bool is_constant(const char *text) {
    return !text[strspn(text, "0123456789.+-() ")];
}

/* The condition of a choice is a part for each branch, and one line says it. */
static bool is_twin(const formula_parts *split, size_t part, size_t culprit) {
    for (size_t other = 0; split->parts[part].taken_as[0] && other < split->count; other++) {
        if (other != part && split->parts[other].taken_as[0] &&
            split->parts[other].start == split->parts[part].start &&
            (other < part || other == culprit))
            return true;
    }
    return false;
}

/* Where lines are short the outer parts get them. Returns how many there are to list, which may be
 * more than `room`. */
static size_t list_parts(const formula_parts *split, size_t culprit, size_t room, size_t *listed) {
    size_t count = 0;
    for (size_t i = 0; i < split->count; i++) {
        const bool dull = (split->parts[i].depth && is_constant(split->parts[i].text)) ||
                          is_twin(split, i, culprit);
        if (!dull || i == culprit)
            listed[count++] = i;
    }
    parts_sort_as_written(split, listed, MIN(count, room));
    return count;
}

void draw_reward_parts(const explorer_model *model, const retecs_settings *edited, rect area) {
    const explorer_run *const shown = model->current;
    const retecs_settings *const settings = edited ? edited : model_settings(model);
    const char *const text = settings_reward_formula(settings);
    const bool has_curve =
        !edited && strcmp(text, reward_formula(recipe_last(&shown->recipe)->reward)) == 0;
    const size_t culprit = has_curve && shown->diagnosed ? shown->diagnosed->culprit : SIZE_MAX;
    formula_parts spare;
    const formula_parts *const split = parts_of(model, text, &spare);
    pen at = pen_in(draw_pane(area, "Parts of the formula"));
    int width = 6;
    for (size_t i = 0; i < split->count; i++)
        width = MAX(width, text_width(split->parts[i].text) + 2 + (int)split->parts[i].depth);
    width = MIN(width, has_curve ? at.area.w * 2 / 5 : at.area.w - VALUE_WIDTH);
    put_left(&at, DIM, width, "");
    put_right(&at, DIM, VALUE_WIDTH, "here");
    if (has_curve)
        put(&at, DIM, room_right(&at) > 20 ? " mean, cycle by cycle" : " mean by cycle");
    size_t listed[MOST_PARTS];
    const size_t room = (size_t)MAX(room_below(&at) - 1, 0);
    const size_t count = list_parts(split, culprit, room, listed);
    for (size_t line = 0; line < MIN(count, room); line++) {
        const size_t i = listed[line];
        const formula_part *const part = &split->parts[i];
        next_line(&at);
        at.x = 1 + (int)part->depth;
        put_left(&at, i == culprit ? WARNING : TEXT, width - at.x, part->text);
        put_right(&at, TEXT, VALUE_WIDTH,
                  format_value(value_here(model, settings, part->text,
                                          has_curve ? shown->terms->opened[i] : NULL))
                      .text);
        at.x++;
        if (has_curve)
            draw_series(model, &at, terms_series(shown->terms, i), i == culprit ? WARNING : BAR);
    }
    if (count > room)
        put_at_end(top_edge(at.area), DIM, short_format(" %zu more ", count - room).text);
    if (culprit >= split->count)
        return;
    pen edge = bottom_edge(at.area);
    put(&edge, WARNING, " the culprit: ");
    put_short(&edge, WARNING, room_right(&edge) - 1, split->parts[culprit].text);
    put(&edge, WARNING, " ");
}
