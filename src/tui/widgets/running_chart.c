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
    HEIGHT_FOR_AXIS = 10,
    LEAST_LEAD_ROWS = 2,
    MOST_MAGNIFIED = 6
};

/* The parent may be no open run, so it takes no run's colour. */
static const role PARENT_COLOUR = TEXT;

static const struct {
    const char *name, *title; /* in a figure's numbers, and on the screen */
    char mark;
} baselines[BASELINE_COUNT] = {{"sorting", "Sorting", 'S'}, {"random", "Random", 'R'}};

/* What the pane shows. */
typedef struct {
    const explorer_model *model;
    const metric *shown;
    size_t count; /* of the cycles known so far */
    role colour;  /* the run's */
    bool in_full; /* with its lines and dots */
    chart scores;
    chart lead; /* it has no series where there is no Sorting to run */
} running_chart;

/* The series go on past this cycle, so that a fixed axis can hold all that is to come. */
static void add_scores(running_chart *self) {
    const explorer_run *const run = self->model->current;
    const short_text agent = agent_label(model_settings(self->model));
    const series extra = {.count = model_horizon(self->model, PHASE_EXECUTE),
                          .only_in_figure = !self->in_full};
    series dots = extra;
    dots.name = short_format("%s, each cycle", agent.text);
    dots.shape = SHAPE_DOTS;
    dots.colour = DIM;
    chart_add_metric(&self->scores, dots, self->shown, explorer_run_scores(run));
    for (size_t i = BASELINE_COUNT; i-- > 0 && run->baselines[i];) {
        series line = extra;
        line.name = short_format("%s", baselines[i].name);
        line.colour = colour_of_baseline(i);
        line.mark = baselines[i].mark;
        chart_add_metric(&self->scores, line, self->shown, run->baselines[i]->scores);
    }
    if (run->parent) {
        const series line = {{"its parent"},
                             SHAPE_LINE,
                             PARENT_COLOUR,
                             'P',
                             .count = MIN(extra.count, run->parent->done),
                             .only_in_figure = extra.only_in_figure};
        chart_add_metric(&self->scores, line, self->shown, run->parent->scores);
    }
    const series own = {agent, SHAPE_TINT, self->colour, .count = extra.count,
                        .described = &run->recipe};
    chart_add_metric(&self->scores, own, self->shown, explorer_run_scores(run));
}

/* Above 0 is always the better side. */
static void add_lead(running_chart *self) {
    const chart *const scores = &self->scores;
    const series *const own = &scores->lines[scores->count - 1];
    for (const series *other = scores->lines; other < own; other++) {
        if (other->mark != baselines[BASELINE_SORTING].mark)
            continue;
        self->scores.rival = other;
        series *const lead = chart_add(
            &self->lead,
            (series){{"lead over Sorting"}, SHAPE_AREA, self->colour, .count = own->count});
        const double sign = self->shown->lower_is_better ? -1 : 1;
        for (size_t i = 0; i < own->count; i++) {
            const double gap = sign * (own->values[i] - other->values[i]);
            /* The moving means round differently, which must not look like a lead. */
            lead->values[i] = fabs(gap) < 1e-12 * fmax(fabs(own->values[i]), 1) ? 0 : gap;
        }
    }
}

/* A learner's first cycles often trail so far that every later lead would look the same. So the
 * axis is made for the latest cycles in sight. */
static double recent_reach(const running_chart *self) {
    const series lead = series_in_sight(&self->lead, self->model, 0);
    double largest = 0;
    double recent = 0;
    for (size_t i = 0; i < lead.count; i++) {
        largest = fmax(largest, fabs(lead.values[i]));
        if (3 * i >= 2 * (lead.count - 1))
            recent = fmax(recent, fabs(lead.values[i]));
    }
    return MAX(recent, largest / MOST_MAGNIFIED);
}

static short_text format_score(double score) {
    return score == 0 || score == 1 ? short_format("%.3f", score) : format_value(score);
}

static void put_lead(const running_chart *self, pen *at) {
    if (!self->lead.count || !self->count)
        return;
    const double lead = self->lead.lines->values[self->count - 1];
    if (lead > 0)
        say(at, self->colour, "▲ leads Sorting by %s", format_value(lead).text);
    if (lead < 0)
        say(at, NEGATIVE, "▼ trails Sorting by %s", format_value(-lead).text);
    if (lead == 0)
        put(at, TEXT, "= level with Sorting");
}

static void put_mean(const running_chart *self, pen *at, const char *name,
                     const cycle_score *scores, size_t count) {
    at->x = 2;
    put_left(at, TEXT, at->area.w - 13, name);
    put(at, DIM, " mean");
    put_right(at, TEXT, 6, format_score(metric_mean(self->shown, scores, count)).text);
    next_line(at);
}

/* Random comes last, so a low pane drops its line to make room for a fork's parent. */
static void draw_means(const running_chart *self, rect area) {
    const explorer_run *const run = self->model->current;
    pen at = pen_in(area);
    draw_swatch(&at, (paint){(uint8_t)self->colour, self->in_full ? FAINT_PAINT : SOFT_PAINT});
    put_mean(self, &at, agent_label(model_settings(self->model)).text, explorer_run_scores(run),
             self->count);
    if (run->parent) {
        if (self->in_full)
            put(&at, PARENT_COLOUR, "P");
        put_mean(self, &at, "its parent", run->parent->scores, MIN(self->count, run->parent->done));
    }
    for (size_t i = 0; i < BASELINE_COUNT && run->baselines[i]; i++) {
        if (self->in_full)
            say(&at, colour_of_baseline(i), "%c", baselines[i].mark);
        put_mean(self, &at, baselines[i].title, run->baselines[i]->scores, self->count);
    }
    if (self->in_full)
        say(&at, DIM, "%s each cycle", dot_glyph());
    if (self->in_full || room_below(&at) < 2)
        return;
    next_line(&at);
    put(&at, KEY, "M");
    put(&at, DIM, " draws them all");
}

static void draw_lead_legend(const running_chart *self, rect area) {
    pen at = {area, 0, area.h / 2 - 1};
    put_lead(self, &at);
    if (!at.x)
        return;
    next_line(&at);
    say(&at, DIM, "  last %zu %scycles", chart_mean_span(&self->scores),
        self->shown->needs_a_failure ? "failing " : "");
}

/* NAPFD is always named, whichever metric is charted. */
static void put_this_cycle(const running_chart *self, pen *at) {
    const explorer_model *const model = self->model;
    const bool executed = model->at.phase >= PHASE_EXECUTE;
    const bool is_napfd = self->shown == charted_metric(0);
    const double value =
        is_napfd
            ? model->record->metrics.napfd
            : metric_value(self->shown, &explorer_run_scores(model->current)[model->at.cycle - 1]);
    put(at, DIM, is_napfd || room_right(at) > LEGEND_WIDTH + 4 ? "this cycle " : "now ");
    say(at, TITLE, "%s ", executed ? format_score(value).text : "–");
    if (!is_napfd) {
        say(at, DIM, "(NAPFD %s) ",
            executed ? format_score(model->record->metrics.napfd).text : "–");
    }
}

/* What else the rule has room for. */
static void put_details(const running_chart *self, pen *at) {
    const retecs_metrics *const now = &self->model->record->metrics;
    const bool executed = self->model->at.phase >= PHASE_EXECUTE;
    if (self->shown != charted_metric(0))
        return;
    if (executed && now->failures)
        say(at, DIM, "(oracle %.3f) ", now->oracle);
    const retecs_summary summary =
        scores_summarize(explorer_run_scores(self->model->current), self->count);
    char means[100] = " mean ";
    if (summary.failing_cycles)
        text_append(means, sizeof means, "%.3f over failing cycles, ", summary.napfd_failing);
    text_append(means, sizeof means, "%.3f over all ", summary.napfd_all);
    if (summary.cycles && text_width(means) <= room_right(at))
        put_at_end(*at, DIM, means);
}

/* On the first cycle a chart has nothing to show yet. */
static bool is_vacant(const explorer_model *model) {
    return model->at.cycle == 1 && model->history->cycles >= 8 && !pane_is_enlarged();
}

static void draw_welcome(const running_chart *self, rect area) {
    pen at = pen_in(centred(area, MIN(area.w - 4, 72), MIN(area.h, area.w < 60 ? 5 : 4)));
    if (self->model->welcoming) {
        paragraph(&at, TEXT,
                  "retecs shows an agent learning which tests to run first, when CI has no time "
                  "for all of them. This history is synthetic.");
    }
    if (self->shown == charted_metric(0) && room_below(&at) > 1 + (at.area.w < 72)) {
        paragraph(&at, DIM,
                  "NAPFD scores a cycle from 0 to 1: high if its failures are found early.");
    }
    paragraph(&at, ACCENT, "Press → to step, space to play, or T for a tour.");
}

/* The lead takes about a quarter of a full chart, and two fifths of a low one. Its rows are even in
 * number, so that 0 lies between two of them. */
static int lead_height(const running_chart *self, int height) {
    if (!self->lead.count)
        return 0;
    const int rows_each_side = (height + 1) / (self->in_full ? 8 : 5);
    return MAX(2 * rows_each_side, LEAST_LEAD_ROWS);
}

/* A low pane has its cycles on the rule, and this cycle's score above the legend. */
static void draw_charts(const running_chart *self, rect area, pen rule, bool is_low) {
    const bool has_legend = area.w >= WIDTH_FOR_LEGEND;
    rect legend = cut_right(&area, has_legend ? LEGEND_WIDTH + 1 : 0);
    cut_left(&legend, 1);
    const int lead_rows = lead_height(self, area.h);
    const rect lead_area = cut_bottom(&area, lead_rows);
    draw_lead_legend(self, cut_bottom(&legend, lead_rows));
    if (lead_rows && !is_low) {
        pen caption = {cut_bottom(&area, 1), AXIS_WIDTH, 0};
        put(&caption, DIM, "lead over Sorting");
        cut_bottom(&legend, 1);
    }
    draw_means(self, legend);
    const time_axis scores_axis = chart_draw(&self->scores, self->model, area);
    time_axis lowest_axis = scores_axis;
    if (lead_rows) {
        const rect same_width = {lead_area.x, lead_area.y, AXIS_WIDTH + scores_axis.area.w,
                                 lead_area.h};
        lowest_axis = chart_draw(&self->lead, self->model, same_width);
    }
    if (!is_low) {
        chart_draw_cycles(self->model, lowest_axis);
    } else if (has_legend) {
        chart_draw_cycles_above(self->model, scores_axis,
                                MAX(rule.area.x + rule.x - scores_axis.area.x, 0));
        rule.x = legend.x - rule.area.x;
        put(&rule, TEXT, "  ");
        put_this_cycle(self, &rule);
        return;
    }
    put_this_cycle(self, &rule);
    if (has_legend) {
        put_details(self, &rule);
    } else if (room_right(&rule) >= LEGEND_WIDTH - 2) {
        put_lead(self, &rule);
    }
}

static void draw_with_series(const running_chart *self, rect area) {
    const bool is_low = area.h < HEIGHT_FOR_AXIS;
    pen rule = draw_title(area, metric_title(self->shown));
    cut_top(&area, 1);
    cut_right(&area, 1);
    if (is_vacant(self->model)) {
        put_this_cycle(self, &rule);
        put_details(self, &rule);
        draw_welcome(self, area);
        chart_offer_figure(&self->scores, self->model, area);
        return;
    }
    cut_bottom(&area, is_low ? 0 : 1);
    draw_charts(self, area, rule, is_low);
}

void draw_running_chart(const explorer_model *model, rect area) {
    running_chart self = {model, charted_metric(model->at.metric),
                          model_so_far(model, PHASE_EXECUTE),
                          .colour = colour_of_run(model->at.run), .in_full = pane_is_enlarged()};
    const short_text lead_name = short_format("lead in %s", metric_title(self.shown));
    if (chart_begin_metric(&self.scores, model, self.shown) &&
        chart_begin(&self.lead, model, lead_name.text, ANY_VALUES)) {
        self.scores.ends_at_cursor = self.lead.ends_at_cursor = self.lead.centred = true;
        self.lead.below_zero = NEGATIVE;
        add_scores(&self);
        add_lead(&self);
        if (self.lead.count && !self.in_full)
            self.lead.reach = recent_reach(&self);
        draw_with_series(&self, area);
    }
    chart_free(&self.scores);
    chart_free(&self.lead);
}
