/* The inside of the agent: its policy map, its network, each input's effect, panels of its own, and
 * its gauges. */
#include <math.h>

#include "engine/agent.h"
#include "tui/app.h"
#include "tui/views/agent_policy.h"
#include "tui/widgets/chart_drawing.h"
#include "tui/widgets/effects.h"
#include "tui/widgets/network_picture.h"
#include "tui/widgets/panel.h"
#include "tui/widgets/policy.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

enum { MOST_CHARTED_GAUGES = 3, CHART_HEIGHT = 6, WHY_HEIGHT = 12, SPARK_LABEL = 28 };
enum {
    MOST_PANELS = RETECS_MAX_PANELS + MOST_CHARTED_GAUGES + 3,
    FLAT_EFFECTS_HEIGHT = 3,
    MOST_IN_COLUMN = 2
};

typedef struct {
    enum { OWN_PANEL, EFFECTS_CHART, GAUGE_CHART, GAUGE_LINES, WHY_PANE, NETWORK_PICTURE } kind;
    int height; /* that it would like */
    const retecs_panel_type *own;
    size_t gauge;
} panel;

typedef struct {
    policy_lab lab;
    size_t axis;  /* the policy map's */
    size_t panel; /* the first in sight */
    size_t scroll;
} agent_page;

extern const view agent_view;

static const double *gauge_series(const explorer_model *model, size_t gauge) {
    return model->current->gauges + gauge * model->history->cycles;
}

static void draw_gauge_chart(const explorer_model *model, rect area, size_t gauge) {
    const size_t count = model_so_far(model, PHASE_LEARN);
    const double *const known = gauge_series(model, gauge);
    const char *const name = model->current->gauge_names[gauge].name;
    const rect inside =
        draw_pane(area, "%s %s", name, format_value(count ? known[count - 1] : NAN).text);
    chart lines;
    if (!chart_begin(&lines, model, name, ANY_VALUES))
        return;
    lines.ends_at_cursor = true;
    series *const line = chart_add(&lines, (series){short_format("%s", name), SHAPE_TINT,
                                                    colour_of_run(model->at.run),
                                                    .count = model_horizon(model, PHASE_LEARN)});
    for (size_t i = 0; i < line->count; i++)
        line->values[i] = known[i];
    chart_draw_cycles(model, chart_draw(&lines, model, inside));
    chart_free(&lines);
}

/* From 0: a value below it hangs from the top. */
static void put_spark(pen *at, double value, double reach) {
    const double share = share_between(fabs(value), 0, reach);
    if (value < 0) {
        put(at, NEGATIVE, share > 0.5 ? "▀" : "▔");
    } else {
        put(at, BAR, spark_glyph(share));
    }
}

/* Too many gauges for charts: a line each, on a scale of its own. */
static void draw_gauge_lines(const explorer_model *model, size_t *scroll, rect area) {
    const size_t count = model_so_far(model, PHASE_LEARN);
    const size_t first = MIN(cycles_in_sight(model, true).first, count);
    const rect inside = first ? draw_pane(area, "Its gauges, from cycle %zu", first + 1)
                              : draw_pane(area, "Its gauges, each on its own scale");
    const size_t width = (size_t)MAX(inside.w - SPARK_LABEL, 0);
    if (model->at.fixed_axes)
        put_at_end(bottom_edge(inside), ACCENT, " y fixed ");
    pen at = pen_in(inside);
    for (size_t gauge = panel_first_line(scroll, inside, model->current->gauge_count, inside.h);
         gauge < model->current->gauge_count; gauge++, next_line(&at)) {
        const double *const values = gauge_series(model, gauge);
        put_left(&at, TEXT, SPARK_LABEL - 9, model->current->gauge_names[gauge].name);
        if (!count)
            continue;
        const role sign = values[count - 1] < 0 ? NEGATIVE : POSITIVE;
        put_right(&at, sign, 8, format_signed(values[count - 1]).text);
        at.x++;
        double low = 0;
        double high = 0;
        if (model->at.fixed_axes)
            widen_range(values, model_horizon(model, PHASE_LEARN), &low, &high);
        widen_range(values + first, count - first, &low, &high);
        const size_t cells = MIN(width, count - first);
        for (size_t cell = 1; cell <= cells; cell++)
            put_spark(&at, values[first + cell * (count - first) / cells - 1], MAX(high, -low));
    }
}

/* Adds those of the agent's own panels that go on this side of the gauges. */
static size_t list_own_panels(const explorer_model *model, bool after_gauges, panel *panels) {
    const retecs_described_agent agent = agent_description(model_settings(model)->agent);
    size_t count = 0;
    for (size_t i = 0; i < MIN(agent.panel_count, RETECS_MAX_PANELS); i++) {
        if (after_gauges == ((agent.panels[i].flags & RETECS_AFTER_GAUGES) != 0)) {
            panels[count++] = (panel){OWN_PANEL, .height = panel_height(&agent.panels[i]),
                                      .own = &agent.panels[i]};
        }
    }
    return count;
}

/* A network's picture comes first, and its effects then last, so that an agent's own panels always
 * start second. */
static size_t list_panels(const explorer_model *model, int room, panel *panels) {
    const size_t gauges = model->current->gauge_count;
    const bool is_flat = model_settings(model)->agent->flags & RETECS_IGNORES_STATE;
    const panel effects = {EFFECTS_CHART, .height = is_flat ? FLAT_EFFECTS_HEIGHT
                                                            : MAX(room * 2 / 5, CHART_HEIGHT)};
    const panel picture = {NETWORK_PICTURE, .height = INT16_MAX}; /* it takes the column */
    panels[0] = has_network_picture(model) ? picture : effects;
    size_t count = 1 + list_own_panels(model, false, panels + 1);
    if (gauges > MOST_CHARTED_GAUGES)
        panels[count++] = (panel){GAUGE_LINES, .height = (int)gauges + 2};
    for (size_t gauge = 0; gauge < gauges && gauges <= MOST_CHARTED_GAUGES; gauge++)
        panels[count++] = (panel){GAUGE_CHART, .height = CHART_HEIGHT, .gauge = gauge};
    count += list_own_panels(model, true, panels + count);
    panels[count++] = (panel){WHY_PANE, .height = WHY_HEIGHT};
    if (has_network_picture(model))
        panels[count++] = effects;
    return count;
}

static bool can_scroll(const panel *shown) {
    return shown->kind == GAUGE_LINES ||
           (shown->kind == OWN_PANEL && !(shown->own->flags & RETECS_NO_SCROLLING));
}

static void draw_panel(const explorer_model *model, size_t *scroll, const panel *shown, rect area) {
    switch (shown->kind) {
    case OWN_PANEL:
        draw_agent_panel(model, shown->own, scroll, area);
        break;
    case EFFECTS_CHART:
        draw_effects_chart(model, area);
        break;
    case GAUGE_CHART:
        draw_gauge_chart(model, area, shown->gauge);
        break;
    case GAUGE_LINES:
        draw_gauge_lines(model, scroll, area);
        break;
    case NETWORK_PICTURE:
        draw_network_picture(model, area);
        break;
    case WHY_PANE:
        draw_why_pane(model, area);
        break;
    }
}

/* From the first panel on, as many as fit; they share what is left over. Returns how many. */
static size_t share_column(panel *panels, size_t count, size_t first, rect column, rect *areas) {
    size_t fitting = 0;
    int wanted = 0;
    for (; fitting < MIN(count, MOST_IN_COLUMN); fitting++) {
        panel *const next = &panels[(first + fitting) % count];
        if (fitting == 1 && can_scroll(next) && column.h - wanted >= CHART_HEIGHT)
            next->height = MIN(next->height, column.h - wanted);
        if (fitting && wanted + next->height > column.h)
            break;
        wanted += next->height;
    }
    for (size_t i = 0; i < fitting; i++) {
        const size_t next = (first + i) % count;
        const bool grows = panels[next].height > FLAT_EFFECTS_HEIGHT || i + 1 == fitting;
        const int extra = grows ? (column.h - wanted) / (int)(fitting - i) : 0;
        wanted -= panels[next].height;
        areas[next] = cut_top(&column, panels[next].height + extra);
    }
    return fitting;
}

/* A narrow screen shows the map until the user turns to the panels. */
static int map_width(const agent_page *page, int width) {
    if (width >= WIDTH_FOR_TWO_PANES)
        return width * 9 / 20;
    return page->panel ? 0 : width;
}

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    agent_page *const page = state;
    if (page->lab.editing) {
        draw_policy_lab(&page->lab, model, area);
        return;
    }
    panel panels[MOST_PANELS];
    const size_t count = list_panels(model, area.h, panels);
    rect areas[MOST_PANELS] = {0};
    rect left = cut_left(&area, map_width(page, area.w));
    const size_t in_column = count - (left.w > 0 && left.h >= 34 && count > 1);
    const size_t first = page->panel % in_column;
    if (in_column < count)
        areas[in_column] = cut_bottom(&left, left.h - 22);
    const size_t fitting = share_column(panels, in_column, first, area, areas);
    if (pane(&left))
        draw_policy_map(model, left, page->axis % (FEATURE_AXES + model->record->feature_count));
    size_t unscrolled = 0;
    size_t *scroll = &page->scroll; /* only the first panel that can scroll does */
    for (size_t place = 0; place < count; place++) {
        const size_t i = place < in_column ? (first + place) % in_column : place;
        const bool is_chart = panels[i].kind == EFFECTS_CHART || panels[i].kind == GAUGE_CHART ||
                              panels[i].kind == NETWORK_PICTURE;
        if (!(is_chart ? chart_pane(&areas[i], MIN(panels[i].height, CHART_HEIGHT))
                       : pane(&areas[i])))
            continue;
        draw_panel(model, pane_is_enlarged() ? &page->scroll : scroll, &panels[i], areas[i]);
        if (can_scroll(&panels[i]))
            scroll = &unscrolled;
    }
    const char *const offer = panels[first].kind == NETWORK_PICTURE ? " p weights " : " p more ";
    if (fitting < in_column && !pane_is_enlarged())
        put_at_end(pen_in((rect){area.x, area.y, area.w - 1, 1}), KEY, offer);
}

static void toggle_axis(app *self, int unused) {
    agent_page *const page = app_view_state(self, &agent_view);
    page->axis = (page->axis + 1) % (FEATURE_AXES + self->model->record->feature_count);
}

static void turn_page(app *self, int step) {
    agent_page *const page = app_view_state(self, &agent_view);
    panel panels[MOST_PANELS];
    page->panel = step_around(page->panel, step, list_panels(self->model, 0, panels));
    page->scroll = 0;
}

static void scroll_panels(app *self, int direction) {
    agent_page *const page = app_view_state(self, &agent_view);
    const size_t step = 8;
    page->scroll = direction > 0 ? page->scroll + step : page->scroll - MIN(step, page->scroll);
}

static const stored_field fields[] = {
    {"axis", offsetof(agent_page, axis), NULL, FEATURE_AXES + RETECS_MAX_FEATURES},
    {"panel", offsetof(agent_page, panel), NULL, MOST_ROWS},
    {"panel_scroll", offsetof(agent_page, scroll), NULL, MOST_ROWS},
    {0}};

static void save(const void *state, const explorer_model *model, json_builder *json, cJSON *kept) {
    fields_save(fields, state, json, kept);
}

static bool restore(void *state, const cJSON *kept, retecs_error *error) {
    return fields_restore(fields, state, kept, error);
}

static void release(void *state) {
    policy_preview_free(&((agent_page *)state)->lab.preview);
}

static const action actions[] = {
    {"the map's next axis", "a axis", toggle_axis, {{'a', 0}}},
    {"next panel|previous panel", "p panel", turn_page, {{'p', 1}, {'P', -1}}},
    {"scroll the panels down|scroll the panels up", NULL, scroll_panels, {PAGE_BINDINGS}},
    {0},
};

const view agent_view = {
    .name = "agent",
    .title = "Agent",
    .state_size = sizeof(agent_page),
    .draw = draw,
    .actions = actions,
    .key_bar = {PRESS_RIGHT, PRESS_DOWN, 'p', 'a'},
    .release = release,
    .save = save,
    .restore = restore,
};
