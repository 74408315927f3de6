#include "tui/dialogs/settings_form.h"

#include <string.h>

#include "explorer/runs.h"
#include "explorer/work.h"
#include "tui/dialogs/box.h"
#include "tui/editor.h"
#include "tui/widgets/widgets.h"

enum { NAME_WIDTH = 15, NOTE_LINES = 3 };

typedef struct {
    retecs_settings settings;
    bool forking;
    size_t cursor;
    bool editing;
    editor line;
    char problem[512];
} form;

/* The settings of the chosen agent; returns how many. */
static size_t list_settings(const form *self, const setting **listed) {
    size_t count = 0;
    FOR_EACH_SETTING(which, &self->settings)
        if (setting_applies(which, &self->settings)) listed[count++] = which;
    return count;
}

static const setting *chosen_setting(const form *self) {
    const setting *listed[MAX_SETTINGS] = {setting_at(NULL, 0)};
    const size_t count = list_settings(self, listed);
    return listed[self->cursor < count ? self->cursor : 0];
}

static bool refuse(form *self, const retecs_error *error) {
    snprintf(self->problem, sizeof self->problem, "%.500s", error->message);
    return false;
}

static bool assign(form *self, const char *value) {
    retecs_error error;
    const setting *const which = chosen_setting(self);
    return settings_choose(which, &self->settings, value, &error) || refuse(self, &error);
}

static bool finish_editing(form *self) {
    self->editing = self->editing && !assign(self, self->line.text);
    return !self->editing;
}

static void step_value(form *self, int step) {
    const setting *const which = chosen_setting(self);
    const setting_text now = setting_format(which, &self->settings);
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

static void apply(app *screen, form *self, bool as_new_run) {
    explorer_model *const model = screen->model;
    retecs_error error;
    recipe plan = self->forking ? model->current->plan : recipe_of(&self->settings);
    const size_t slot = as_new_run || self->forking ? model->track_count : model->at.run;
    if ((!self->forking || recipe_fork(&plan, model->at.cycle, &self->settings, &error)) &&
        work_start_run(model, &plan, slot, &error))
        app_close_dialog(screen);
    else
        refuse(self, &error);
}

static void form_key(app *screen, void *state, int key) {
    form *const self = state;
    const setting *listed[MAX_SETTINGS];
    const int move = key == PRESS_DOWN || key == PRESS_TAB || key == PRESS_WHEEL_DOWN    ? 1
                     : key == PRESS_UP || key == PRESS_BACK_TAB || key == PRESS_WHEEL_UP ? -1
                                                                                         : 0;
    self->problem[0] = '\0';
    if (key == PRESS_ESCAPE) {
        if (!self->editing) app_close_dialog(screen);
        self->editing = false;
    } else if (move || key == PRESS_ENTER || key == CONTROL('n')) {
        if (!finish_editing(self)) return;
        const size_t count = list_settings(self, listed);
        if (move && count) self->cursor = step_around(self->cursor, move, count);
        if (!move) apply(screen, self, key != PRESS_ENTER);
    } else if (!self->editing && (key == PRESS_LEFT || key == PRESS_RIGHT)) {
        step_value(self, key == PRESS_RIGHT ? 1 : -1);
    } else {
        if (!self->editing) editor_set(&self->line, setting_format(chosen_setting(self), &self->settings).text, true);
        self->editing |= editor_key(&self->line, key);
    }
}

static void click_setting(app *screen, size_t index) {
    form *const self = app_dialog_state(screen);
    if (!finish_editing(self)) return;
    if (index == self->cursor) step_value(self, 1);
    self->cursor = index;
}

static void draw_setting(const form *self, const explorer_model *model, pen *at, const setting *which, size_t index) {
    const bool chosen = index == self->cursor, locked = self->forking && which->fixed;
    const retecs_settings *const settings = &self->settings;
    on_click((rect){at->area.x, at->area.y + at->y, at->area.w, 1}, click_setting, index, 0);
    put(at, ACCENT, chosen ? "▸" : " ");
    put_left(at, locked ? DIM : TEXT, NAME_WIDTH, which->name);
    if (chosen && self->editing) {
        editor_draw(&self->line, at);
        return;
    }
    const bool changed = setting_differs(which, settings, recipe_at(&model->current->plan, model->at.cycle));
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

static void draw_form(void *state, const explorer_model *model, rect screen) {
    const form *const self = state;
    const setting *listed[MAX_SETTINGS];
    const size_t count = list_settings(self, listed);
    const short_text title = self->forking ? short_format("Fork: other settings from cycle %zu on", model->at.cycle)
                                           : short_format("Settings");
    rect inside = dialog_frame(screen, 80, (int)count + NOTE_LINES + 1, title.text,
                               self->forking ? " ↑↓ move  ←→ or type  Enter forks  Esc closes "
                                             : " ↑↓ move  ←→ or type  Enter applies  Ctrl-N adds a run  Esc closes ");
    pen note = pen_in(cut_bottom(&inside, NOTE_LINES)), rule = pen_in(cut_bottom(&inside, 1));
    size_t top = 0;
    scroll_to(&top, self->cursor, count, inside.h);
    repeat(&rule, BORDER, "─", inside.w);
    if (top + (size_t)inside.h < count)
        put_at_end(rule, DIM, short_format(" ↓ %zu more ", count - top - (size_t)inside.h).text);
    pen at = pen_in(inside);
    for (size_t i = top; i < count && room_below(&at) > 0; i++, next_line(&at))
        draw_setting(self, model, &at, listed[i], i);
    if (self->problem[0])
        paragraph(&note, WARNING, "%s", self->problem);
    else
        paragraph(&note, DIM, "%s: %s", chosen_setting(self)->help, setting_range(chosen_setting(self)).text);
}

void open_settings(app *screen, int forking) {
    static const dialog editing = {sizeof(form), draw_form, form_key};
    form *const self = app_open_dialog(screen, &editing);
    if (!self) return;
    self->settings = *recipe_at(&screen->model->current->plan, screen->model->at.cycle);
    self->forking = forking;
    self->cursor = setting_find(forking ? "reward" : "agent", NULL)->index;
}
