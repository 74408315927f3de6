#include "tui/widgets/reward_charts.h"

#include <math.h>
#include <stdio.h>

#include "tui/panes.h"
#include "tui/widgets/chart_drawing.h"
#include "tui/widgets/widgets.h"

enum {
    MOST_BINS = 64,
    STATUS_WIDTH = 9,
    MEAN_WIDTH = 7,
    NUMBERS_WIDTH = 25, /* the width of all that stands left of the bins */
    TITLE_MARGIN = 4,
    CHART_PANE_HEIGHT = USUAL_CHART_ROWS + 2
};

/* Rewards are summed at this scale, so that even huge ones have a finite sum. */
static const double SUM_SCALE = 0x1p-32;

/* The rewards of the rows that have one status. */
typedef struct {
    size_t count;
    double scaled_sum;
    size_t bins[MOST_BINS];
} histogram;

typedef struct {
    double low, high; /* the round ends of the bins */
    double step;      /* both ends are multiples of it */
    int bin_count;
    histogram by_status[STATUS_COUNT];
} distribution;

/* Widens a range that holds 0 to round ends, and returns the step that both are multiples of. */
static double round_ends(double *low, double *high) {
    const double size = MAX(-*low, *high);
    if (!(size > 1e-300 && size < 1e300))
        return 1;

    /* The slack keeps a rounding error from moving an end by a whole step. */
    const double slack = 1e-9;
    const double step = round_step(size / 10);
    *low = floor(*low / step + slack) * step;
    *high = ceil(*high / step - slack) * step;
    const bool both_whole = *low == rint(*low) && *high == rint(*high);
    return both_whole ? 1 : step;
}

static void fit_range(distribution *self, const ledger_entry *ledger, size_t rows) {
    double low = 0;
    double high = 0;
    for (size_t row = 0; row < rows; row++) {
        low = MIN(low, ledger[row].reward);
        high = MAX(high, ledger[row].reward);
    }
    self->step = round_ends(&low, &high);
    self->low = low;
    self->high = high;
}

static int bin_of(const distribution *self, double earned) {
    const int bin = (int)(share_between(earned, self->low, self->high) * self->bin_count);
    return MIN(bin, self->bin_count - 1);
}

static void count_rewards(distribution *self, const explorer_model *model, size_t rows) {
    const ledger_entry *const ledger = model->shown_run->ledger;
    int bin = 0;
    for (size_t row = 0; row < rows; row++) {
        const double earned = ledger[row].reward;
        /* Most rewards repeat the one before, and dividing is slow. */
        if (row == 0 || earned != ledger[row - 1].reward)
            bin = bin_of(self, earned);

        histogram *const rewards = &self->by_status[ledger_status(model, model->shown_run, row)];
        rewards->count++;
        rewards->scaled_sum += earned * SUM_SCALE;
        rewards->bins[bin]++;
    }
}

static double mean_reward(const histogram *rewards) {
    if (!rewards->count)
        return NAN;
    return rewards->scaled_sum / (double)rewards->count / SUM_SCALE;
}

static void draw_histogram(pen *at, role style, const histogram *rewards, int bin_count) {
    size_t tallest = 1;
    for (int bin = 0; bin < bin_count; bin++)
        tallest = MAX(tallest, rewards->bins[bin]);

    for (int bin = 0; bin < bin_count; bin++) {
        if (rewards->bins[bin]) {
            put(at, style, spark_glyph((double)rewards->bins[bin] / (double)tallest));
        } else {
            put(at, style, " ");
        }
    }
}

static void draw_status_line(pen *at, const distribution *self, row_status status) {
    const histogram *const rewards = &self->by_status[status];
    put_status(at, status, STATUS_WIDTH);
    say(at, TEXT, "%8zu", rewards->count);
    put_right(at, TEXT, MEAN_WIDTH, format_value(mean_reward(rewards)).text);
    at->x++;

    /* The look of a miss has a background, which would fill the empty bins. */
    const role style = status == STATUS_MISSED ? FOUND : look_of_status(status).style;
    draw_histogram(at, style, rewards, self->bin_count);
}

void draw_reward_distribution(const explorer_model *model, rect area) {
    const size_t cycles = model_horizon(model, PHASE_REWARD);
    const size_t rows = model->history->start[cycles];
    const rect inside = draw_pane(area, "Rewards of %s", counted(cycles, "cycle").text);
    distribution self = {.bin_count = CLAMP(inside.w - NUMBERS_WIDTH - 1, 1, MOST_BINS)};
    fit_range(&self, model->shown_run->ledger, rows);
    count_rewards(&self, model, rows);

    const int bins_end = NUMBERS_WIDTH + self.bin_count;
    pen at = pen_in(inside);
    put_left(&at, DIM, NUMBERS_WIDTH, "             rows   mean");
    put(&at, DIM, tick_label(self.low, self.step).text);
    put_right(&at, DIM, bins_end - at.x, tick_label(self.high, self.step).text);
    for (row_status status = 0; status < STATUS_COUNT; status++) {
        next_line(&at);
        draw_status_line(&at, &self, status);
    }
}

/* The run's series, as far as its rewards are known. */
static series series_of_run(const explorer_model *model, const char *name) {
    return (series){
        .name = short_format("%s", name),
        .shape = SHAPE_TINT,
        .colour = colour_of_run(model->at.run),
        .count = model_horizon(model, PHASE_REWARD),
    };
}

static void draw_with_cycles(const chart *means, const explorer_model *model, rect inside) {
    const time_axis axis = chart_draw(means, model, inside);
    chart_draw_cycles(model, axis);
}

static void draw_mean_reward(const explorer_model *model, rect area) {
    chart means;
    if (!chart_begin(&means, model, "mean reward", ANY_VALUES))
        return;
    snprintf(means.title, sizeof means.title, "Reward, mean of last %zu cycles",
             chart_mean_span(&means));
    series *const line = chart_add(&means, series_of_run(model, "mean reward"));
    for (size_t i = 0; i < line->count; i++)
        line->values[i] = explorer_run_metrics(model->shown_run)[i].mean_reward;
    chart_smooth(&means, line->values, line->count);

    const rect inside = draw_pane(area, "%s", means.title);
    draw_with_cycles(&means, model, inside);
    chart_free(&means);
}

static void draw_napfd(const explorer_model *model, rect area) {
    const metric *const napfd = charted_metric(0);
    chart means;
    if (!chart_begin_metric(&means, model, napfd))
        return;
    chart_add_metric(&means, series_of_run(model, "NAPFD"), napfd,
                     explorer_run_scores(model->shown_run));

    rect inside;
    if (text_width(means.title) + TITLE_MARGIN <= area.w) {
        inside = draw_pane(area, "%s", means.title);
    } else {
        inside = draw_pane(area, "NAPFD, mean of last %zu failing", chart_mean_span(&means));
    }
    draw_with_cycles(&means, model, inside);
    chart_free(&means);
}

void draw_reward_charts(const explorer_model *model, rect area) {
    const int lower_height = area.h >= 2 * CHART_PANE_HEIGHT ? area.h / 2 : 0;
    rect lower = cut_bottom(&area, lower_height);
    if (chart_pane(&area, CHART_PANE_HEIGHT))
        draw_mean_reward(model, area);
    if (chart_pane(&lower, CHART_PANE_HEIGHT))
        draw_napfd(model, lower);
}
