#include "tui/views/agent_gauges.h"

#include <math.h>

#include "tui/widgets/chart_drawing.h"
#include "tui/widgets/panel.h"
#include "tui/widgets/widgets.h"

enum { NAME_WIDTH = 19, VALUE_WIDTH = 8, LABEL_WIDTH = NAME_WIDTH + VALUE_WIDTH + 1 };

static const double *gauge_values(const explorer_model *model, size_t gauge) {
    return model->shown_run->gauges + gauge * model->history->cycles;
}

void draw_gauge_chart(const explorer_model *model, rect area, size_t gauge) {
    const size_t count = model_so_far(model, PHASE_LEARN);
    const double *const values = gauge_values(model, gauge);
    const double latest = count ? values[count - 1] : NAN;
    const char *const name = model->shown_run->gauge_names[gauge].name;
    const rect inside = draw_pane(area, "%s %s", name, format_value(latest).text);

    chart lines;
    if (!chart_begin(&lines, model, name, ANY_VALUES))
        return;
    lines.ends_at_cursor = true;
    series *const line = chart_add(&lines, (series){.name = short_format("%s", name),
                                                    .shape = SHAPE_TINT,
                                                    .colour = colour_of_run(model->at.run),
                                                    .count = model_horizon(model, PHASE_LEARN)});
    for (size_t i = 0; i < line->count; i++)
        line->values[i] = values[i];

    chart_draw_cycles(model, chart_draw(&lines, model, inside));
    chart_free(&lines);
}

/* A positive value rises from the bottom of the cell, and a negative one hangs from its top. */
static void put_spark(pen *at, double value, double reach) {
    const double share = share_between(fabs(value), 0, reach);
    if (value < 0) {
        put(at, NEGATIVE, share > 0.5 ? "▀" : "▔");
    } else {
        put(at, BAR, spark_glyph(share));
    }
}

/* Writes the latest of `count` values, and then a spark line of those from `first` on. */
static void put_gauge_values(const explorer_model *model, pen *at, const double *values,
                             size_t first, size_t count) {
    const double latest = values[count - 1];
    const role style = latest < 0 ? NEGATIVE : POSITIVE;
    put_right(at, style, VALUE_WIDTH, format_signed(latest).text);
    at->x++;

    const size_t in_sight = count - first;
    double low = 0;
    double high = 0;
    if (model->at.fixed_axes)
        widen_range(values, model_horizon(model, PHASE_LEARN), &low, &high);
    widen_range(values + first, in_sight, &low, &high);

    /* A cell that stands for several cycles shows the last of them. */
    const size_t width = (size_t)MAX(at->area.w - LABEL_WIDTH, 0);
    const size_t cells = MIN(width, in_sight);
    for (size_t cell = 1; cell <= cells; cell++)
        put_spark(at, values[first + cell * in_sight / cells - 1], MAX(high, -low));
}

void draw_gauge_lines(const explorer_model *model, size_t *scroll, rect area) {
    const size_t count = model_so_far(model, PHASE_LEARN);
    const size_t first = MIN(cycles_in_sight(model, true).first, count);
    rect inside;
    if (first) {
        inside = draw_pane(area, "Its gauges, from cycle %zu", first + 1);
    } else {
        inside = draw_pane(area, "Its gauges, each on its own scale");
    }
    if (model->at.fixed_axes)
        put_at_end(bottom_edge(inside), ACCENT, " y fixed ");

    const size_t gauges = model->shown_run->gauge_count;
    const size_t top = panel_first_line(scroll, inside, gauges, inside.h);
    pen at = pen_in(inside);
    for (size_t gauge = top; gauge < gauges; gauge++) {
        put_left(&at, TEXT, NAME_WIDTH, model->shown_run->gauge_names[gauge].name);
        if (count)
            put_gauge_values(model, &at, gauge_values(model, gauge), first, count);
        next_line(&at);
    }
}
