#include "tui/widgets/running_chart.h"

#include <math.h>

#include "explorer/describe.h"
#include "tui/panes.h"
#include "tui/widgets/chart_drawing.h"
#include "tui/widgets/chart_figure.h"
#include "tui/widgets/shapes.h"
#include "tui/widgets/widgets.h"

enum {
    LEGEND_WIDTH = 26,
    WIDTH_FOR_LEGEND = 68,
    KEY_WIDTH = 2, /* of a swatch or a mark in the legend, and its blank */
    SCORE_WIDTH = 6,
    HEIGHT_FOR_AXIS = 10,
    LEAST_LEAD_ROWS = 2,
    MOST_MAGNIFIED = 6, /* the largest lead is at most this many times the axis' reach */
    CYCLES_FOR_WELCOME = 8,
    WELCOME_WIDTH = 72,
    NARROW_WELCOME = 60
};

/* The parent may be no open run, so it takes no run's colour. */
static const role PARENT_COLOUR = TEXT;

static const struct {
    const char *name;  /* in a figure's numbers */
    const char *title; /* on the screen */
    char mark;
} baselines[BASELINE_COUNT] = {{"sorting", "Sorting", 'S'}, {"random", "Random", 'R'}};

/* What the pane shows. */
typedef struct {
    const explorer_model *model;
    const metric *metric;
    size_t count;  /* of the cycles known so far */
    role colour;   /* of the run */
    bool enlarged; /* only then are the lines and dots drawn */
    chart scores;
    chart lead; /* it has no series where there is no Sorting to run */
} running_chart;

static bool shows_napfd(const running_chart *self) {
    return self->metric == charted_metric(0);
}

static void add_scores(running_chart *self) {
    const explorer_run *const run = self->model->shown_run;
    const short_text agent = agent_label(model_settings(self->model));
    /* The series go on past this cycle, so that a fixed axis can hold all that is to come. */
    const size_t horizon = model_horizon(self->model, PHASE_EXECUTE);
    const series extra = {.shape = SHAPE_LINE, .count = horizon, .only_in_figure = !self->enlarged};

    series dots = extra;
    dots.name = short_format("%s, each cycle", agent.text);
    dots.shape = SHAPE_DOTS;
    dots.colour = DIM;
    chart_add_metric(&self->scores, dots, self->metric, explorer_run_scores(run));

    for (size_t i = BASELINE_COUNT; i-- > 0;) {
        if (!run->baselines[i])
            break;
        series baseline = extra;
        baseline.name = short_format("%s", baselines[i].name);
        baseline.colour = colour_of_baseline(i);
        baseline.mark = baselines[i].mark;
        chart_add_metric(&self->scores, baseline, self->metric, run->baselines[i]->scores);
    }

    if (run->parent) {
        series parent = extra;
        parent.name = short_format("its parent");
        parent.colour = PARENT_COLOUR;
        parent.mark = 'P';
        parent.count = MIN(horizon, run->parent->done);
        chart_add_metric(&self->scores, parent, self->metric, run->parent->scores);
    }

    const series agent_scores = {
        .name = agent,
        .shape = SHAPE_TINT,
        .colour = self->colour,
        .count = horizon,
        .recipe = &run->recipe,
    };
    chart_add_metric(&self->scores, agent_scores, self->metric, explorer_run_scores(run));
}

/* Sorting's series, or NULL if the chart has none. */
static const series *find_sorting(const chart *scores) {
    for (size_t i = 0; i < scores->count; i++) {
        if (scores->series[i].mark == baselines[BASELINE_SORTING].mark)
            return &scores->series[i];
    }
    return NULL;
}

/* A lead is above 0 where the agent does better, also by a metric for which lower is better. */
static void add_lead(running_chart *self) {
    const series *const agent = &self->scores.series[self->scores.count - 1];
    const series *const sorting = find_sorting(&self->scores);
    if (!sorting)
        return;
    self->scores.rival = sorting;

    const series area = {
        .name = {"lead over Sorting"},
        .shape = SHAPE_AREA,
        .colour = self->colour,
        .count = agent->count,
    };
    series *const lead = chart_add(&self->lead, area);
    const double sign = self->metric->lower_is_better ? -1 : 1;
    for (size_t i = 0; i < agent->count; i++) {
        const double gap = sign * (agent->values[i] - sorting->values[i]);
        /* The moving means round differently, which must not look like a lead. */
        const double rounding_error = 1e-12 * fmax(fabs(agent->values[i]), 1);
        lead->values[i] = fabs(gap) < rounding_error ? 0 : gap;
    }
}

/* A learner's first cycles often trail so far that every later lead would look the same. So the
 * axis is made for the latest cycles in sight. */
static double recent_reach(const running_chart *self) {
    const series lead = series_in_sight(&self->lead, self->model, 0);
    double largest = 0;
    double recent = 0;
    for (size_t i = 0; i < lead.count; i++) {
        const double size = fabs(lead.values[i]);
        const bool in_last_third = 3 * i >= 2 * (lead.count - 1);
        largest = fmax(largest, size);
        if (in_last_third)
            recent = fmax(recent, size);
    }
    return MAX(recent, largest / MOST_MAGNIFIED);
}

static short_text format_score(double score) {
    return score == 0 || score == 1 ? short_format("%.3f", score) : format_value(score);
}

/* It writes nothing while there is no lead to tell of, as when the lead is NaN. */
static void put_lead(const running_chart *self, pen *at) {
    if (!self->lead.count || !self->count)
        return;
    const double lead = self->lead.series[0].values[self->count - 1];
    if (lead > 0) {
        say(at, self->colour, "▲ leads Sorting by %s", format_value(lead).text);
    } else if (lead < 0) {
        say(at, NEGATIVE, "▼ trails Sorting by %s", format_value(-lead).text);
    } else if (lead == 0) {
        put(at, TEXT, "= level with Sorting");
    }
}

/* Ends a line of the legend, after its swatch or mark. */
static void put_mean(const running_chart *self, pen *at, const char *name,
                     const cycle_score *scores, size_t count) {
    const int name_width = at->area.w - KEY_WIDTH - text_width(" mean") - SCORE_WIDTH;
    const double mean = metric_mean(self->metric, scores, count);
    at->x = KEY_WIDTH;
    put_left(at, TEXT, name_width, name);
    put(at, DIM, " mean");
    put_right(at, TEXT, SCORE_WIDTH, format_score(mean).text);
    next_line(at);
}

/* Random comes last, so a low pane drops its line to make room for a fork's parent. */
static void draw_means(const running_chart *self, rect area) {
    const explorer_run *const run = self->model->shown_run;
    const short_text agent = agent_label(model_settings(self->model));
    const uint8_t strength = self->enlarged ? FAINT_PAINT : SOFT_PAINT;
    pen at = pen_in(area);
    draw_swatch(&at, (paint){(uint8_t)self->colour, strength});
    put_mean(self, &at, agent.text, explorer_run_scores(run), self->count);

    if (run->parent) {
        if (self->enlarged)
            put(&at, PARENT_COLOUR, "P");
        put_mean(self, &at, "its parent", run->parent->scores, MIN(self->count, run->parent->done));
    }
    for (size_t i = 0; i < BASELINE_COUNT && run->baselines[i]; i++) {
        if (self->enlarged)
            say(&at, colour_of_baseline(i), "%c", baselines[i].mark);
        put_mean(self, &at, baselines[i].title, run->baselines[i]->scores, self->count);
    }

    if (self->enlarged) {
        say(&at, DIM, "%s each cycle", dot_glyph());
    } else if (room_below(&at) >= 2) {
        next_line(&at);
        put(&at, KEY, "M");
        put(&at, DIM, " draws them all");
    }
}

static void draw_lead_legend(const running_chart *self, rect area) {
    pen at = {area, 0, area.h / 2 - 1};
    put_lead(self, &at);
    const bool has_written = at.x != 0;
    if (!has_written)
        return;
    next_line(&at);
    const char *const qualifier = self->metric->needs_a_failure ? "failing " : "";
    say(&at, DIM, "  last %zu %scycles", chart_mean_span(&self->scores), qualifier);
}

static short_text score_if_known(const explorer_model *model, double score) {
    return model->at.phase >= PHASE_EXECUTE ? format_score(score) : short_format("–");
}

/* NAPFD is always named, whichever metric is charted. */
static void put_this_cycle(const running_chart *self, pen *at) {
    const explorer_model *const model = self->model;
    const short_text napfd = score_if_known(model, model->record->metrics.napfd);
    if (shows_napfd(self)) {
        put(at, DIM, "this cycle ");
        say(at, TITLE, "%s ", napfd.text);
        return;
    }

    const cycle_score *const scores = &explorer_run_scores(model->shown_run)[model->at.cycle - 1];
    const double value = metric_value(self->metric, scores);
    const bool is_roomy = room_right(at) > LEGEND_WIDTH + 4;
    put(at, DIM, is_roomy ? "this cycle " : "now ");
    say(at, TITLE, "%s ", score_if_known(model, value).text);
    say(at, DIM, "(NAPFD %s) ", napfd.text);
}

/* Adds the oracle's NAPFD to the rule, and the run's means if there is room for them. */
static void put_napfd_details(const running_chart *self, pen *at) {
    if (!shows_napfd(self))
        return;
    const retecs_metrics *const metrics = &self->model->record->metrics;
    if (self->model->at.phase >= PHASE_EXECUTE && metrics->failures)
        say(at, DIM, "(oracle %.3f) ", metrics->oracle);

    const retecs_summary summary =
        scores_summarize(explorer_run_scores(self->model->shown_run), self->count);
    char means[100] = " mean ";
    if (summary.failing_cycles)
        text_append(means, sizeof means, "%.3f over failing cycles, ", summary.napfd_failing);
    text_append(means, sizeof means, "%.3f over all ", summary.napfd_all);
    if (summary.cycles && text_width(means) <= room_right(at))
        put_at_end(*at, DIM, means);
}

/* On the first cycle a chart has nothing to show yet, so a welcome takes its place. */
static bool shows_welcome(const explorer_model *model) {
    return model->at.cycle == 1 && model->history->cycles >= CYCLES_FOR_WELCOME &&
           !pane_is_enlarged();
}

static void draw_welcome(const running_chart *self, rect area) {
    const int width = MIN(area.w - 4, WELCOME_WIDTH);
    const int height = area.w < NARROW_WELCOME ? 5 : 4;
    pen at = pen_in(centred(area, width, height));
    if (self->model->welcoming) {
        paragraph(&at, TEXT,
                  "retecs shows an agent learning which tests to run first, when CI has no time "
                  "for all of them. This history is synthetic.");
    }
    /* NAPFD is explained only if that leaves a line for the keys. */
    const int napfd_lines = at.area.w < WELCOME_WIDTH ? 2 : 1;
    if (shows_napfd(self) && room_below(&at) > napfd_lines) {
        paragraph(&at, DIM,
                  "NAPFD scores a cycle from 0 to 1: high if its failures are found early.");
    }
    paragraph(&at, ACCENT, "Press → to step, space to play, or T for a tour.");
}

/* The lead takes about a quarter of an enlarged chart, and else two fifths. Its rows are even in
 * number, so that 0 lies between two of them. */
static int lead_height(const running_chart *self, int height) {
    if (!self->lead.count)
        return 0;
    const int parts = self->enlarged ? 8 : 5;
    const int rows_each_side = (height + 1) / parts;
    return MAX(2 * rows_each_side, LEAST_LEAD_ROWS);
}

/* Where the parts of the pane lie, below its rule. Those that it lacks are empty. */
typedef struct {
    bool is_low; /* it spends no lines on the cycles' labels or on the lead's caption */
    bool has_legend;
    int lead_rows;
    rect scores, caption, lead;
    rect means, lead_legend;
} pane_layout;

static pane_layout lay_out(const running_chart *self, rect area, bool is_low) {
    pane_layout layout = {.is_low = is_low, .has_legend = area.w >= WIDTH_FOR_LEGEND};
    if (!is_low)
        cut_bottom(&area, 1);
    const int legend_width = layout.has_legend ? LEGEND_WIDTH + 1 : 0;
    rect legend = cut_right(&area, legend_width);
    cut_left(&legend, 1);

    layout.lead_rows = lead_height(self, area.h);
    layout.lead = cut_bottom(&area, layout.lead_rows);
    layout.lead_legend = cut_bottom(&legend, layout.lead_rows);
    if (layout.lead_rows && !is_low) {
        layout.caption = cut_bottom(&area, 1);
        cut_bottom(&legend, 1);
    }
    layout.scores = area;
    layout.means = legend;
    return layout;
}

/* Tells of this cycle on the rule, after the title. */
static void finish_rule(const running_chart *self, pen rule, bool has_legend) {
    put_this_cycle(self, &rule);
    if (has_legend) {
        put_napfd_details(self, &rule);
    } else if (room_right(&rule) >= LEGEND_WIDTH - 2) {
        put_lead(self, &rule);
    }
}

/* A low pane has its cycles on the rule, and this cycle's score above the legend. */
static void finish_rule_with_cycles(const running_chart *self, pen rule, time_axis axis,
                                    rect legend) {
    const int taken_by_title = MAX(rule.area.x + rule.x - axis.area.x, 0);
    chart_draw_cycles_above(self->model, axis, taken_by_title);
    rule.x = legend.x - rule.area.x;
    put(&rule, TEXT, "  ");
    put_this_cycle(self, &rule);
}

static void draw_charts(const running_chart *self, const pane_layout *layout, pen rule) {
    draw_lead_legend(self, layout->lead_legend);
    pen caption = {layout->caption, AXIS_WIDTH, 0};
    put(&caption, DIM, "lead over Sorting");
    draw_means(self, layout->means);

    const time_axis scores_axis = chart_draw(&self->scores, self->model, layout->scores);
    time_axis lowest_axis = scores_axis;
    if (layout->lead_rows) {
        /* The lead has no marks at its right, but its cycles must line up with those above. */
        rect lead_area = layout->lead;
        lead_area.w = AXIS_WIDTH + scores_axis.area.w;
        lowest_axis = chart_draw(&self->lead, self->model, lead_area);
    }

    if (!layout->is_low)
        chart_draw_cycles(self->model, lowest_axis);
    if (layout->is_low && layout->has_legend) {
        finish_rule_with_cycles(self, rule, scores_axis, layout->means);
    } else {
        finish_rule(self, rule, layout->has_legend);
    }
}

static void draw_pane_contents(const running_chart *self, rect area) {
    const bool is_low = area.h < HEIGHT_FOR_AXIS;
    pen rule = draw_title(area, metric_title(self->metric));
    cut_top(&area, 1);
    cut_right(&area, 1);
    if (shows_welcome(self->model)) {
        put_this_cycle(self, &rule);
        put_napfd_details(self, &rule);
        draw_welcome(self, area);
        chart_offer_figure(&self->scores, self->model, area);
        return;
    }
    const pane_layout layout = lay_out(self, area, is_low);
    draw_charts(self, &layout, rule);
}

/* False if out of memory. `lead_name` must outlive the charts. */
static bool make_charts(running_chart *self, const char *lead_name) {
    if (!chart_begin_metric(&self->scores, self->model, self->metric))
        return false;
    self->scores.ends_at_cursor = true;
    add_scores(self);

    if (!chart_begin(&self->lead, self->model, lead_name, ANY_VALUES))
        return false;
    self->lead.ends_at_cursor = true;
    self->lead.centred = true;
    self->lead.below_zero = NEGATIVE;
    add_lead(self);
    if (self->lead.count && !self->enlarged)
        self->lead.reach = recent_reach(self);
    return true;
}

void draw_running_chart(const explorer_model *model, rect area) {
    running_chart self = {
        .model = model,
        .metric = charted_metric(model->at.metric),
        .count = model_so_far(model, PHASE_EXECUTE),
        .colour = colour_of_run(model->at.run),
        .enlarged = pane_is_enlarged(),
    };
    const short_text lead_name = short_format("lead in %s", metric_title(self.metric));
    if (make_charts(&self, lead_name.text))
        draw_pane_contents(&self, area);
    chart_free(&self.scores);
    chart_free(&self.lead);
}
