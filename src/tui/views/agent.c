/* The inside of the agent: its policy map, then panels of its own, then its gauges over time. */
#include <math.h>

#include "agents/agents.h"
#include "explorer/rows.h"
#include "tui/actions.h"
#include "tui/views/views.h"
#include "tui/widgets/chart.h"
#include "tui/widgets/panes.h"
#include "tui/widgets/widgets.h"

enum { MOST_CHARTED_GAUGES = 3, MOST_PANELS = 8, CHART_HEIGHT = 6, SPARK_LABEL = 28 };

typedef struct {
    view_drawer *draw; /* NULL for a gauge's chart */
    size_t gauge;
    int height; /* that it would like */
} panel;

size_t panel_first_line(app *self, rect inside, size_t count, int height) {
    scroll_to(&self->at.panel_scroll, NO_ROW, count, height);
    const size_t first = self->at.panel_scroll, end = MIN(count, first + (size_t)MAX(height, 0));
    if (end - first < count)
        put_at_end(box_bottom(inside), DIM, short_format(" %zu–%zu of %zu, PgDn ", first + 1, end, count).text);
    return first;
}

static const double *gauge_series(const app *self, size_t gauge) {
    return self->current->gauges + gauge * self->history->cycles;
}

static void draw_gauge_chart(app *self, rect area, size_t gauge) {
    const size_t count = app_so_far(self, PHASE_LEARN);
    const double *const known = gauge_series(self, gauge);
    const rect inside = draw_box(area, "%s %s", self->current->gauge_names[gauge].name,
                                 format_value(count ? known[count - 1] : NAN).text);
    chart lines;
    if (!chart_begin(&lines, self, 0, 0)) return;
    double *const values = chart_add(&lines, count, PLOT_LINE, SERIES + (role)gauge, 0);
    for (size_t i = 0; i < count; i++) values[i] = known[i];
    chart_draw_cycles(self, chart_draw(&lines, self, inside));
}

/* Too many gauges for charts: a line each, scaled to its own range. */
static void draw_gauge_lines(app *self, rect area) {
    const rect inside = draw_box(area, "Weights, and their course so far");
    const size_t count = app_so_far(self, PHASE_LEARN), width = (size_t)MAX(inside.w - SPARK_LABEL, 0);
    pen at = pen_in(inside);
    for (size_t gauge = panel_first_line(self, inside, self->current->gauge_count, inside.h);
         gauge < self->current->gauge_count; gauge++, next_line(&at)) {
        const double *const values = gauge_series(self, gauge);
        put_left(&at, TEXT, SPARK_LABEL - 9, self->current->gauge_names[gauge].name);
        if (!count) continue;
        const role sign = values[count - 1] < 0 ? NEGATIVE : POSITIVE;
        put_right(&at, sign, 8, format_signed(values[count - 1]).text);
        at.x++;
        double low = INFINITY, high = -INFINITY;
        widen_range(values, count, &low, &high);
        const size_t cells = MIN(width, count);
        for (size_t cell = 1; cell <= cells; cell++)
            put(&at, BAR, spark_glyph(share_between(values[cell * count / cells - 1], low, high)));
    }
}

static size_t list_panels(const app *self, panel *panels) {
    static const struct {
        const retecs_agent_type *agent;
        panel shown;
    } own[] = {{&network_agent.type, {draw_network_units, 0, 15}},
               {&tableau_agent.type, {draw_tableau_table, 0, 15}},
               {&ucb_agent.type, {draw_bandit_arms, 0, 15}},
               {&frrmab_agent.type, {draw_bandit_arms, 0, 15}}};
    const retecs_agent_type *const agent = self->run->scene.settings->agent;
    const size_t gauges = self->current->gauge_count;
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(own); i++)
        if (own[i].agent == agent) panels[count++] = own[i].shown;
    if (gauges > MOST_CHARTED_GAUGES) panels[count++] = (panel){draw_gauge_lines, 0, (int)gauges + 2};
    for (size_t gauge = 0; gauge < gauges && gauges <= MOST_CHARTED_GAUGES; gauge++)
        panels[count++] = (panel){NULL, gauge, CHART_HEIGHT};
    if (agent == &network_agent.type) panels[count++] = (panel){draw_network_memory, 0, 9};
    panels[count++] = (panel){draw_why_pane, 0, 12};
    return count;
}

void agent_turn_page(app *self, int step) {
    panel panels[MOST_PANELS];
    const size_t count = list_panels(self, panels);
    self->at.panel = step_around(self->at.panel, step, count);
    self->at.panel_scroll = 0;
}

void agent_scroll(app *self, int direction) {
    const size_t step = 8;
    self->at.panel_scroll =
        direction > 0 ? self->at.panel_scroll + step : self->at.panel_scroll - MIN(step, self->at.panel_scroll);
}

static void draw_panel(app *self, const panel *shown, rect area) {
    if (shown->draw)
        shown->draw(self, area);
    else
        draw_gauge_chart(self, area, shown->gauge);
}

void draw_agent_view(app *self, rect area) {
    panel panels[MOST_PANELS];
    size_t count = list_panels(self, panels);
    rect left = cut_left(&area, area.w * 9 / 20);
    if (left.h >= 34 && count > 1) draw_panel(self, &panels[--count], cut_bottom(&left, left.h - 22));
    draw_policy_map(self, left);
    /* From the chosen panel on, as many as fit; they share what is left over. */
    size_t fitting = 0;
    int wanted = 0;
    for (; fitting < count; fitting++) {
        const int height = panels[(self->at.panel + fitting) % count].height;
        if (fitting && wanted + height > area.h) break;
        wanted += height;
    }
    const rect column = area;
    for (size_t i = 0; i < fitting; i++) {
        const panel *const next = &panels[(self->at.panel + i) % count];
        const int extra = (area.h - wanted) / (int)(fitting - i);
        wanted -= next->height;
        draw_panel(self, next, cut_top(&area, next->height + extra));
    }
    if (fitting < count) put_at_end(pen_in((rect){column.x, column.y, column.w - 1, 1}), KEY, " p more ");
}
