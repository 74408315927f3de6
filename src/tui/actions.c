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
    const size_t cycle = direction < 0 ? 1 : self->model->history->cycles;
    self->model->at.in_update = false;
    model_go_to(self->model, cycle);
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
    if (move_to_miss(self->model, direction))
        return;

    /* A later miss may lie in a cycle that is not computed yet. */
    const bool backwards = direction < 0;
    if (!backwards && !app_has_all_cycles(self, go_to_miss, direction))
        return;
    model_tell(self->model, "No %s cycle has a missed failure.", backwards ? "earlier" : "later");
}

static void step_selection(app *self, int amount) {
    move_selection(self->model, amount, self->list.top);
}

static void step_page(app *self, int direction) {
    const int page = MAX(self->list.height - 1, 1);
    step_selection(self, direction * page);
}

static void go_to_cutoff(app *self, int unused) {
    const size_t place = move_to_cutoff(self->model);
    const size_t lines_above = (size_t)self->list.height / 2;
    self->list.top = place > lines_above ? place - lines_above : 0;
}

static void toggle_folds(app *self, int unused) {
    position *const at = &self->model->at;
    at->flat = !at->flat;
    self->list.open_fold = 0;

    if (at->phase < PHASE_EXECUTE) {
        const char *const effect = at->flat ? "stay flat" : "fold";
        model_tell(self->model, "Lists %s once verdicts are known.", effect);
    }
}

static void find(app *self, int direction, bool from_next) {
    const view *const shown = views[self->view];
    const search_scope scope = shown->lists_all_tests ? AMONG_ALL_TESTS : AMONG_ROWS_FIRST;
    search_select(self->model, scope, direction, from_next);
}

/* An empty answer repeats the last search, from the test after the selected one. */
static void accept_search(app *self, const char *text, size_t unused) {
    const bool repeats = !text[0];
    if (!repeats)
        snprintf(self->model->search, sizeof self->model->search, "%s", text);
    if (self->model->search[0])
        find(self, 1, repeats);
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
    const menu filters = {
        .title = "Show",
        .items = items,
        .count = COUNT_OF(items),
        .choose = choose_filter,
        .cursor = self->model->at.filter % COUNT_OF(items),
    };
    open_menu(self, &filters);
}

/* A step of 0 reverses the order and keeps the column. */
static void change_sort(app *self, int step) {
    position *const at = &self->model->at;
    if (step == 0) {
        at->reversed = !at->reversed;
        return;
    }
    at->sort = step_around(at->sort, step, SORT_COUNT);
    at->reversed = false;
}

static void open_test(app *self, int unused) {
    app_show_view_named(self, "test");
}

static void step_run(app *self, int step) {
    runs_step(self->model, step);
}

static void next_metric(app *self, int unused) {
    self->model->at.metric = step_around(self->model->at.metric, 1, charted_metric_count());
}

static void zoom_charts(app *self, int direction) {
    const char *const view_name = views[self->view]->name;
    const bool ends_at_cursor = strcmp(view_name, "cycle") == 0 || strcmp(view_name, "agent") == 0;
    charts_zoom(self->model, direction, ends_at_cursor);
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

/* Each press does one thing: the first of these that applies. */
static void go_back(app *self, int unused) {
    explorer_model *const model = self->model;
    if (app_cancel_work(self)) {
        model_tell(model, "Cancelled.");
    } else if (model->autoplaying) {
        model->autoplaying = false;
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
    char name[sizeof self->theme.name];
    theme_next_name(self->theme.name, name, sizeof name);

    retecs_error error;
    if (theme_load(name, &self->theme, &error)) {
        model_tell(self->model, "Theme: %s", name);
    } else {
        model_warn(self->model, "%s", error.message);
        /* The colours stay, but the name changes, so that the next press gets past this theme. */
        snprintf(self->theme.name, sizeof self->theme.name, "%s", name);
    }

    ink_use_theme(&self->theme, terminal_colours());
    terminal_repaint();
}

static void repaint(app *self, int unused) {
    terminal_repaint();
}

/* After the last pane the focus is dropped. While panes are enlarged, it returns to the first. */
static void focus_next_pane(app *self, int unused) {
    pane_focus *const panes = &self->panes;
    if (panes->focused < panes->count) {
        panes->focused++;
    } else if (panes->count && panes->enlarged) {
        panes->focused = 1;
    } else {
        panes->focused = 0;
    }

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

/* Finds what a key does on the screen in sight, which is a view or the game's board. */
static const action *action_here(const app *self, int key, int *amount) {
    if (!self->model->game.in_sight)
        return action_for_key(views[self->view], key, amount);
    if (!board_takes_key(key))
        return NULL;
    return action_for_key(&board_view, key, amount);
}

static void show_help(app *self, int unused) {
    const view *const shown = self->model->game.in_sight ? &board_view : views[self->view];
    open_help(self, shown->actions, shared_actions, action_here);
}

const action shared_actions[] = {
    {.help = "next cycle|previous cycle|ten cycles on|ten cycles back",
     .bar = "←→ cycle",
     .run = step_cycle,
     .bindings = {ACROSS_BINDINGS}},
    {.help = "first cycle|last cycle", .run = go_to_end, .bindings = {END_BINDINGS}},
    {.help = "type a command, or a cycle's number",
     .run = open_command_line,
     .bindings = {{':', 0}}},
    {.help = "next phase of the cycle|previous phase",
     .bar = ",. phase",
     .run = step_phase,
     .bindings = {{'.', 1}, {',', -1}}},
    {.help = "play and pause", .bar = "space play", .run = toggle_play, .bindings = {{' ', 0}}},
    {.help = "play faster|play slower",
     .run = change_speed,
     .bindings = {{'+', 1}, {'=', 1}, {'-', -1}}},
    {.help = "repeat :until or :back", .run = repeat_search, .bindings = {{';', 0}}},
    {.help = "next missed failure|previous missed failure",
     .run = go_to_miss,
     .bindings = {{'e', 1}, {'E', -1}}},

    {.help = "next test|previous test",
     .bar = "↑↓ test",
     .run = step_selection,
     .bindings = {DOWN_BINDINGS}},
    {.help = "a page down|a page up", .run = step_page, .bindings = {PAGE_BINDINGS}},
    {.help = "go to the cut-off", .run = go_to_cutoff, .bindings = {{'c', 0}}},
    {.help = "flat or folded list", .run = toggle_folds, .bindings = {{'z', 0}}},
    {.help = "find a test", .bar = "/ find", .run = ask_search, .bindings = {{'/', 0}}},
    {.help = "next match|previous match", .run = go_to_match, .bindings = {{'n', 1}, {'N', -1}}},
    {.help = "filter the tests", .run = ask_filter, .bindings = {{'f', 0}}},
    {.help = "sort by the next column|sort by the previous column|reverse the sort",
     .run = change_sort,
     .bindings = {{'>', 1}, {'<', -1}, {'I', 0}}},
    {.help = "why this test got its priority",
     .bar = "y why",
     .run = open_why,
     .bindings = {{'y', 0}}},
    {.help = "why this test and not another|make this test that other",
     .run = open_versus,
     .bindings = {{'v', false}, {'V', true}}},
    {.help = "open the test", .run = open_test, .bindings = {{PRESS_ENTER, 0}}},

    {.help = "edit the reward", .bar = "r reward", .run = edit_reward, .bindings = {{'r', 0}}},
    {.help = "edit a policy formula", .run = edit_policy, .bindings = {{'R', 0}}},
    {.help = "your agent's output", .run = open_agent_output, .bindings = {{'O', 0}}},
    {.help = "change the settings", .run = open_settings, .bindings = {{'o', false}}},
    {.help = "fork from this cycle", .run = open_settings, .bindings = {{'F', true}}},
    {.help = "undo a change to the runs|redo it",
     .run = undo_or_redo,
     .bindings = {{'u', -1}, {'U', 1}, {CONTROL('r'), 1}}},
    {.help = "next run|previous run",
     .bar = "[] run",
     .run = step_run,
     .bindings = {{']', 1}, {'[', -1}}},
    {.help = "chart another metric", .run = next_metric, .bindings = {{'m', 0}}},
    {.help = "zoom charts in|zoom charts out|chart all cycles",
     .run = zoom_charts,
     .bindings = {{')', 1}, {'(', -1}, {'0', 0}}},
    {.help = "fix or fit the y axes", .run = fix_axes, .bindings = {{'Y', 0}}},

    /* Where the help is empty, the menu names the view that each digit leads to. */
    {.help = "",
     .run = show_view,
     .bindings = {{'1', 0},
                  {'2', 1},
                  {'3', 2},
                  {'4', 3},
                  {'5', 4},
                  {'6', 5},
                  {'7', 6},
                  {'8', 7},
                  {'9', 8}}},
    {.help = "next view|previous view",
     .run = next_view,
     .bindings = {{PRESS_TAB, 1}, {PRESS_BACK_TAB, -1}}},
    {.help = "cancel, back, unselect", .run = go_back, .bindings = {{PRESS_ESCAPE, 0}}},
    {.help = "focus the next pane", .run = focus_next_pane, .bindings = {{'W', 0}}},
    {.help = "enlarge the focused pane, or the chart; and back",
     .run = toggle_enlarged,
     .bindings = {{'M', 0}}},
    {.help = "take the tour", .run = take_tour, .bindings = {{'T', 0}}},
    {.help = "how the data was read", .run = open_data_info, .bindings = {{'i', 0}}},
    {.help = "write a workspace, trace, figure or screenshot",
     .run = open_write_menu,
     .bindings = {{'w', 0}}},
    {.help = "next theme", .run = next_theme, .bindings = {{'t', 0}}},
    {.help = "repaint the screen", .run = repaint, .bindings = {{CONTROL('l'), 0}}},
    {.help = "this menu", .run = show_help, .bindings = {{'?', 0}, {PRESS_F1, 0}}},
    {.help = "quit", .run = ask_to_quit, .bindings = {{'q', 0}}},
    {0},
};

static const action *find_action(const action *actions, int key, int *amount) {
    if (!actions)
        return NULL;

    for (const action *candidate = actions; candidate->help; candidate++) {
        for (const binding *bound = candidate->bindings; bound->key; bound++) {
            *amount = bound->amount;
            if (bound->key == key)
                return candidate;
        }
    }
    return NULL;
}

const action *action_for_key(const view *shown, int key, int *amount) {
    const action *const view_action = find_action(shown->actions, key, amount);
    if (view_action)
        return view_action;
    return find_action(shared_actions, key, amount);
}

static void press(app *self, int key) {
    const bool editing = self->dialog && self->takes_text;
    if (key_is_for_editors(key) && !editing) {
        if (key == PRESS_PASTE)
            model_warn(self->model, "The paste was ignored: nothing here takes text.");
        return;
    }
    if (self->dialog) {
        self->dialog->key(self, app_dialog_state(self), key);
        return;
    }
    if (tour_key(self, key))
        return;

    int amount;
    const action *const bound = action_here(self, key, &amount);
    if (bound)
        bound->run(self, amount);
}

/* A click beside an open dialog closes it. */
static void click(app *self, int x, int y) {
    const bool taken = clicks_deliver(self, x, y);
    if (!taken && self->dialog)
        press(self, PRESS_ESCAPE);
}

void handle_event(app *self, event happened) {
    if (happened.key == PRESS_RESIZE)
        return;

    self->model->message[0] = '\0';
    if (happened.key == PRESS_CLICK) {
        click(self, happened.x, happened.y);
    } else {
        press(self, happened.key);
    }

    /* The clickable areas belong to a screen that the event has put out of date. */
    clicks_forget();
    app_free_closed_dialogs(self);
    model_sync(self->model);
}
