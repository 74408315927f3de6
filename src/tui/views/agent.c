/* The inside of the agent: its policy map, its network, each input's effect, panels of its own, and
 * its gauges. */
#include "engine/agent.h"
#include "tui/app.h"
#include "tui/views/agent_gauges.h"
#include "tui/views/agent_policy.h"
#include "tui/widgets/effects.h"
#include "tui/widgets/network_picture.h"
#include "tui/widgets/panel.h"
#include "tui/widgets/policy.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

enum {
    MOST_CHARTED_GAUGES = 3,
    BUILT_IN_PANELS = 3, /* the network, the effects and the why pane */
    MOST_PANELS = RETECS_MAX_PANELS + MOST_CHARTED_GAUGES + BUILT_IN_PANELS,
    MOST_IN_COLUMN = 2,
    LINES_PER_SCROLL = 8
};

enum {
    FRAME_HEIGHT = 2,
    FLAT_EFFECTS_HEIGHT = 3,
    CHART_HEIGHT = 6,
    WHY_HEIGHT = 12,
    MAP_HEIGHT = 22, /* when a panel stands below it */
    WHOLE_COLUMN = INT16_MAX
};

typedef struct {
    enum { OWN_PANEL, EFFECTS_CHART, GAUGE_CHART, GAUGE_LINES, WHY_PANE, NETWORK_PICTURE } kind;
    int height;                    /* that it would like */
    const retecs_panel_type *type; /* of an OWN_PANEL */
    size_t gauge;                  /* of a GAUGE_CHART */
    rect area;                     /* empty unless it has been given room */
} panel;

typedef struct {
    panel items[MOST_PANELS];
    size_t count;
} panel_list;

typedef struct {
    policy_lab lab; /* must come first: agent_policy.c takes the view's state for the lab */
    size_t map_axis;
    size_t first_panel; /* in sight */
    size_t scroll;
} agent_page;

extern const view agent_view;

static void add_panel(panel_list *panels, panel added) {
    panels->items[panels->count++] = added;
}

/* Adds those of the agent's own panels that go on this side of the gauges. */
static void add_own_panels(panel_list *panels, const explorer_model *model, bool after_gauges) {
    const retecs_described_agent agent = agent_description(model_settings(model)->agent);
    for (size_t i = 0; i < MIN(agent.panel_count, RETECS_MAX_PANELS); i++) {
        const retecs_panel_type *const type = &agent.panels[i];
        const bool goes_after = type->flags & RETECS_AFTER_GAUGES;
        if (goes_after == after_gauges)
            add_panel(panels, (panel){OWN_PANEL, .height = panel_height(type), .type = type});
    }
}

static void add_gauge_panels(panel_list *panels, size_t gauges) {
    if (gauges > MOST_CHARTED_GAUGES) {
        add_panel(panels, (panel){GAUGE_LINES, .height = (int)gauges + FRAME_HEIGHT});
        return;
    }
    for (size_t gauge = 0; gauge < gauges; gauge++)
        add_panel(panels, (panel){GAUGE_CHART, .height = CHART_HEIGHT, .gauge = gauge});
}

static panel effects_panel(const explorer_model *model, int room) {
    if (model_settings(model)->agent->flags & RETECS_IGNORES_STATE)
        return (panel){EFFECTS_CHART, .height = FLAT_EFFECTS_HEIGHT};
    return (panel){EFFECTS_CHART, .height = MAX(room * 2 / 5, CHART_HEIGHT)};
}

/* The effects come first, unless a network's picture takes that place and sends them to the end.
 * Either way, the agent's own panels start second. */
static panel_list list_panels(const explorer_model *model, int room) {
    const panel effects = effects_panel(model, room);
    const panel picture = {NETWORK_PICTURE, .height = WHOLE_COLUMN};
    const bool has_picture = has_network_picture(model);

    panel_list panels = {0};
    add_panel(&panels, has_picture ? picture : effects);
    add_own_panels(&panels, model, false);
    add_gauge_panels(&panels, model->shown_run->gauge_count);
    add_own_panels(&panels, model, true);
    add_panel(&panels, (panel){WHY_PANE, .height = WHY_HEIGHT});
    if (has_picture)
        add_panel(&panels, effects);
    return panels;
}

static bool can_scroll(const panel *item) {
    if (item->kind == OWN_PANEL)
        return !(item->type->flags & RETECS_NO_SCROLLING);
    return item->kind == GAUGE_LINES;
}

static void draw_panel(const explorer_model *model, size_t *scroll, const panel *item) {
    switch (item->kind) {
    case OWN_PANEL:
        draw_agent_panel(model, item->type, scroll, item->area);
        break;
    case EFFECTS_CHART:
        draw_effects_chart(model, item->area);
        break;
    case GAUGE_CHART:
        draw_gauge_chart(model, item->area, item->gauge);
        break;
    case GAUGE_LINES:
        draw_gauge_lines(model, scroll, item->area);
        break;
    case NETWORK_PICTURE:
        draw_network_picture(model, item->area);
        break;
    case WHY_PANE:
        draw_why_pane(model, item->area);
        break;
    }
}

/* Offers the panel as a pane, and returns whether it is to be drawn. */
static bool offer_panel(panel *item) {
    if (item->kind == EFFECTS_CHART || item->kind == GAUGE_CHART || item->kind == NETWORK_PICTURE)
        return chart_pane(&item->area, MIN(item->height, CHART_HEIGHT));
    return pane(&item->area);
}

/* Gives the column to as many panels as fit, from `first` on, and lets them share the lines that
 * are left over. Returns how many fit. */
static size_t share_column(panel *panels, size_t count, size_t first, rect column) {
    size_t fitting = 0;
    int spare = column.h;
    for (; fitting < MIN(count, MOST_IN_COLUMN); fitting++) {
        panel *const item = &panels[(first + fitting) % count];
        const bool is_first = fitting == 0;
        if (!is_first && can_scroll(item) && spare >= CHART_HEIGHT)
            item->height = MIN(item->height, spare);
        if (!is_first && item->height > spare)
            break;
        spare -= item->height;
    }

    for (size_t i = 0; i < fitting; i++) {
        panel *const item = &panels[(first + i) % count];
        const bool grows = item->height > FLAT_EFFECTS_HEIGHT || i + 1 == fitting;
        const int extra = grows ? spare / (int)(fitting - i) : 0;
        spare -= extra;
        item->area = cut_top(&column, item->height + extra);
    }
    return fitting;
}

/* The first `in_column` panels are drawn from `first` on and around; any other comes last. */
static void draw_panels(agent_page *page, const explorer_model *model, panel_list *panels,
                        size_t first, size_t in_column) {
    size_t unscrolled = 0;
    bool scroll_is_taken = false;
    for (size_t place = 0; place < panels->count; place++) {
        const size_t index = place < in_column ? (first + place) % in_column : place;
        panel *const item = &panels->items[index];
        if (!offer_panel(item))
            continue;

        /* The keys scroll an enlarged panel, or else the first one that can scroll. */
        const bool follows_keys = pane_is_enlarged() || !scroll_is_taken;
        draw_panel(model, follows_keys ? &page->scroll : &unscrolled, item);
        if (can_scroll(item))
            scroll_is_taken = true;
    }
}

/* A narrow screen shows the map until the user turns to the panels. */
static int map_width(const agent_page *page, int width) {
    if (width >= WIDTH_FOR_TWO_PANES)
        return width * 9 / 20;
    return page->first_panel ? 0 : width;
}

static size_t map_axis_count(const explorer_model *model) {
    return FEATURE_AXES + model->record->feature_count;
}

static void offer_more_panels(const panel *first, rect column) {
    const char *const hint = first->kind == NETWORK_PICTURE ? " p weights " : " p more ";
    const rect title_line = {column.x, column.y, column.w - 1, 1};
    put_at_end(pen_in(title_line), KEY, hint);
}

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    agent_page *const page = state;
    if (page->lab.editing) {
        draw_policy_lab(&page->lab, model, area);
        return;
    }

    panel_list panels = list_panels(model, area.h);
    rect map = cut_left(&area, map_width(page, area.w));
    size_t in_column = panels.count;
    /* On a tall screen the last panel stands below the map. */
    if (map.w > 0 && map.h >= MAP_HEIGHT + WHY_HEIGHT && panels.count > 1) {
        in_column--;
        panels.items[in_column].area = cut_bottom(&map, map.h - MAP_HEIGHT);
    }
    const size_t first = page->first_panel % in_column;
    const size_t fitting = share_column(panels.items, in_column, first, area);

    if (pane(&map))
        draw_policy_map(model, map, page->map_axis % map_axis_count(model));
    draw_panels(page, model, &panels, first, in_column);
    if (fitting < in_column && !pane_is_enlarged())
        offer_more_panels(&panels.items[first], area);
}

static void next_map_axis(app *self, int unused) {
    agent_page *const page = app_view_state(self, &agent_view);
    page->map_axis = (page->map_axis + 1) % map_axis_count(self->model);
}

static void turn_page(app *self, int step) {
    agent_page *const page = app_view_state(self, &agent_view);
    const size_t count = list_panels(self->model, 0).count;
    page->first_panel = step_around(page->first_panel, step, count);
    page->scroll = 0;
}

static void scroll_panels(app *self, int direction) {
    agent_page *const page = app_view_state(self, &agent_view);
    if (direction > 0) {
        page->scroll += LINES_PER_SCROLL;
    } else {
        page->scroll -= MIN(LINES_PER_SCROLL, page->scroll);
    }
}

static const stored_field fields[] = {
    {"axis", offsetof(agent_page, map_axis), .most = FEATURE_AXES + RETECS_MAX_FEATURES},
    {"panel", offsetof(agent_page, first_panel), .most = MOST_ROWS},
    {"panel_scroll", offsetof(agent_page, scroll), .most = MOST_ROWS},
    {0},
};

static void save(const void *state, const explorer_model *model, json_builder *json, cJSON *kept) {
    fields_save(fields, state, json, kept);
}

static bool restore(void *state, const cJSON *kept, retecs_error *error) {
    return fields_restore(fields, state, kept, error);
}

static void release(void *state) {
    agent_page *const page = state;
    policy_preview_free(&page->lab.preview);
}

static const action actions[] = {
    {"the map's next axis", "a axis", next_map_axis, {{'a', 0}}},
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
