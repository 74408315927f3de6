/* The inside of the agent: its policy map, then panels of its own, then its gauges over time. */
#include <math.h>

#include "agents/agents.h"
#include "tui/app.h"
#include "tui/viewport.h"
#include "tui/views/agent_panels.h"
#include "tui/widgets/chart.h"
#include "tui/widgets/policy_map.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

enum { MOST_CHARTED_GAUGES = 3, MOST_PANELS = 8, CHART_HEIGHT = 6, SPARK_LABEL = 28 };

typedef struct {
    panel_drawer *draw; /* NULL for a gauge's chart */
    size_t gauge;
    int height; /* that it would like */
} panel;

typedef struct {
    size_t by_recency; /* the policy map's axis */
    size_t panel;      /* the first in sight */
    size_t scroll;
} agent_page;

extern const view agent_view;

size_t panel_first_line(size_t *scroll, rect inside, size_t count, int height) {
    scroll_to(scroll, NO_ROW, count, height);
    const size_t first = *scroll, end = MIN(count, first + (size_t)MAX(height, 0));
    if (end - first < count)
        put_at_end(box_bottom(inside), DIM, short_format(" %zu–%zu of %zu, PgDn ", first + 1, end, count).text);
    return first;
}

static const double *gauge_series(const explorer_model *model, size_t gauge) {
    return model->current->gauges + gauge * model->history->cycles;
}

static void draw_gauge_chart(const explorer_model *model, rect area, size_t gauge) {
    const size_t count = model_so_far(model, PHASE_LEARN);
    const double *const known = gauge_series(model, gauge);
    const rect inside = draw_box(area, "%s %s", model->current->gauge_names[gauge].name,
                                 format_value(count ? known[count - 1] : NAN).text);
    chart lines;
    if (!chart_begin(&lines, model, 0, 0)) return;
    double *const values = chart_add(&lines, count, PLOT_LINE, SERIES + (role)gauge, 0);
    for (size_t i = 0; i < count; i++) values[i] = known[i];
    chart_draw_cycles(model, chart_draw(&lines, model, inside));
}

/* Too many gauges for charts: a line each, scaled to its own range. */
static void draw_gauge_lines(const explorer_model *model, size_t *scroll, rect area) {
    const rect inside = draw_box(area, "Weights, and their course so far");
    const size_t count = model_so_far(model, PHASE_LEARN), width = (size_t)MAX(inside.w - SPARK_LABEL, 0);
    pen at = pen_in(inside);
    for (size_t gauge = panel_first_line(scroll, inside, model->current->gauge_count, inside.h);
         gauge < model->current->gauge_count; gauge++, next_line(&at)) {
        const double *const values = gauge_series(model, gauge);
        put_left(&at, TEXT, SPARK_LABEL - 9, model->current->gauge_names[gauge].name);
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

static void draw_why(const explorer_model *model, size_t *scroll, rect area) {
    draw_why_pane(model, area);
}

static size_t list_panels(const explorer_model *model, panel *panels) {
    static const struct {
        const retecs_agent_type *agent;
        panel shown;
    } own[] = {{&network_agent.type, {draw_network_units, 0, 15}},
               {&tableau_agent.type, {draw_tableau_table, 0, 15}},
               {&ucb_agent.type, {draw_bandit_arms, 0, 15}},
               {&frrmab_agent.type, {draw_bandit_arms, 0, 15}}};
    const retecs_agent_type *const agent = model_settings(model)->agent;
    const size_t gauges = model->current->gauge_count;
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(own); i++)
        if (own[i].agent == agent) panels[count++] = own[i].shown;
    if (gauges > MOST_CHARTED_GAUGES) panels[count++] = (panel){draw_gauge_lines, 0, (int)gauges + 2};
    for (size_t gauge = 0; gauge < gauges && gauges <= MOST_CHARTED_GAUGES; gauge++)
        panels[count++] = (panel){NULL, gauge, CHART_HEIGHT};
    if (agent == &network_agent.type) panels[count++] = (panel){draw_network_memory, 0, 9};
    panels[count++] = (panel){draw_why, 0, 12};
    return count;
}

static void draw_panel(const explorer_model *model, size_t *scroll, const panel *shown, rect area) {
    if (shown->draw)
        shown->draw(model, scroll, area);
    else
        draw_gauge_chart(model, area, shown->gauge);
}

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    agent_page *const page = state;
    panel panels[MOST_PANELS];
    size_t count = list_panels(model, panels);
    rect left = cut_left(&area, area.w * 9 / 20);
    if (left.h >= 34 && count > 1) draw_panel(model, &page->scroll, &panels[--count], cut_bottom(&left, left.h - 22));
    draw_policy_map(model, left, page->by_recency);
    /* From the chosen panel on, as many as fit; they share what is left over. */
    size_t fitting = 0;
    int wanted = 0;
    for (; fitting < count; fitting++) {
        const int height = panels[(page->panel + fitting) % count].height;
        if (fitting && wanted + height > area.h) break;
        wanted += height;
    }
    const rect column = area;
    for (size_t i = 0; i < fitting; i++) {
        const panel *const next = &panels[(page->panel + i) % count];
        const int extra = (area.h - wanted) / (int)(fitting - i);
        wanted -= next->height;
        draw_panel(model, &page->scroll, next, cut_top(&area, next->height + extra));
    }
    if (fitting < count) put_at_end(pen_in((rect){column.x, column.y, column.w - 1, 1}), KEY, " p more ");
}

static void toggle_axis(app *self, int unused) {
    agent_page *const page = app_view_state(self, &agent_view);
    page->by_recency = !page->by_recency;
}

static void turn_page(app *self, int step) {
    agent_page *const page = app_view_state(self, &agent_view);
    panel panels[MOST_PANELS];
    page->panel = step_around(page->panel, step, list_panels(self->model, panels));
    page->scroll = 0;
}

static void scroll_panels(app *self, int direction) {
    agent_page *const page = app_view_state(self, &agent_view);
    const size_t step = 8;
    page->scroll = direction > 0 ? page->scroll + step : page->scroll - MIN(step, page->scroll);
}

static const stored_field fields[] = {{"axis", offsetof(agent_page, by_recency), NULL, 1},
                                      {"panel", offsetof(agent_page, panel), NULL, MOST_ROWS},
                                      {"panel_scroll", offsetof(agent_page, scroll), NULL, MOST_ROWS},
                                      {0}};

static void save(const void *state, const explorer_model *model, json_builder *json, cJSON *kept) {
    fields_save(fields, state, json, kept);
}

static bool restore(void *state, const cJSON *kept, retecs_error *error) {
    return fields_restore(fields, state, kept, error);
}

static const action actions[] = {
    {"a", "by duration or recency", "a axis", toggle_axis, {{'a', 0}}},
    {"p P", "next, previous panel", "p panel", turn_page, {{'p', 1}, {'P', -1}}},
    {"PgDn PgUp", "scroll the panels", NULL, scroll_panels, {PAGE_BINDINGS}},
    {0},
};

const view agent_view = {
    .name = "agent",
    .title = "Agent",
    .state_size = sizeof(agent_page),
    .draw = draw,
    .actions = actions,
    .key_bar = {PRESS_RIGHT, ' ', 'a', 'p', 'o', 'w'},
    .save = save,
    .restore = restore,
};
