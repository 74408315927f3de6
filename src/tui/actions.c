#include "tui/actions.h"

#include "engine/metrics.h"
#include "explorer/rows.h"
#include "explorer/work.h"
#include "tui/dialogs/dialogs.h"
#include "tui/terminal.h"

static void show_view(app *self, int view) {
    app_show_view(self, (size_t)view);
}

static void next_view(app *self, int step) {
    app_show_view(self, step_around(self->at.view, step, VIEW_COUNT));
}

static void go_back(app *self, int unused) {
    if (work_cancel(self))
        app_tell(self, "Cancelled.");
    else if (self->playing)
        self->playing = false;
    else if (self->at.view != VIEW_CYCLE)
        app_show_view(self, self->previous_view);
    else
        self->test = NO_NAME;
    self->previous_view = VIEW_CYCLE;
}

static void change_sort(app *self, int step) {
    if (step) self->at.sort = step_around(self->at.sort, step, SORT_COUNT);
    self->at.reversed = !step && !self->at.reversed;
}

static void next_metric(app *self, int unused) {
    self->at.metric = (self->at.metric + 1) % metric_count;
}

static void toggle_axis(app *self, int unused) {
    self->at.axis = !self->at.axis;
}

static void next_theme(app *self, int unused) {
    char name[sizeof self->look.name];
    theme_next_name(self->look.name, name, sizeof name);
    retecs_error error;
    if (theme_load(name, &self->look, &error)) {
        app_tell(self, "Theme: %s", name);
    } else {
        app_warn(self, "%s", error.message);
        snprintf(self->look.name, sizeof self->look.name, "%s", name); /* so that the next press moves on */
    }
    canvas_use_theme(&self->look, terminal_colours());
    terminal_repaint();
}

static void repaint(app *self, int unused) {
    terminal_repaint();
}

static void quit(app *self, int unused) {
    self->quit = true;
}

enum { TABLES = IN(VIEW_CYCLE) | IN(VIEW_REWARD), NOT_MAP = EVERYWHERE & ~IN(VIEW_HISTORY) };

// clang-format off
const action action_table[] = {
    {"Time", NOT_MAP, NOT_MAP, "→ ← l h L H", "next, previous; by ten", "←→ cycle", move_cycle,
     {{PRESS_RIGHT, 1}, {'l', 1}, {PRESS_LEFT, -1}, {'h', -1}, {'L', 10}, {'H', -10}}},
    {"Time", NOT_MAP, 0, "g G", "first and last cycle", NULL, move_to_end,
     {{'g', -1}, {'G', 1}, {PRESS_HOME, -1}, {PRESS_END, 1}}},
    {"Time", EVERYWHERE, 0, ":", "go to a cycle", NULL, ask_cycle, {{':', 0}}},
    {"Time", EVERYWHERE, IN(VIEW_CYCLE), ". ,", "next, previous phase", ",. phase", move_phase, {{'.', 1}, {',', -1}}},
    {"Time", EVERYWHERE, IN(VIEW_CYCLE) | IN(VIEW_AGENT), "space", "play and pause", "space play", toggle_play, {{' ', 0}}},
    {"Time", NOT_MAP, 0, "+ -", "play faster, slower", NULL, change_speed, {{'+', 1}, {'=', 1}, {'-', -1}}},
    {"Time", EVERYWHERE, IN(VIEW_CYCLE), "e E", "next, previous miss", "e miss", move_to_miss, {{'e', 1}, {'E', -1}}},

    {"Tests", NOT_MAP, 0, "↓ ↑ j k", "next, previous test", NULL, move_selection,
     {{PRESS_DOWN, 1}, {'j', 1}, {PRESS_UP, -1}, {'k', -1}, {PRESS_WHEEL_DOWN, 3}, {PRESS_WHEEL_UP, -3}}},
    {"Tests", NOT_MAP & ~IN(VIEW_AGENT), 0, "PgDn PgUp", "by a page", NULL, move_page, {{PRESS_PAGE_DOWN, 1}, {PRESS_PAGE_UP, -1}}},
    {"Tests", EVERYWHERE, 0, "c", "go to the cut-off", NULL, move_to_cutoff, {{'c', 0}}},
    {"Tests", EVERYWHERE, IN(VIEW_CYCLE) | IN(VIEW_HISTORY), "/", "find a test", "/ find", ask_search, {{'/', 0}}},
    {"Tests", EVERYWHERE, 0, "n N", "next, previous match", NULL, move_to_match, {{'n', 1}, {'N', -1}}},
    {"Tests", EVERYWHERE, 0, "f", "filter the tests", NULL, open_filter_menu, {{'f', 0}}},
    {"Tests", NOT_MAP, 0, "> < I", "sort column; reverse", NULL, change_sort, {{'>', 1}, {'<', -1}, {'I', 0}}},
    {"Tests", EVERYWHERE, 0, "y", "why this priority", NULL, open_why, {{'y', 0}}},
    {"Tests", NOT_MAP, 0, "Enter", "open the test", NULL, show_view, {{PRESS_ENTER, VIEW_TEST}}},

    {"Test view", IN(VIEW_TEST), IN(VIEW_TEST), "x", "what if: flip a result", "x flip", what_if_flip, {{'x', 0}}},
    {"Test view", IN(VIEW_TEST), IN(VIEW_TEST), "a A", "mark another result", "a mark", what_if_move, {{'a', 1}, {'A', -1}}},
    {"Test view", IN(VIEW_TEST), IN(VIEW_TEST), "d D", "double, halve duration", "d duration", what_if_duration, {{'d', 1}, {'D', -1}}},
    {"Test view", IN(VIEW_TEST), IN(VIEW_TEST), "s S", "raise, lower recency", "s recency", what_if_recency, {{'s', 1}, {'S', -1}}},
    {"Test view", IN(VIEW_TEST), IN(VIEW_TEST), "u", "undo the what-if", "u undo", what_if_reset, {{'u', 0}}},

    {"Agent view", IN(VIEW_AGENT), IN(VIEW_AGENT), "a", "by duration or recency", "a axis", toggle_axis, {{'a', 0}}},
    {"Agent view", IN(VIEW_AGENT), IN(VIEW_AGENT), "p P", "next, previous panel", "p panel", agent_turn_page, {{'p', 1}, {'P', -1}}},
    {"Agent view", IN(VIEW_AGENT), 0, "PgDn PgUp", "scroll the panels", NULL, agent_scroll, {{PRESS_PAGE_DOWN, 1}, {PRESS_PAGE_UP, -1}}},

    {"Reward view", IN(VIEW_REWARD), IN(VIEW_REWARD), "d", "a finding's example", "d example", reward_next_finding, {{'d', 0}}},

    {"Compare view", IN(VIEW_COMPARE), IN(VIEW_COMPARE), "d", "where the runs diverge", "d diverge", compare_divergence, {{'d', 0}}},
    {"Compare view", IN(VIEW_COMPARE), IN(VIEW_COMPARE), "s", "repeat over ten seeds", "s seeds", compare_seeds, {{'s', 0}, {'S', 0}}},
    {"Compare view", IN(VIEW_COMPARE), IN(VIEW_COMPARE), "b", "against another run", "b against", compare_switch_other, {{'b', 0}}},
    {"Compare view", IN(VIEW_COMPARE), 0, "x", "close this run", NULL, compare_close_run, {{'x', 0}}},

    {"History view", IN(VIEW_HISTORY), IN(VIEW_HISTORY), "→ ← l h L H", "move the cursor; by ten", "←→↑↓ move", map_move_cycle,
     {{PRESS_RIGHT, 1}, {'l', 1}, {PRESS_LEFT, -1}, {'h', -1}, {'L', 10}, {'H', -10}}},
    {"History view", IN(VIEW_HISTORY), 0, "g G", "first and last cycle", NULL, map_move_to_end,
     {{'g', -1}, {'G', 1}, {PRESS_HOME, -1}, {PRESS_END, 1}}},
    {"History view", IN(VIEW_HISTORY), 0, "↓ ↑ j k", "next, previous test", NULL, map_move_test,
     {{PRESS_DOWN, 1}, {'j', 1}, {PRESS_UP, -1}, {'k', -1}, {PRESS_WHEEL_DOWN, 3}, {PRESS_WHEEL_UP, -3}}},
    {"History view", IN(VIEW_HISTORY), 0, "PgDn PgUp", "by a page", NULL, map_move_page, {{PRESS_PAGE_DOWN, 1}, {PRESS_PAGE_UP, -1}}},
    {"History view", IN(VIEW_HISTORY), IN(VIEW_HISTORY), "Enter", "jump to that cell", "Enter jump", map_jump, {{PRESS_ENTER, 0}}},
    {"History view", IN(VIEW_HISTORY), IN(VIEW_HISTORY), "+ - z Z", "zoom in and out", "+- zoom", map_zoom,
     {{'+', -1}, {'=', -1}, {'z', -1}, {'-', 1}, {'Z', 1}}},
    {"History view", IN(VIEW_HISTORY), IN(VIEW_HISTORY), "> <", "reorder the tests", "> order", map_order, {{'>', 1}, {'<', -1}}},

    {"Runs", EVERYWHERE, TABLES, "r", "edit the reward", "r reward", reward_edit, {{'r', 0}}},
    {"Runs", EVERYWHERE, TABLES | IN(VIEW_AGENT), "o", "change the settings", "o settings", open_settings, {{'o', false}}},
    {"Runs", EVERYWHERE, TABLES | IN(VIEW_COMPARE), "F", "fork from this cycle", "F fork", open_settings, {{'F', true}}},
    {"Runs", EVERYWHERE, IN(VIEW_COMPARE), "] [", "next, previous run", "[] run", compare_switch_run, {{']', 1}, {'[', -1}}},
    {"Runs", EVERYWHERE, IN(VIEW_CYCLE) | IN(VIEW_COMPARE), "m", "chart another metric", "m metric", next_metric, {{'m', 0}}},

    {"General", EVERYWHERE, 0, "1 to 6", "views", NULL, show_view, {{'1', 0}, {'2', 1}, {'3', 2}, {'4', 3}, {'5', 4}, {'6', 5}}},
    {"General", EVERYWHERE, 0, "Tab", "next view", NULL, next_view, {{PRESS_TAB, 1}, {PRESS_BACK_TAB, -1}}},
    {"General", EVERYWHERE, 0, "Esc", "cancel, back, unselect", NULL, go_back, {{PRESS_ESCAPE, 0}}},
    {"General", EVERYWHERE, 0, "i", "how the data was read", NULL, open_data_info, {{'i', 0}}},
    {"General", EVERYWHERE, EVERYWHERE, "w", "write: workspace, trace", "w write", open_write_menu, {{'w', 0}}},
    {"General", EVERYWHERE, 0, "t", "next theme", NULL, next_theme, {{'t', 0}}},
    {"General", EVERYWHERE, 0, "Ctrl-L", "repaint the screen", NULL, repaint, {{CONTROL('l'), 0}}},
    {"General", EVERYWHERE, 0, "? F1", "this help", NULL, open_help, {{'?', 0}, {PRESS_F1, 0}}},
    {"General", EVERYWHERE, 0, "q", "quit", NULL, quit, {{'q', 0}}},
};
// clang-format on
const size_t action_count = COUNT_OF(action_table);

static void run_action(app *self, int key) {
    for (const action *each = action_table; each < action_table + action_count; each++) {
        for (const binding *bound = each->bindings; bound->key && each->views & IN(self->at.view); bound++) {
            if (bound->key != key) continue;
            each->run(self, bound->amount);
            return;
        }
    }
}

/* What was drawn last lies on top. */
static void click(app *self, int x, int y) {
    for (size_t i = self->hit_count; i-- > 0;) {
        const hit target = self->hits[i];
        if (!rect_holds(target.area, x, y)) continue;
        const size_t width = (size_t)MAX(target.area.w - 1, 1);
        target.click(self, target.value + ((size_t)(x - target.area.x) * target.span + width / 2) / width);
        return;
    }
    if (self->open) self->open->key(self, PRESS_ESCAPE);
}

void handle_event(app *self, event happened) {
    if (happened.key == PRESS_RESIZE) return;
    self->message[0] = '\0';
    if (happened.key == PRESS_CLICK)
        click(self, happened.x, happened.y);
    else if (self->open)
        self->open->key(self, happened.key);
    else if (!tour_key(self, happened.key))
        run_action(self, happened.key);
    self->hit_count = 0; /* they belong to a screen that is now out of date */
    app_sync(self);
}
