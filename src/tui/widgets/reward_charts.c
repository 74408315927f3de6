#include "tui/widgets/reward_charts.h"

#include <math.h>
#include <stdio.h>

#include "tui/panes.h"
#include "tui/widgets/chart_drawing.h"
#include "tui/widgets/widgets.h"

enum { MOST_BINS = 64, FIGURES_WIDTH = 25 };

/* Widens a range that holds 0 to round ends, and returns the step that both are multiples of. */
static double round_ends(double *low, double *high) {
    const double size = MAX(-*low, *high);
    if (!(size > 1e-300 && size < 1e300))
        return 1;
    const double step = round_step(size / 10);
    *low = floor(*low / step + 1e-9) * step;
    *high = ceil(*high / step - 1e-9) * step;
    return *low == rint(*low) && *high == rint(*high) ? 1 : step;
}

void draw_reward_distribution(const explorer_model *model, rect area) {
    const size_t cycles = model_horizon(model, PHASE_REWARD);
    const size_t rows = model->history->start[cycles];
    const rect inside = draw_pane(area, "Rewards of %s", counted(cycles, "cycle").text);
    const ledger_entry *const ledger = model->current->ledger;
    const int bins = CLAMP(inside.w - FIGURES_WIDTH - 1, 1, MOST_BINS);
    size_t counts[STATUS_COUNT] = {0};
    size_t histogram[STATUS_COUNT][MOST_BINS] = {0};
    double low = 0;
    double high = 0;
    double sums[STATUS_COUNT] = {0};
    for (size_t row = 0; row < rows; row++) {
        low = MIN(low, ledger[row].reward);
        high = MAX(high, ledger[row].reward);
    }
    const double step = round_ends(&low, &high);
    for (size_t row = 0, bin = 0; row < rows; row++) {
        if (!row || ledger[row].reward !=
                        ledger[row - 1].reward) /* most rewards repeat, and dividing is slow */
            bin = (size_t)MIN((int)(share_between(ledger[row].reward, low, high) * bins), bins - 1);
        const row_status became = ledger_status(model, model->current, row);
        counts[became]++;
        sums[became] +=
            ledger[row].reward * 0x1p-32; /* scaled, so that huge rewards have a finite sum */
        histogram[became][bin]++;
    }
    pen at = pen_in(inside);
    put_left(&at, DIM, FIGURES_WIDTH, "             rows   mean");
    put(&at, DIM, tick_label(low, step).text);
    put_right(&at, DIM, FIGURES_WIDTH + bins - at.x, tick_label(high, step).text);
    for (row_status which = 0; which < STATUS_COUNT; which++) {
        const status_look shown = look_of_status(which);
        next_line(&at);
        put_status(&at, which, 9);
        say(&at, TEXT, "%8zu", counts[which]);
        put_right(
            &at, TEXT, 7,
            format_value(counts[which] ? sums[which] / (double)counts[which] * 0x1p32 : NAN).text);
        at.x++;
        size_t tallest = 1;
        for (int bin = 0; bin < bins; bin++)
            tallest = MAX(tallest, histogram[which][bin]);
        for (int bin = 0; bin < bins; bin++) {
            put(&at, which == STATUS_MISSED ? FOUND : shown.style,
                histogram[which][bin] ? spark_glyph((double)histogram[which][bin] / (double)tallest)
                                      : " ");
        }
    }
}

static void draw_mean_reward(const explorer_model *model, rect area) {
    chart lines;
    if (!chart_begin(&lines, model, "mean reward", ANY_VALUES))
        return;
    snprintf(lines.title, sizeof lines.title, "Reward, mean of last %zu cycles",
             chart_mean_span(&lines));
    area = draw_pane(area, "%s", lines.title);
    series *const line = chart_add(&lines, (series){{"mean reward"},
                                                    SHAPE_TINT,
                                                    colour_of_run(model->at.run),
                                                    .count = model_horizon(model, PHASE_REWARD)});
    for (size_t i = 0; i < line->count; i++)
        line->values[i] = explorer_run_metrics(model->current)[i].mean_reward;
    chart_smooth(&lines, line->values, line->count);
    chart_draw_cycles(model, chart_draw(&lines, model, area));
    chart_free(&lines);
}

static void draw_napfd(const explorer_model *model, rect area) {
    chart lines;
    if (!chart_begin_metric(&lines, model, charted_metric(0)))
        return;
    area = text_width(lines.title) + 4 <= area.w
               ? draw_pane(area, "%s", lines.title)
               : draw_pane(area, "NAPFD, mean of last %zu failing", chart_mean_span(&lines));
    const series line = {{"NAPFD"},
                         SHAPE_TINT,
                         colour_of_run(model->at.run),
                         .count = model_horizon(model, PHASE_REWARD)};
    chart_add_metric(&lines, line, charted_metric(0), explorer_run_scores(model->current));
    chart_draw_cycles(model, chart_draw(&lines, model, area));
    chart_free(&lines);
}

void draw_reward_charts(const explorer_model *model, rect area) {
    rect lower = cut_bottom(&area, area.h >= 2 * (USUAL_CHART_ROWS + 2) ? area.h / 2 : 0);
    if (chart_pane(&area, USUAL_CHART_ROWS + 2))
        draw_mean_reward(model, area);
    if (chart_pane(&lower, USUAL_CHART_ROWS + 2))
        draw_napfd(model, lower);
}
