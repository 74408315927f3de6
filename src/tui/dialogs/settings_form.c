#include "tui/dialogs/settings_form.h"

#include <string.h>

#include "engine/formula/reward.h"
#include "explorer/describe.h"
#include "explorer/work.h"
#include "outside/outside.h"
#include "tui/dialogs/box.h"
#include "tui/dialogs/setting_search.h"
#include "tui/editor.h"
#include "tui/text_lines.h"
#include "tui/widgets/widgets.h"

enum { FORM_WIDTH = 80, NAME_WIDTH = 15, REMARK_WIDTH = 10, DEFAULT_WIDTH = 20, NOTE_LINES = 3 };

/* A count above this is doubled and halved, and not stepped by one. */
enum { LARGEST_STEPPED_COUNT = 100 };

typedef struct {
    retecs_settings settings;
    bool forking;
    size_t cursor; /* a place among the settings that apply */
    bool editing;  /* something is being typed */
    editor line;
    bool finding;      /* what is typed names a setting, and is no value */
    bool only_finding; /* the typing began with a slash, so it can never be a value */
    size_t origin;     /* the cursor when the typing began */
    char problem[512];
} form;

static const setting *chosen_setting(const form *self) {
    const setting *listed[MAX_SETTINGS] = {setting_at(NULL, 0)};
    const size_t count = settings_that_apply(&self->settings, listed);
    return listed[self->cursor < count ? self->cursor : 0];
}

static bool is_typing_value(const form *self) {
    return self->editing && !self->finding;
}

static void show_problem(form *self, const retecs_error *error) {
    snprintf(self->problem, sizeof self->problem, "%.500s", error->message);
}

static bool set_chosen(form *self, const char *value, retecs_error *error) {
    const setting *const chosen = chosen_setting(self);
    if (!outside_open_typed(chosen, value, error))
        return false;
    return settings_choose(chosen, &self->settings, value, error);
}

/* Gives the chosen setting this value, or shows why it cannot have it and returns false. */
static bool assign(form *self, const char *value) {
    retecs_error error;
    if (set_chosen(self, value, &error))
        return true;
    show_problem(self, &error);
    return false;
}

static void stop_typing(form *self) {
    self->editing = false;
    self->finding = false;
    self->only_finding = false;
}

/* Assigns any value that is being typed. If that is refused, the typing goes on, and this returns
 * false. */
static bool finish_typing(form *self) {
    if (is_typing_value(self) && !assign(self, self->line.text))
        return false;
    stop_typing(self);
    return true;
}

/* A value that is none of the choices counts as the first. */
static const char *stepped_choice(const setting *which, const char *value, int step) {
    size_t index = 0;
    size_t count = 1;
    for (; setting_choice(which, count); count++) {
        if (strcmp(setting_choice(which, count), value) == 0)
            index = count;
    }
    return setting_choice(which, step_around(index, step, count));
}

static double stepped_number(const setting *which, double number, int step) {
    const bool is_share = which->type == SET_NUMBER && which->high == 1;
    if (is_share)
        return CLAMP(number + step * 0.05, 0, 1);

    const bool is_large_count = which->type == SET_COUNT && number > LARGEST_STEPPED_COUNT;
    const bool doubles = which->type == SET_NUMBER || which->type == SET_TIME || is_large_count;
    if (!doubles)
        return number + step;
    if (step < 0)
        return number / 2;
    return number == 0 ? 0.001 : number * 2;
}

static void step_value(form *self, int step) {
    const setting *const chosen = chosen_setting(self);
    const setting_text value = setting_format(chosen, &self->settings);
    if (setting_choice(chosen, 0)) {
        assign(self, stepped_choice(chosen, value.text, step));
        return;
    }

    double number;
    if (!number_parse(value.text, strlen(value.text), &number))
        return;
    number = stepped_number(chosen, number, step);
    if (chosen->type == SET_NUMBER) {
        assign(self, short_format("%.6g", number).text);
    } else {
        assign(self, short_format("%.0f", number).text);
    }
}

static bool start_run(const form *self, explorer_model *model, bool as_new_run,
                      retecs_error *error) {
    if (!self->forking) {
        const run_recipe recipe = recipe_of(&self->settings);
        const size_t slot = as_new_run ? model->run_count : model->at.run;
        return work_start_run(model, &recipe, slot, error);
    }

    run_recipe forked = model->shown_run->recipe;
    if (!recipe_fork(&forked, model->at.cycle, &self->settings, error))
        return false;
    return work_start_run(model, &forked, model->run_count, error);
}

static void apply(app *screen, form *self, bool as_new_run) {
    if (!finish_typing(self))
        return;
    retecs_error error;
    if (start_run(self, screen->model, as_new_run, &error)) {
        app_close_dialog(screen);
    } else {
        show_problem(self, &error);
    }
}

/* Offers the chosen setting's value for editing. The typing begins only once a key edits it. */
static void prepare_value(form *self) {
    stop_typing(self);
    editor_set(&self->line, setting_format(chosen_setting(self), &self->settings).text, true);
    self->origin = self->cursor;
}

static void start_finding(form *self) {
    editor_set(&self->line, "", true);
    self->origin = self->cursor;
    self->editing = true;
    self->finding = true;
    self->only_finding = true;
}

/* Text that cannot be this setting's value, but is part of another's name, goes to that one. */
static void follow_text(form *self) {
    self->cursor = self->origin;
    const size_t found = setting_search(&self->settings, self->line.text);
    if (found == NO_ROW) {
        self->finding = self->only_finding;
        return;
    }
    self->finding = self->only_finding || !may_start_value(chosen_setting(self), self->line.text);
    if (self->finding)
        self->cursor = found;
}

/* If the last character is a space, an = or the start of a number, and does not belong to a name,
 * it goes on to the value of the setting at place `named`. */
static void go_on_to_value(form *self, size_t named) {
    const size_t length = strlen(self->line.text);
    if (length < 2)
        return;
    const char last = self->line.text[length - 1];
    if (!strchr(" =.0123456789", last))
        return;
    if (setting_search(&self->settings, self->line.text) != NO_ROW)
        return;

    self->cursor = named;
    prepare_value(self);
    if (last != ' ' && last != '=')
        self->editing = editor_key(&self->line, last);
}

static void type_key(form *self, int key) {
    if (!self->editing && key == '/')
        start_finding(self);
    if (!self->editing)
        prepare_value(self);
    if (self->only_finding && key == '/')
        return;

    const size_t named = self->finding ? self->cursor : NO_ROW;
    if (!editor_key(&self->line, key))
        return;
    self->editing = true;
    follow_text(self);
    if (named != NO_ROW)
        go_on_to_value(self, named);
}

/* The characters come one by one, since the text may go on from a name to its value. */
static void type_paste(form *self) {
    for (const int *character = paste_characters(); *character; character++) {
        if (key_is_text(*character))
            type_key(self, *character);
    }
}

/* Gives up what is being typed, or else closes the form. */
static void cancel(app *screen, form *self) {
    if (!self->editing)
        app_close_dialog(screen);
    if (self->finding)
        self->cursor = self->origin;
    stop_typing(self);
}

static void move_cursor(form *self, int step) {
    if (!finish_typing(self))
        return;
    const setting *listed[MAX_SETTINGS];
    const size_t count = settings_that_apply(&self->settings, listed);
    if (count)
        self->cursor = step_around(self->cursor, step, count);
}

static void take_key(app *screen, void *state, int key) {
    form *const self = state;
    self->problem[0] = '\0';
    if (key == PRESS_ESCAPE) {
        cancel(screen, self);
    } else if (self->finding && (key == PRESS_ENTER || key == PRESS_TAB)) {
        stop_typing(self);
    } else if (key == PRESS_DOWN || key == PRESS_TAB || key == PRESS_WHEEL_DOWN) {
        move_cursor(self, 1);
    } else if (key == PRESS_UP || key == PRESS_BACK_TAB || key == PRESS_WHEEL_UP) {
        move_cursor(self, -1);
    } else if (key == PRESS_ENTER || key == CONTROL('n')) {
        const bool as_new_run = key != PRESS_ENTER;
        apply(screen, self, as_new_run);
    } else if (!is_typing_value(self) && (key == PRESS_LEFT || key == PRESS_RIGHT)) {
        stop_typing(self);
        step_value(self, key == PRESS_RIGHT ? 1 : -1);
    } else if (key == PRESS_PASTE && self->finding) {
        type_paste(self);
    } else {
        type_key(self, key);
    }
}

/* A click on the chosen setting steps its value. */
static void click_setting(app *screen, size_t index) {
    form *const self = app_dialog_state(screen);
    if (!finish_typing(self))
        return;
    if (index == self->cursor)
        step_value(self, 1);
    self->cursor = index;
}

/* What decides how a setting's line looks. */
typedef struct {
    bool chosen;
    bool locked;  /* a fork cannot change it */
    bool changed; /* from the shown run's value */
    bool is_default;
} setting_marks;

static role style_of_name(setting_marks marks) {
    if (marks.locked)
        return DIM;
    return marks.is_default ? TEXT : TITLE;
}

static role style_of_value(setting_marks marks) {
    if (marks.chosen)
        return SELECTED;
    if (marks.changed)
        return ACCENT;
    return marks.locked ? DIM : TEXT;
}

static void write_value(pen *at, const setting *which, const retecs_settings *settings,
                        setting_marks marks) {
    const int for_default = marks.is_default ? 0 : DEFAULT_WIDTH;
    const int width = room_right(at) - REMARK_WIDTH - for_default;
    if (which->type == SET_AGENT) {
        put_short(at, style_of_value(marks), width, agent_label(settings).text);
    } else {
        put_short(at, style_of_value(marks), width, setting_format(which, settings).text);
    }

    if (marks.changed) {
        put(at, DIM, "  changed");
    } else if (marks.locked) {
        put(at, DIM, "  fixed");
    }
    if (!marks.is_default)
        put_at_end(*at, ACCENT, short_format("default %.12s", which->initial).text);

    if (which->type == SET_REWARD && reward_find(settings->reward)) {
        put(at, DIM, "  = ");
        put_short(at, DIM, room_right(at) - for_default, reward_formula(settings->reward));
    }
}

static void draw_setting(const form *self, const explorer_model *model, pen *at,
                         const setting *which, size_t index) {
    const retecs_settings *const settings = &self->settings;
    const retecs_settings *const in_run = recipe_at(&model->shown_run->recipe, model->at.cycle);
    const setting_marks marks = {
        .chosen = index == self->cursor,
        .locked = self->forking && which->fixed,
        .changed = setting_differs(which, settings, in_run),
        .is_default = strcmp(setting_format(which, settings).text, which->initial) == 0,
    };

    on_click_in_line(at, click_setting, index);
    put_line_pointer(at, marks.chosen);
    put_left(at, style_of_name(marks), NAME_WIDTH, which->name);
    if (marks.chosen && is_typing_value(self)) {
        editor_draw(&self->line, at);
    } else {
        write_value(at, which, settings, marks);
    }
}

static void write_search(const form *self, pen *at) {
    put(at, KEY, "find: ");
    editor_draw(&self->line, at);
    const char *const text = self->line.text;
    if (text[0] && setting_search(&self->settings, text) == NO_ROW) {
        put(at, WARNING, " this agent has no such setting ");
    } else {
        put(at, DIM, " then a space and its value ");
    }
}

static void draw_rule(rect area, size_t hidden_below) {
    pen at = pen_in(area);
    repeat(&at, BORDER, "─", area.w);
    if (hidden_below)
        put_at_end(pen_in(area), DIM, short_format(" ↓ %zu more ", hidden_below).text);
}

static void draw_note(const form *self, rect area) {
    pen at = pen_in(area);
    if (self->problem[0]) {
        paragraph(&at, WARNING, "%s", self->problem);
        return;
    }
    const setting *const chosen = chosen_setting(self);
    paragraph(&at, DIM, "%s: %s", chosen->help, setting_range(chosen).text);
}

static rect draw_frame(const form *self, const explorer_model *model, rect screen, int height) {
    if (!self->forking) {
        return dialog_frame(
            screen, FORM_WIDTH, height, "Settings",
            " type a name or value  ←→ step  Enter applies  Ctrl-N adds a run  Esc closes ");
    }
    const short_text title =
        short_format("Fork: other settings from cycle %zu on", model->at.cycle);
    return dialog_frame(screen, FORM_WIDTH, height, title.text,
                        " type a name or value  ←→ step  Enter forks  Esc closes ");
}

static void draw(void *state, const explorer_model *model, rect screen) {
    const form *const self = state;
    const setting *listed[MAX_SETTINGS];
    const size_t count = settings_that_apply(&self->settings, listed);
    rect inside = draw_frame(self, model, screen, (int)count + 1 + NOTE_LINES);
    const rect note = cut_bottom(&inside, NOTE_LINES);
    const rect rule = cut_bottom(&inside, 1);

    size_t top = 0;
    scroll_to(&top, self->cursor, count, inside.h);
    const size_t end = MIN(count, top + (size_t)inside.h);
    draw_rule(rule, count - end);
    pen at = pen_in(inside);
    for (size_t i = top; i < end; i++) {
        draw_setting(self, model, &at, listed[i], i);
        next_line(&at);
    }

    if (self->finding) {
        pen on_rule = pen_in(rule);
        write_search(self, &on_rule);
    }
    draw_note(self, note);
}

void open_settings(app *screen, int forking) {
    static const dialog editing = {.state_size = sizeof(form), .draw = draw, .key = take_key};
    form *const self = app_open_dialog(screen, &editing);
    if (!self)
        return;
    screen->takes_text = true;

    const explorer_model *const model = screen->model;
    const char *const first_chosen = forking ? "reward" : "agent";
    self->settings = *recipe_at(&model->shown_run->recipe, model->at.cycle);
    self->forking = forking;
    self->cursor = setting_find_built_in(first_chosen, NULL)->index;
}
