#include "tui/widgets/effects.h"

#include <math.h>
#include <string.h>

#include "tui/widgets/chart_drawing.h"
#include "tui/widgets/chart_figure.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

enum { LEAST_LABEL = 8, WIDEST_LABEL = 16, HIGHEST_STRIP = 6 };

static const char QUANTITY[] = "effect on the priority";

static const double *series_of(const explorer_model *model, size_t effect) {
    return model->current->effects + effect * model->history->cycles;
}

/* As many as there are colours, the largest over the whole run first. */
static size_t choose_effects(const explorer_model *model, size_t chosen[SERIES_COUNT]) {
    double sizes[MOST_EFFECTS] = {0};
    const size_t count = model->current->effect_count;
    for (size_t effect = 0; effect < count; effect++) {
        for (size_t i = 0; i < model_horizon(model, PHASE_LEARN); i++)
            sizes[effect] += fmax(fabs(series_of(model, effect)[i]), 0);
    }
    for (size_t place = 0; place < MIN(count, SERIES_COUNT); place++) {
        size_t largest = 0;
        for (size_t effect = 1; effect < count; effect++) {
            if (sizes[effect] > sizes[largest])
                largest = effect;
        }
        chosen[place] = largest;
        sizes[largest] = -1;
    }
    return MIN(count, SERIES_COUNT);
}

static double reach_of(const chart *all, const explorer_model *model) {
    double low = 0;
    double high = 0;
    for (size_t i = 0; i < all->count; i++) {
        const series line = series_in_sight(all, model, i);
        widen_range(line.values, line.count, &low, &high);
    }
    return MAX(high, -low);
}

static void draw_label(const explorer_model *model, const series *effect, rect area) {
    const size_t now = model_so_far(model, PHASE_LEARN);
    pen at = {area, 0, area.h / 2 - 1};
    put_short(&at, TEXT, area.w, effect->name.text);
    next_line(&at);
    if (!now)
        return;
    const double value = effect->values[now - 1];
    put(&at, value < 0 ? NEGATIVE : POSITIVE, format_signed(value).text);
}

/* As many as have room, the largest first. */
static void draw_strips(const chart *all, const explorer_model *model, rect area) {
    chart strip;
    if (!all->count || !chart_begin(&strip, model, QUANTITY, ANY_VALUES))
        return;
    strip.centred = true;
    strip.below_zero = NEGATIVE;
    strip.reach = reach_of(all, model);
    const int shown = CLAMP(area.h / LEAST_CHART_ROWS, 1, (int)all->count);
    const int pitch = area.h / shown;
    const int rows = MIN(pitch / 2 * 2, HIGHEST_STRIP);
    int label_width = LEAST_LABEL;
    for (int i = 0; i < shown; i++)
        label_width = CLAMP(text_width(all->lines[i].name.text), label_width, WIDEST_LABEL);
    if ((size_t)shown < all->count) {
        pen note = bottom_edge(area);
        say(&note, DIM, "%zu more", all->count - (size_t)shown);
    }
    time_axis axis = {0};
    for (int i = 0; i < shown; i++) {
        const series *const effect = &all->lines[i];
        rect place = {area.x, area.y + i * pitch, area.w, rows};
        draw_label(model, effect, cut_left(&place, label_width));
        strip.count = 0;
        series *const copy =
            chart_add(&strip, (series){effect->name, SHAPE_BARS, colour_of_run(model->at.run),
                                       .count = effect->count});
        memcpy(copy->values, effect->values, effect->count * sizeof *copy->values);
        axis = chart_draw(&strip, model, place);
    }
    axis.area.h = area.y + area.h - axis.area.y;
    chart_draw_cycles(model, axis);
    chart_free(&strip);
}

void draw_effects_chart(const explorer_model *model, rect area) {
    const rect inside = draw_pane(area, area.w >= 52 ? "How much each input raises the priority"
                                                     : "Each input's effect");
    pen at = pen_in(inside);
    chart all;
    if (draw_unexplainable(model, &at) || !chart_begin(&all, model, QUANTITY, ANY_VALUES))
        return;
    size_t chosen[SERIES_COUNT];
    const size_t count = choose_effects(model, chosen);
    for (size_t place = 0; place < count; place++) {
        const short_text name =
            short_format("%s", model->current->effect_names[chosen[place]].name);
        series *const line = chart_add(&all, (series){name, SHAPE_LINE, SERIES + (role)place,
                                                      .count = model_horizon(model, PHASE_LEARN)});
        memcpy(line->values, series_of(model, chosen[place]), line->count * sizeof *line->values);
    }
    chart_offer_figure(&all, model, area);
    if (inside.h < LEAST_CHART_ROWS && model_settings(model)->agent->flags & RETECS_IGNORES_STATE) {
        paragraph(&at, DIM, "None: it does not go by the state.");
    } else {
        draw_strips(&all, model, inside);
    }
    chart_free(&all);
}
