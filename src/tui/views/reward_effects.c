#include "tui/views/reward_effects.h"

#include <math.h>

#include "tui/widgets/chart.h"
#include "tui/widgets/widgets.h"

enum { MOST_BINS = 64, FIGURES_WIDTH = 25 };

void draw_reward_distribution(const explorer_model *model, rect area) {
    const size_t cycles = model_horizon(model, PHASE_REWARD), rows = model->history->start[cycles];
    const rect inside = draw_box(area, "Rewards of %s", counted(cycles, "cycle").text);
    const ledger_entry *const ledger = model->current->ledger;
    const int bins = CLAMP(inside.w - FIGURES_WIDTH - 1, 1, MOST_BINS);
    size_t counts[FATE_COUNT] = {0}, histogram[FATE_COUNT][MOST_BINS] = {0};
    double low = 0, high = 0, sums[FATE_COUNT] = {0};
    for (size_t row = 0; row < rows; row++) {
        low = MIN(low, ledger[row].reward);
        high = MAX(high, ledger[row].reward);
    }
    for (size_t row = 0; row < rows; row++) {
        const fate became = ledger_fate(model, model->current, row);
        counts[became]++;
        sums[became] += ledger[row].reward * 0x1p-32; /* scaled, so that huge rewards have a finite sum */
        histogram[became][MIN((int)(share_between(ledger[row].reward, low, high) * bins), bins - 1)]++;
    }
    pen at = pen_in(inside);
    put_left(&at, DIM, FIGURES_WIDTH, "             rows   mean");
    put(&at, DIM, format_value(low).text);
    put_right(&at, DIM, FIGURES_WIDTH + bins - at.x, format_value(high).text);
    for (fate which = 0; which < FATE_COUNT; which++) {
        const fate_look shown = look_of_fate(which);
        next_line(&at);
        say(&at, shown.style, "%s %-7s", shown.glyph, shown.word);
        say(&at, TEXT, "%8zu", counts[which]);
        put_right(&at, TEXT, 7, format_value(counts[which] ? sums[which] / (double)counts[which] * 0x1p32 : NAN).text);
        at.x++;
        size_t tallest = 1;
        for (int bin = 0; bin < bins; bin++) tallest = MAX(tallest, histogram[which][bin]);
        for (int bin = 0; bin < bins; bin++)
            put(&at, shown.style,
                histogram[which][bin] ? spark_glyph((double)histogram[which][bin] / (double)tallest) : " ");
    }
}

static rect draw_course(const explorer_model *model, rect area, bool of_reward) {
    const size_t count = model_horizon(model, PHASE_REWARD);
    const retecs_metrics *const cycles = track_metrics(model->current);
    chart lines;
    if (!chart_begin(&lines, model, 0, !of_reward)) return area;
    if (of_reward) {
        double *const values = chart_add(&lines, count, PLOT_LINE, SERIES + 3, 'r');
        for (size_t i = 0; i < count; i++) values[i] = cycles[i].mean_reward;
        chart_smooth(&lines, values, count);
    } else {
        chart_add_metric(&lines, metric_table, cycles, count, PLOT_LINE, SERIES, 'N');
    }
    return chart_draw(&lines, model, area);
}

void draw_reward_chart(const explorer_model *model, rect area) {
    rect inside = draw_box(area, "Mean reward (r) and NAPFD (N)");
    draw_course(model, cut_top(&inside, inside.h / 2), true);
    chart_draw_cycles(model, draw_course(model, inside, false));
}
