#include "tui/dialogs/settings_form.h"

#include <ctype.h>
#include <string.h>

#include "engine/formula/reward.h"
#include "engine/settings/settings.h"
#include "explorer/describe.h"
#include "explorer/position.h"
#include "explorer/work.h"
#include "outside/outside.h"
#include "tui/dialogs/box.h"
#include "tui/editor.h"
#include "tui/keys.h"
#include "tui/widgets/widgets.h"

/* ---- Telling the name of a setting from a value, as it is being typed. */

static bool starts_with(const char *whole, const char *start) {
    return strncmp(whole, start, strlen(start)) == 0;
}

/* Lists the settings of the chosen agent, and returns how many. */
static size_t settings_that_apply(const retecs_settings *settings,
                                  const setting *listed[MAX_SETTINGS]) {
    size_t count = 0;
    FOR_EACH_SETTING(which, settings)
        if (setting_applies(which, settings))
            listed[count++] = which;
    return count;
}

/* The place in that list of the first name that starts with the text, or else holds it; NO_ROW if
 * there is none. */
static size_t setting_search(const retecs_settings *settings, const char *text) {
    const setting *listed[MAX_SETTINGS];
    const size_t count = text[0] ? settings_that_apply(settings, listed) : 0;
    for (size_t i = 0; i < count; i++) {
        if (starts_with(listed[i]->name, text) || starts_with(setting_key(listed[i]).text, text))
            return i;
    }
    for (size_t i = 0; i < count; i++) {
        if (strstr(listed[i]->name, text))
            return i;
    }
    return NO_ROW;
}

static bool starts_one_of(name_list names, const char *text) {
    for (size_t i = 0; names(i); i++) {
        if (starts_with(names(i), text))
            return true;
    }
    return false;
}

/* Whether more typing could make the text a value of the setting. */
static bool may_start_value(const setting *which, const char *text) {
    if (!isalpha((unsigned char)text[0]) || which->type == SET_TEXT || which->type == SET_POLICY ||
        setting_adds_up(which))
        return true;
    for (size_t i = 0; setting_choice(which, i); i++) {
        if (starts_with(setting_choice(which, i), text))
            return true;
    }
    if (which->type == SET_TIME)
        return starts_with("none", text);
    return which->type == SET_REWARD &&
           (strcmp(text, "h") == 0 || starts_one_of(formula_variable_at, text) ||
            starts_one_of(formula_function_at, text));
}

/* ---- The settings form, built from the table of settings. It serves both a new run and a fork. */

enum { NAME_WIDTH = 15, DEFAULT_WIDTH = 20, NOTE_LINES = 3 };

typedef struct {
    retecs_settings settings;
    bool forking;
    size_t cursor;
    bool editing;
    editor line;
    bool finding;      /* what is typed names a setting, and is no value */
    bool only_finding; /* as it always is after a slash */
    size_t origin;     /* the cursor when the typing began */
    char problem[512];
} form;

static const setting *chosen_setting(const form *self) {
    const setting *listed[MAX_SETTINGS] = {setting_at(NULL, 0)};
    const size_t count = settings_that_apply(&self->settings, listed);
    return listed[self->cursor < count ? self->cursor : 0];
}

static bool refuse(form *self, const retecs_error *error) {
    snprintf(self->problem, sizeof self->problem, "%.500s", error->message);
    return false;
}

static bool assign(form *self, const char *value) {
    retecs_error error;
    const setting *const which = chosen_setting(self);
    return (outside_open_typed(which, value, &error) &&
            settings_choose(which, &self->settings, value, &error)) ||
           refuse(self, &error);
}

static bool finish_editing(form *self) {
    self->editing = self->editing && !self->finding && !assign(self, self->line.text);
    self->finding = self->only_finding = false;
    return !self->editing;
}

static void step_value(form *self, int step) {
    const setting *const which = chosen_setting(self);
    const setting_text now = setting_format(which, &self->settings);
    size_t index = 0;
    size_t count = 0;
    double number;
    if (setting_choice(which, 0)) {
        for (; setting_choice(which, count); count++) {
            if (strcmp(setting_choice(which, count), now.text) == 0)
                index = count;
        }
        if (count)
            assign(self, setting_choice(which, step_around(index, step, count)));
    } else if (number_parse(now.text, strlen(now.text), &number)) {
        if (which->type == SET_NUMBER && which->high == 1) {
            number = CLAMP(number + step * 0.05, 0, 1);
        } else if (which->type == SET_NUMBER || which->type == SET_TIME ||
                   (which->type == SET_COUNT && number > 100)) {
            number = number == 0 && step > 0 ? 0.001 : step > 0 ? number * 2 : number / 2;
        } else {
            number += step;
        }
        assign(self, short_format(which->type == SET_NUMBER ? "%.6g" : "%.0f", number).text);
    }
}

static void apply(app *screen, form *self, bool as_new_run) {
    explorer_model *const model = screen->model;
    retecs_error error;
    run_recipe recipe = self->forking ? model->current->recipe : recipe_of(&self->settings);
    const size_t slot = as_new_run || self->forking ? model->run_count : model->at.run;
    if ((!self->forking || recipe_fork(&recipe, model->at.cycle, &self->settings, &error)) &&
        work_start_run(model, &recipe, slot, &error)) {
        app_close_dialog(screen);
    } else {
        refuse(self, &error);
    }
}

static void start_typing(form *self, bool only_finding) {
    editor_set(&self->line,
               only_finding ? "" : setting_format(chosen_setting(self), &self->settings).text,
               true);
    self->origin = self->cursor;
    self->editing = self->finding = self->only_finding = only_finding;
}

/* Text that cannot be this setting's value, but is part of another's name, moves there. */
static void follow_text(form *self) {
    self->cursor = self->origin;
    const size_t found = setting_search(&self->settings, self->line.text);
    self->finding = self->only_finding ||
                    (found != NO_ROW && !may_start_value(chosen_setting(self), self->line.text));
    if (self->finding && found != NO_ROW)
        self->cursor = found;
}

static void type_key(form *self, int key) {
    if (!self->editing)
        start_typing(self, key == '/');
    if (self->only_finding && key == '/')
        return;
    const size_t found = self->finding ? self->cursor : NO_ROW;
    if (!editor_key(&self->line, key))
        return;
    self->editing = true;
    follow_text(self);
    /* After a name, a space or the start of a number goes on to its value. */
    const size_t length = strlen(self->line.text);
    const int last = length > 1 ? self->line.text[length - 1] : 0;
    if (found == NO_ROW || !last || !strchr(" =.0123456789", last) ||
        setting_search(&self->settings, self->line.text) != NO_ROW)
        return;
    self->cursor = found;
    start_typing(self, false);
    self->editing = last != ' ' && last != '=' && editor_key(&self->line, last);
}

static void form_key(app *screen, void *state, int key) {
    form *const self = state;
    const setting *listed[MAX_SETTINGS];
    const int move = key == PRESS_DOWN || key == PRESS_TAB || key == PRESS_WHEEL_DOWN    ? 1
                     : key == PRESS_UP || key == PRESS_BACK_TAB || key == PRESS_WHEEL_UP ? -1
                                                                                         : 0;
    self->problem[0] = '\0';
    if (key == PRESS_ESCAPE) {
        if (!self->editing)
            app_close_dialog(screen);
        if (self->finding)
            self->cursor = self->origin;
        self->editing = self->finding = self->only_finding = false;
    } else if (self->finding && (key == PRESS_ENTER || key == PRESS_TAB)) {
        finish_editing(self);
    } else if (move || key == PRESS_ENTER || key == CONTROL('n')) {
        if (!finish_editing(self))
            return;
        const size_t count = settings_that_apply(&self->settings, listed);
        if (move && count)
            self->cursor = step_around(self->cursor, move, count);
        if (!move)
            apply(screen, self, key != PRESS_ENTER);
    } else if ((!self->editing || self->finding) && (key == PRESS_LEFT || key == PRESS_RIGHT)) {
        finish_editing(self);
        step_value(self, key == PRESS_RIGHT ? 1 : -1);
    } else if (key == PRESS_PASTE && self->finding) { /* it may go on from the name to the value */
        for (const int *each = paste_characters(); *each; each++) {
            if (key_is_text(*each))
                type_key(self, *each);
        }
    } else {
        type_key(self, key);
    }
}

static void click_setting(app *screen, size_t index) {
    form *const self = app_dialog_state(screen);
    if (!finish_editing(self))
        return;
    if (index == self->cursor)
        step_value(self, 1);
    self->cursor = index;
}

static void draw_setting(const form *self, const explorer_model *model, pen *at,
                         const setting *which, size_t index) {
    const bool chosen = index == self->cursor;
    const bool locked = self->forking && which->fixed;
    const retecs_settings *const settings = &self->settings;
    on_click((rect){at->area.x, at->area.y + at->y, at->area.w, 1}, click_setting, index, 0);
    put(at, ACCENT, chosen ? "▸" : " ");
    const bool is_default = strcmp(setting_format(which, settings).text, which->initial) == 0;
    put_left(at, locked ? DIM : is_default ? TEXT : TITLE, NAME_WIDTH, which->name);
    if (chosen && self->editing && !self->finding) {
        editor_draw(&self->line, at);
        return;
    }
    const bool changed =
        setting_differs(which, settings, recipe_at(&model->current->recipe, model->at.cycle));
    put_short(at,
              chosen    ? SELECTED
              : changed ? ACCENT
              : locked  ? DIM
                        : TEXT,
              room_right(at) - 10 - (is_default ? 0 : DEFAULT_WIDTH),
              which->type == SET_AGENT ? agent_label(settings).text
                                       : setting_format(which, settings).text);
    put(at, DIM, changed ? "  changed" : locked ? "  fixed" : "");
    if (!is_default)
        put_at_end(*at, ACCENT, short_format("default %.12s", which->initial).text);
    if (which->type == SET_REWARD && reward_find(settings->reward)) {
        put(at, DIM, "  = ");
        put_short(at, DIM, room_right(at) - (is_default ? 0 : DEFAULT_WIDTH),
                  reward_formula(settings->reward));
    }
}

static void draw_form(void *state, const explorer_model *model, rect screen) {
    const form *const self = state;
    const setting *listed[MAX_SETTINGS];
    const size_t count = settings_that_apply(&self->settings, listed);
    const short_text title =
        self->forking ? short_format("Fork: other settings from cycle %zu on", model->at.cycle)
                      : short_format("Settings");
    rect inside = dialog_frame(
        screen, 80, (int)count + NOTE_LINES + 1, title.text,
        self->forking
            ? " type a name or value  ←→ step  Enter forks  Esc closes "
            : " type a name or value  ←→ step  Enter applies  Ctrl-N adds a run  Esc closes ");
    pen note = pen_in(cut_bottom(&inside, NOTE_LINES));
    pen rule = pen_in(cut_bottom(&inside, 1));
    size_t top = 0;
    scroll_to(&top, self->cursor, count, inside.h);
    repeat(&rule, BORDER, "─", inside.w);
    rule.x = 0;
    if (top + (size_t)inside.h < count)
        put_at_end(rule, DIM, short_format(" ↓ %zu more ", count - top - (size_t)inside.h).text);
    pen at = pen_in(inside);
    for (size_t i = top; i < count && room_below(&at) > 0; i++, next_line(&at))
        draw_setting(self, model, &at, listed[i], i);
    if (self->finding) {
        put(&rule, KEY, "find: ");
        editor_draw(&self->line, &rule);
        const bool found =
            !self->line.text[0] || setting_search(&self->settings, self->line.text) != NO_ROW;
        put(&rule, found ? DIM : WARNING,
            found ? " then a space and its value " : " this agent has no such setting ");
    }
    if (self->problem[0]) {
        paragraph(&note, WARNING, "%s", self->problem);
    } else {
        paragraph(&note, DIM, "%s: %s", chosen_setting(self)->help,
                  setting_range(chosen_setting(self)).text);
    }
}

void open_settings(app *screen, int forking) {
    static const dialog editing = {sizeof(form), draw_form, form_key};
    form *const self = app_open_dialog(screen, &editing);
    if (!self)
        return;
    screen->takes_text = true;
    self->settings = *recipe_at(&screen->model->current->recipe, screen->model->at.cycle);
    self->forking = forking;
    self->cursor = setting_find(forking ? "reward" : "agent", NULL)->index;
}
