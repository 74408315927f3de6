#include "tui/actions.h"

#include <string.h>

#include "engine/metrics.h"
#include "explorer/moves.h"
#include "explorer/rows.h"
#include "explorer/runs.h"
#include "explorer/search.h"
#include "tui/commands.h"
#include "tui/dialogs/confirm.h"
#include "tui/dialogs/help.h"
#include "tui/dialogs/menu.h"
#include "tui/dialogs/pages.h"
#include "tui/dialogs/prompt.h"
#include "tui/dialogs/settings_form.h"
#include "tui/dialogs/tour.h"
#include "tui/dialogs/write.h"
#include "tui/terminal.h"
#include "tui/views/agent_policy.h"
#include "tui/views/board.h"
#include "tui/views/reward.h"
#include "tui/widgets/chart.h"

static void step_cycle(app *self, int amount) {
    move_cycle(self->model, amount);
}

static void go_to_end(app *self, int direction) {
    self->model->at.in_update = false;
    model_go_to(self->model, direction < 0 ? 1 : self->model->history->cycles);
}

static void step_phase(app *self, int direction) {
    move_phase(self->model, direction);
}

static void toggle_play(app *self, int unused) {
    play_toggle(self->model);
}

static void change_speed(app *self, int step) {
    play_change_speed(self->model, step);
}

static void go_to_miss(app *self, int direction) {
    if (!move_to_miss(self->model, direction) &&
        (direction < 0 || app_has_all_cycles(self, go_to_miss, direction))) {
        model_tell(self->model, "No %s cycle has a missed failure.",
                   direction < 0 ? "earlier" : "later");
    }
}

static void step_selection(app *self, int amount) {
    move_selection(self->model, amount, self->list.top);
}

static void step_page(app *self, int direction) {
    step_selection(self, direction * MAX(self->list.height - 1, 1));
}

static void go_to_cutoff(app *self, int unused) {
    const size_t place = move_to_cutoff(self->model);
    const size_t above = (size_t)self->list.height / 2;
    self->list.top = place > above ? place - above : 0;
}

static void toggle_folds(app *self, int unused) {
    position *const at = &self->model->at;
    at->flat = !at->flat;
    self->list.opened = 0;
    if (at->phase < PHASE_EXECUTE) {
        model_tell(self->model, "Lists %s once verdicts are known.",
                   at->flat ? "stay flat" : "fold");
    }
}

static void find(app *self, int direction, bool from_next) {
    search_select(self->model,
                  views[self->view]->lists_all_tests ? AMONG_ALL_TESTS : AMONG_ROWS_FIRST,
                  direction, from_next);
}

static void accept_search(app *self, const char *text, size_t unused) {
    if (text[0])
        snprintf(self->model->search, sizeof self->model->search, "%s", text);
    if (self->model->search[0])
        find(self, 1, !text[0]);
}

static void ask_search(app *self, int unused) {
    open_prompt(self, &(question){.label = "find", .accept = accept_search}, "");
}

static void go_to_match(app *self, int direction) {
    if (self->model->search[0]) {
        find(self, direction, true);
    } else {
        ask_search(self, 0);
    }
}

static void choose_filter(app *self, size_t index) {
    self->model->at.filter = index;
    self->list.top = 0;
}

static void ask_filter(app *self, int unused) {
    static const menu_item items[FILTER_FORMULA] = {
        {'a', "all", "every test"},
        {'f', "failed", "found or missed"},
        {'m', "missed", "failed, but not scheduled"},
        {'s', "scheduled", "ran"},
        {'n', "new", "with no known earlier result"},
        {'e', "explored", "a random pick, a bonus, or noise from 0.05 up"},
    };
    open_menu(self, &(menu){"Show", items, COUNT_OF(items), choose_filter,
                            self->model->at.filter % COUNT_OF(items)});
}

static void change_sort(app *self, int step) {
    position *const at = &self->model->at;
    if (step)
        at->sort = step_around(at->sort, step, SORT_COUNT);
    at->reversed = !step && !at->reversed;
}

static void open_test(app *self, int unused) {
    app_show_view_named(self, "test");
}

static void step_run(app *self, int step) {
    runs_step(self->model, step);
}

static void next_metric(app *self, int unused) {
    self->model->at.metric = step_around(self->model->at.metric, 1, CHARTED_METRICS);
}

static void zoom_charts(app *self, int direction) {
    const char *const shown = views[self->view]->name;
    charts_zoom(self->model, direction, strcmp(shown, "cycle") == 0 || strcmp(shown, "agent") == 0);
}

static void fix_axes(app *self, int unused) {
    charts_toggle_fixed(self->model);
}

static void show_view(app *self, int index) {
    if ((size_t)index < view_count)
        app_show_view(self, (size_t)index);
}

static void next_view(app *self, int step) {
    size_t next = step_around(app_shown_tab(self), step, view_count);
    if (!app_has_tab(self, next))
        next = step_around(next, step, view_count);
    app_show_view(self, next);
}

static void go_back(app *self, int unused) {
    explorer_model *const model = self->model;
    if (app_cancel_work(self)) {
        model_tell(model, "Cancelled.");
    } else if (model->playing) {
        model->playing = false;
    } else if (self->panes.focused) {
        self->panes = (pane_focus){0};
    } else if (self->view != 0) {
        app_show_view(self, self->previous_view);
    } else {
        model->test = NO_NAME;
    }
    self->previous_view = 0;
}

static void next_theme(app *self, int unused) {
    char name[sizeof self->look.name];
    theme_next_name(self->look.name, name, sizeof name);
    retecs_error error;
    if (theme_load(name, &self->look, &error)) {
        model_tell(self->model, "Theme: %s", name);
    } else {
        model_warn(self->model, "%s", error.message);
        snprintf(self->look.name, sizeof self->look.name, "%s",
                 name); /* so that the next press moves on */
    }
    ink_use_theme(&self->look, terminal_colours());
    terminal_repaint();
}

static void repaint(app *self, int unused) {
    terminal_repaint();
}

static void focus_next_pane(app *self, int unused) {
    pane_focus *const panes = &self->panes;
    panes->focused =
        panes->focused < panes->count ? panes->focused + 1 : panes->count && panes->enlarged;
    if (!panes->count)
        model_tell(self->model, "This view is a single pane.");
}

static void toggle_enlarged(app *self, int unused) {
    pane_focus *const panes = &self->panes;
    if (!panes->focused && panes->count)
        panes->focused = MAX(panes->first_chart, 1);
    panes->enlarged = panes->focused && !panes->enlarged;
    if (!panes->count)
        model_tell(self->model, "This view is a single pane.");
}

static const action *action_here(const app *self, int key, int *amount) {
    const bool on_board = self->model->game.in_sight;
    return on_board && !board_takes_key(key)
               ? NULL
               : action_for_key(on_board ? &board_view : views[self->view], key, amount);
}

static void show_help(app *self, int unused) {
    open_help(self, self->model->game.in_sight ? board_view.actions : views[self->view]->actions,
              shared_actions, action_here);
}

// clang-format off
const action shared_actions[] = {
    {"next cycle|previous cycle|ten cycles on|ten cycles back", "←→ cycle", step_cycle, {ACROSS_BINDINGS}},
    {"first cycle|last cycle", NULL, go_to_end, {END_BINDINGS}},
    {"type a command, or a cycle's number", NULL, open_command_line, {{':', 0}}},
    {"next phase of the cycle|previous phase", ",. phase", step_phase, {{'.', 1}, {',', -1}}},
    {"play and pause", "space play", toggle_play, {{' ', 0}}},
    {"play faster|play slower", NULL, change_speed, {{'+', 1}, {'=', 1}, {'-', -1}}},
    {"repeat :until or :back", NULL, repeat_search, {{';', 0}}},
    {"next missed failure|previous missed failure", NULL, go_to_miss, {{'e', 1}, {'E', -1}}},

    {"next test|previous test", "↑↓ test", step_selection, {DOWN_BINDINGS}},
    {"a page down|a page up", NULL, step_page, {PAGE_BINDINGS}},
    {"go to the cut-off", NULL, go_to_cutoff, {{'c', 0}}},
    {"flat or folded list", NULL, toggle_folds, {{'z', 0}}},
    {"find a test", "/ find", ask_search, {{'/', 0}}},
    {"next match|previous match", NULL, go_to_match, {{'n', 1}, {'N', -1}}},
    {"filter the tests", NULL, ask_filter, {{'f', 0}}},
    {"sort by the next column|sort by the previous column|reverse the sort", NULL, change_sort, {{'>', 1}, {'<', -1}, {'I', 0}}},
    {"why this test got its priority", "y why", open_why, {{'y', 0}}},
    {"why this test and not another|make this test that other", NULL, open_versus, {{'v', false}, {'V', true}}},
    {"open the test", NULL, open_test, {{PRESS_ENTER, 0}}},

    {"edit the reward", "r reward", edit_reward, {{'r', 0}}},
    {"edit a policy formula", NULL, edit_policy, {{'R', 0}}},
    {"your agent's output", NULL, open_agent_output, {{'O', 0}}},
    {"change the settings", NULL, open_settings, {{'o', false}}},
    {"fork from this cycle", NULL, open_settings, {{'F', true}}},
    {"undo a change to the runs|redo it", NULL, undo_or_redo, {{'u', -1}, {'U', 1}, {CONTROL('r'), 1}}},
    {"next run|previous run", "[] run", step_run, {{']', 1}, {'[', -1}}},
    {"chart another metric", NULL, next_metric, {{'m', 0}}},
    {"zoom charts in|zoom charts out|chart all cycles", NULL, zoom_charts, {{')', 1}, {'(', -1}, {'0', 0}}},
    {"fix or fit the y axes", NULL, fix_axes, {{'Y', 0}}},

    {"", NULL, show_view,
     {{'1', 0}, {'2', 1}, {'3', 2}, {'4', 3}, {'5', 4}, {'6', 5}, {'7', 6}, {'8', 7}, {'9', 8}}},
    {"next view|previous view", NULL, next_view, {{PRESS_TAB, 1}, {PRESS_BACK_TAB, -1}}},
    {"cancel, back, unselect", NULL, go_back, {{PRESS_ESCAPE, 0}}},
    {"focus the next pane", NULL, focus_next_pane, {{'W', 0}}},
    {"enlarge the focused pane, or the chart; and back", NULL, toggle_enlarged, {{'M', 0}}},
    {"take the tour", NULL, take_tour, {{'T', 0}}},
    {"how the data was read", NULL, open_data_info, {{'i', 0}}},
    {"write a workspace, trace, figure or screenshot", NULL, open_write_menu, {{'w', 0}}},
    {"next theme", NULL, next_theme, {{'t', 0}}},
    {"repaint the screen", NULL, repaint, {{CONTROL('l'), 0}}},
    {"this menu", NULL, show_help, {{'?', 0}, {PRESS_F1, 0}}},
    {"quit", NULL, ask_to_quit, {{'q', 0}}},
    {0},
};
// clang-format on

static const action *find_action(const action *actions, int key, int *amount) {
    for (const action *each = actions; each && each->help; each++) {
        for (const binding *bound = each->bindings; bound->key; bound++) {
            *amount = bound->amount;
            if (bound->key == key)
                return each;
        }
    }
    return NULL;
}

const action *action_for_key(const view *shown, int key, int *amount) {
    const action *const own = find_action(shown->actions, key, amount);
    return own ? own : find_action(shared_actions, key, amount);
}

static void press(app *self, int key) {
    if (key_is_for_editors(key) && !(self->open && self->takes_text)) {
        if (key == PRESS_PASTE)
            model_warn(self->model, "The paste was ignored: nothing here takes text.");
    } else if (self->open) {
        self->open->key(self, app_dialog_state(self), key);
    } else if (!tour_key(self, key)) {
        int amount;
        const action *const bound = action_here(self, key, &amount);
        if (bound)
            bound->run(self, amount);
    }
}

void handle_event(app *self, event happened) {
    if (happened.key == PRESS_RESIZE)
        return;
    self->model->message[0] = '\0';
    if (happened.key != PRESS_CLICK) {
        press(self, happened.key);
    } else if (!clicks_deliver(self, happened.x, happened.y) && self->open) {
        press(self, PRESS_ESCAPE);
    }
    clicks_forget(); /* they belong to a screen that is now out of date */
    app_sweep_dialogs(self);
    model_sync(self->model);
}
