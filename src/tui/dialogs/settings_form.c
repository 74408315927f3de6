/* The settings form, built from the settings table. It serves both a new run and a fork. */
#include <string.h>

#include "explorer/rows.h"
#include "explorer/work.h"
#include "tui/actions.h"
#include "tui/dialogs/dialogs.h"
#include "tui/widgets/widgets.h"

enum { NAME_WIDTH = 15, NOTE_LINES = 3 };

/* The settings of the chosen agent; returns how many. */
static size_t list_settings(const app *self, const setting **listed) {
    size_t count = 0;
    FOR_EACH_SETTING(which, &self->form.settings)
        if (setting_applies(which, &self->form.settings)) listed[count++] = which;
    return count;
}

static const setting *chosen_setting(const app *self) {
    const setting *listed[MAX_SETTINGS] = {setting_at(NULL, 0)};
    const size_t count = list_settings(self, listed);
    return listed[self->dialog_cursor < count ? self->dialog_cursor : 0];
}

static bool refuse(app *self, const retecs_error *error) {
    snprintf(self->form.problem, sizeof self->form.problem, "%.500s", error->message);
    return false;
}

static bool assign(app *self, const char *value) {
    retecs_error error;
    const setting *const which = chosen_setting(self);
    return settings_choose(which, &self->form.settings, value, &error) || refuse(self, &error);
}

static bool finish_editing(app *self) {
    self->form.editing = self->form.editing && !assign(self, self->asking.line.text);
    return !self->form.editing;
}

static void step_value(app *self, int step) {
    const setting *const which = chosen_setting(self);
    const setting_text now = setting_format(which, &self->form.settings);
    size_t index = 0, count = 0;
    double number;
    if (setting_choice(which, 0)) {
        for (; setting_choice(which, count); count++)
            if (strcmp(setting_choice(which, count), now.text) == 0) index = count;
        if (count) assign(self, setting_choice(which, step_around(index, step, count)));
    } else if (number_parse(now.text, strlen(now.text), &number)) {
        if (which->type == SET_NUMBER && which->high == 1)
            number = CLAMP(number + step * 0.05, 0, 1);
        else if (which->type == SET_NUMBER || which->type == SET_TIME || (which->type == SET_COUNT && number > 100))
            number = number == 0 && step > 0 ? 0.001 : step > 0 ? number * 2 : number / 2;
        else
            number += step;
        assign(self, short_format(which->type == SET_NUMBER ? "%.6g" : "%.0f", number).text);
    }
}

static void apply(app *self, bool as_new_run) {
    retecs_error error;
    recipe plan = self->form.forking ? self->current->plan : recipe_of(&self->form.settings);
    const size_t slot = as_new_run || self->form.forking ? self->track_count : self->at.run;
    if ((!self->form.forking || recipe_fork(&plan, self->at.cycle, &self->form.settings, &error)) &&
        work_start_run(self, &plan, slot, &error))
        self->open = NULL;
    else
        refuse(self, &error);
}

static void form_key(app *self, int key) {
    const setting *listed[MAX_SETTINGS];
    const int move = key == PRESS_DOWN || key == PRESS_TAB || key == PRESS_WHEEL_DOWN    ? 1
                     : key == PRESS_UP || key == PRESS_BACK_TAB || key == PRESS_WHEEL_UP ? -1
                                                                                         : 0;
    self->form.problem[0] = '\0';
    if (key == PRESS_ESCAPE) {
        if (!self->form.editing) self->open = NULL;
        self->form.editing = false;
    } else if (move || key == PRESS_ENTER || key == CONTROL('n')) {
        if (!finish_editing(self)) return;
        const size_t count = list_settings(self, listed);
        if (move && count) self->dialog_cursor = step_around(self->dialog_cursor, move, count);
        if (!move) apply(self, key != PRESS_ENTER);
    } else if (!self->form.editing && (key == PRESS_LEFT || key == PRESS_RIGHT)) {
        step_value(self, key == PRESS_RIGHT ? 1 : -1);
    } else {
        if (!self->form.editing)
            editor_set(&self->asking.line, setting_format(chosen_setting(self), &self->form.settings).text, true);
        self->form.editing |= editor_key(&self->asking.line, key);
    }
}

static void click_setting(app *self, size_t index) {
    if (!finish_editing(self)) return;
    if (index == self->dialog_cursor) step_value(self, 1);
    self->dialog_cursor = index;
}

static void draw_setting(app *self, pen *at, const setting *which, size_t index) {
    const bool chosen = index == self->dialog_cursor, locked = self->form.forking && which->fixed;
    const retecs_settings *const settings = &self->form.settings;
    app_on_click(self, (rect){at->area.x, at->area.y + at->y, at->area.w, 1}, click_setting, index, 0);
    put(at, ACCENT, chosen ? "▸" : " ");
    put_left(at, locked ? DIM : TEXT, NAME_WIDTH, which->name);
    if (chosen && self->form.editing) {
        editor_draw(&self->asking.line, at);
        return;
    }
    const bool changed = setting_differs(which, settings, recipe_at(&self->current->plan, self->at.cycle));
    put_short(at,
              chosen    ? SELECTED
              : changed ? ACCENT
              : locked  ? DIM
                        : TEXT,
              room_right(at) - 10,
              which->type == SET_AGENT ? agent_label(settings).text : setting_format(which, settings).text);
    put(at, DIM, changed ? "  changed" : locked ? "  fixed" : "");
    if (which->type == SET_REWARD && reward_find(settings->reward))
        say(at, DIM, "  = %s", reward_formula(settings->reward));
}

static void draw_form(app *self, rect screen) {
    const setting *listed[MAX_SETTINGS];
    const size_t count = list_settings(self, listed);
    const short_text title = self->form.forking ? short_format("Fork: other settings from cycle %zu on", self->at.cycle)
                                                : short_format("Settings");
    rect inside =
        dialog_frame(self, screen, 80, (int)count + NOTE_LINES + 1, title.text,
                     self->form.forking ? " ↑↓ move  ←→ or type  Enter forks  Esc closes "
                                        : " ↑↓ move  ←→ or type  Enter applies  Ctrl-N adds a run  Esc closes ");
    pen note = pen_in(cut_bottom(&inside, NOTE_LINES)), rule = pen_in(cut_bottom(&inside, 1));
    size_t top = 0;
    scroll_to(&top, self->dialog_cursor, count, inside.h);
    repeat(&rule, BORDER, "─", inside.w);
    if (top + (size_t)inside.h < count)
        put_at_end(rule, DIM, short_format(" ↓ %zu more ", count - top - (size_t)inside.h).text);
    pen at = pen_in(inside);
    for (size_t i = top; i < count && room_below(&at) > 0; i++, next_line(&at)) draw_setting(self, &at, listed[i], i);
    if (self->form.problem[0])
        paragraph(&note, WARNING, "%s", self->form.problem);
    else
        paragraph(&note, DIM, "%s: %s", chosen_setting(self)->help, setting_range(chosen_setting(self)).text);
}

void open_settings(app *self, int forking) {
    static const dialog form = {draw_form, form_key};
    dialog_open(self, &form);
    self->form.settings = *recipe_at(&self->current->plan, self->at.cycle);
    self->form.forking = forking;
    self->form.editing = false;
    self->form.problem[0] = '\0';
    self->dialog_cursor = setting_find(forking ? "reward" : "agent", NULL)->index;
}
