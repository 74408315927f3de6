#include "tui/widgets/effects.h"

#include <math.h>
#include <string.h>

#include "tui/widgets/chart_drawing.h"
#include "tui/widgets/chart_figure.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

enum { LEAST_LABEL = 8, WIDEST_LABEL = 16, HIGHEST_STRIP = 6, WIDTH_FOR_LONG_TITLE = 52 };

static const char QUANTITY[] = "effect on the priority";

static const double *values_of(const explorer_model *model, size_t effect) {
    return model->shown_run->effects + effect * model->history->cycles;
}

/* The sum of an effect's sizes over the whole run. Gaps count as 0. */
static double total_size(const explorer_model *model, size_t effect) {
    const double *const values = values_of(model, effect);
    const size_t horizon = model_horizon(model, PHASE_LEARN);
    double total = 0;
    for (size_t i = 0; i < horizon; i++) {
        if (!isnan(values[i]))
            total += fabs(values[i]);
    }
    return total;
}

static size_t index_of_largest(const double *sizes, size_t count) {
    size_t largest = 0;
    for (size_t i = 1; i < count; i++) {
        if (sizes[i] > sizes[largest])
            largest = i;
    }
    return largest;
}

/* Adds a line for as many effects as there are colours, the largest over the whole run first. */
static void add_largest_effects(chart *effects, const explorer_model *model) {
    const size_t count = model->shown_run->effect_count;
    double sizes[MOST_EFFECTS] = {0};
    for (size_t effect = 0; effect < count; effect++)
        sizes[effect] = total_size(model, effect);

    for (size_t place = 0; place < MIN(count, SERIES_COUNT); place++) {
        const size_t effect = index_of_largest(sizes, count);
        sizes[effect] = -1; /* It must not be chosen again. */

        const series line = {
            .name = short_format("%s", model->shown_run->effect_names[effect].name),
            .shape = SHAPE_LINE,
            .colour = SERIES + (role)place,
            .count = model_horizon(model, PHASE_LEARN),
        };
        series *const added = chart_add(effects, line);
        memcpy(added->values, values_of(model, effect), line.count * sizeof *added->values);
    }
}

/* The furthest that any effect in sight goes from 0. */
static double reach_of(const chart *effects, const explorer_model *model) {
    double low = 0;
    double high = 0;
    for (size_t i = 0; i < effects->count; i++) {
        const series line = series_in_sight(effects, model, i);
        widen_range(line.values, line.count, &low, &high);
    }
    return MAX(high, -low);
}

static int label_width(const chart *effects, int strip_count) {
    int width = LEAST_LABEL;
    for (int i = 0; i < strip_count; i++) {
        const int name_width = text_width(effects->series[i].name.text);
        width = MAX(width, name_width);
    }
    return MIN(width, WIDEST_LABEL);
}

static void draw_label(const explorer_model *model, const series *effect, rect area) {
    pen at = {area, 0, area.h / 2 - 1};
    put_short(&at, TEXT, area.w, effect->name.text);
    next_line(&at);

    const size_t cycles_learned = model_so_far(model, PHASE_LEARN);
    if (!cycles_learned)
        return;
    const double value = effect->values[cycles_learned - 1];
    const role style = value < 0 ? NEGATIVE : POSITIVE;
    put(&at, style, format_signed(value).text);
}

/* Makes an effect the only series of `strip`, and draws that chart. */
static time_axis draw_strip(chart *strip, const series *effect, const explorer_model *model,
                            rect area) {
    const series bars = {
        .name = effect->name,
        .shape = SHAPE_BARS,
        .colour = colour_of_run(model->at.run),
        .count = effect->count,
    };
    strip->count = 0;
    series *const added = chart_add(strip, bars);
    memcpy(added->values, effect->values, effect->count * sizeof *added->values);
    return chart_draw(strip, model, area);
}

/* Draws as many effects as have room, the largest first. */
static void draw_strips(const chart *effects, const explorer_model *model, rect area) {
    if (!effects->count)
        return;
    chart strip;
    if (!chart_begin(&strip, model, QUANTITY, ANY_VALUES))
        return;
    strip.centred = true;
    strip.below_zero = NEGATIVE;
    strip.reach = reach_of(effects, model);

    const int strip_count = CLAMP(area.h / LEAST_CHART_ROWS, 1, (int)effects->count);
    const int lines_each = area.h / strip_count;
    /* The rows are even in number, so that 0 lies between two of them. */
    const int rows = MIN(lines_each / 2 * 2, HIGHEST_STRIP);
    const int labels = label_width(effects, strip_count);
    if ((size_t)strip_count < effects->count) {
        pen note = bottom_edge(area);
        say(&note, DIM, "%zu more", effects->count - (size_t)strip_count);
    }

    time_axis axis = {0};
    for (int i = 0; i < strip_count; i++) {
        rect place = {area.x, area.y + i * lines_each, area.w, rows};
        const rect label_area = cut_left(&place, labels);
        draw_label(model, &effects->series[i], label_area);
        axis = draw_strip(&strip, &effects->series[i], model, place);
    }
    /* The cycles are labelled on the pane's edge, even if the last strip ends above it. */
    axis.area.h = area.y + area.h - axis.area.y;
    chart_draw_cycles(model, axis);
    chart_free(&strip);
}

void draw_effects_chart(const explorer_model *model, rect area) {
    const char *const title = area.w >= WIDTH_FOR_LONG_TITLE
                                  ? "How much each input raises the priority"
                                  : "Each input's effect";
    const rect inside = draw_pane(area, "%s", title);
    pen at = pen_in(inside);
    if (draw_unexplainable(model, &at))
        return;

    chart effects;
    if (!chart_begin(&effects, model, QUANTITY, ANY_VALUES))
        return;
    add_largest_effects(&effects, model);
    chart_offer_figure(&effects, model, area);

    const bool ignores_state = model_settings(model)->agent->flags & RETECS_IGNORES_STATE;
    if (inside.h < LEAST_CHART_ROWS && ignores_state) {
        paragraph(&at, DIM, "None: it does not go by the state.");
    } else {
        draw_strips(&effects, model, inside);
    }
    chart_free(&effects);
}
