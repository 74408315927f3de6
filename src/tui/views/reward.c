/* The reward lab: the formula, its editor, and this cycle's rewards beside those that the edit would give. */
#include <string.h>
#include <sys/stat.h>

#include "agents/agents.h"
#include "agents/tableau.h"
#include "explorer/rows.h"
#include "explorer/work.h"
#include "tui/actions.h"
#include "tui/dialogs/dialogs.h"
#include "tui/views/views.h"
#include "tui/widgets/widgets.h"

static const char *completion_at(size_t index) {
    static const name_list lists[] = {formula_variable_at, reward_name_at, formula_function_at};
    for (size_t list = 0; list < COUNT_OF(lists); list++)
        for (size_t i = 0; lists[list](i); i++)
            if (index-- == 0) return lists[list](i);
    return NULL;
}

static bool settings_with(const app *self, const char *text, retecs_settings *settings, retecs_error *error) {
    *settings = *recipe_at(&self->current->plan, self->at.cycle);
    return settings_assign(setting_find("reward", NULL), settings, text, error);
}

static void update_preview(app *self) {
    retecs_settings settings;
    reward opened = {0};
    retecs_error *const problem = &self->preview.problem;
    const char *const text = self->asking.line.text;
    struct stat status;
    *problem = (retecs_error){0};
    /* Half a path may name a pipe or a device, which must not be read. */
    const bool readable = text[0] != '@' || (stat(text + 1, &status) == 0 && S_ISREG(status.st_mode)) ||
                          FAIL(problem, "there is no such file");
    self->preview.valid =
        readable && settings_with(self, text, &settings, problem) && reward_open(&opened, &settings, problem) &&
        reward_cycle(&opened, self->history, self->record, self->run->scene.cycle, self->preview.rewards, problem);
    reward_close(&opened);
}

static void accept_reward(app *self, const char *text);

static void open_editor(app *self, const char *text) {
    open_prompt(
        self,
        &(prompt){.label = "reward", .change = update_preview, .accept = accept_reward, .completions = completion_at},
        text);
}

static void accept_reward(app *self, const char *text) {
    retecs_settings settings;
    if (self->preview.valid && settings_with(self, text, &settings, &self->preview.problem)) {
        const recipe plan = recipe_of(&settings);
        if (work_start_run(self, &plan, self->at.run, &self->preview.problem)) return;
    }
    open_editor(self, text);
    self->asking.line.fresh = false;
    if (self->preview.problem.column && text[0] != '@')
        self->asking.line.cursor = MIN(self->preview.problem.column - 1, strlen(text));
}

void reward_edit(app *self, int unused) {
    const retecs_settings *const settings = self->run->scene.settings;
    char text[MAX_FORMULA + 1];
    snprintf(text, sizeof text, "%s%s", settings->reward_file[0] ? "@" : "",
             settings->reward_file[0] ? settings->reward_file : reward_formula(settings->reward));
    app_show_view(self, VIEW_REWARD);
    self->at.phase = MAX(self->at.phase, PHASE_REWARD);
    app_sync(self);
    open_editor(self, text);
}

static bool is_editing(const app *self) {
    return self->open && self->asking.change == update_preview && prompt_is_open(self);
}

static void draw_problem(const app *self, pen *at) {
    const retecs_error *const problem = &self->preview.problem;
    const char *const detail = problem->column ? strstr(problem->message, "': column") : NULL;
    const size_t hidden = problem->column > (size_t)at->area.w / 2 ? problem->column - (size_t)at->area.w / 2 : 0;
    if (detail && hidden <= strlen(self->asking.line.text)) {
        put(at, TEXT, self->asking.line.text + hidden);
        next_line(at);
        say(at, WARNING, "%*s ", (int)(problem->column - hidden), "^");
    }
    paragraph(at, WARNING, "%s", detail ? detail + strlen("': ") : problem->message);
}

static void draw_formula(app *self, rect area) {
    const retecs_settings *const settings = self->run->scene.settings;
    const bool editing = is_editing(self);
    const char *const text = editing ? self->asking.line.text : settings->reward;
    const named_reward *const named = reward_find(text);
    rect inside = named ? draw_box(area, "%s: %s", named->name, named->help)
                        : draw_box(area, "%s%s",
                                   editing                    ? "New formula"
                                   : settings->reward_file[0] ? "Formula, reloaded on saving "
                                                              : "Formula",
                                   editing ? "" : settings->reward_file);
    double highest = 0;
    for (size_t row = 0; row < self->record->count && self->at.phase >= PHASE_REWARD; row++)
        highest = MAX(highest, editing && self->preview.valid ? self->preview.rewards[row] : self->record->reward[row]);
    if (settings->agent == &tableau_agent.type && highest >= TABLEAU_START)
        put_at_end(box_bottom(inside), WARNING, " the tableau's starting mean of 5 is no longer optimistic ");
    cut_left(&inside, 1);
    pen at = pen_in(inside);
    if (editing && !self->preview.valid) {
        draw_problem(self, &at);
        return;
    }
    put_short(&at, ACCENT, inside.w, reward_formula(text));
    next_line(&at);
    if (self->row == NO_ROW || self->at.phase < PHASE_REWARD) return;
    const retecs_reward_input input =
        reward_input_of(self->record, self->run->scene.cycle, settings->history, (uint32_t)self->row);
    char filled[2 * MAX_FORMULA];
    formula_fill_in(reward_formula(text), &input, filled, sizeof filled);
    put_short(&at, DIM, 24, app_row_name(self, self->row));
    put(&at, DIM, ": ");
    if (text[0] != '@') put_short(&at, TEXT, room_right(&at) - 10, filled);
    say(&at, ACCENT, " = %s",
        format_value(editing ? self->preview.rewards[self->row] : self->record->reward[self->row]).text);
}

static void draw_rewards(app *self, rect area) {
    const retecs_record *const record = self->record;
    const bool editing = is_editing(self);
    const rect inside = draw_box(area, "This cycle%s%s", self->at.filter ? ": " : "",
                                 self->at.filter ? filter_name_at(self->at.filter) : "");
    const int room = inside.w - 4 - 7 * (1 + editing), verdict_width = room >= 26 ? 10 : 2;
    const int name_width = MAX(room - verdict_width, 4);
    self->page = MAX(inside.h - 1, 1);
    scroll_to(&self->at.scroll, rows_selected_place(self), self->shown_count, self->page);
    pen at = pen_in(inside);
    say(&at, DIM, "    %-*s%-*s%s", name_width, "test", verdict_width, verdict_width > 2 ? " verdict" : "",
        editing ? "    old    new" : " reward");
    for (size_t place = self->at.scroll; place < self->shown_count && room_below(&at) > 1; place++) {
        const size_t row = self->shown[place];
        const fate_look verdict = look_of_fate(fate_of(record, row));
        next_line(&at);
        put_right(&at, DIM, 3,
                  self->at.phase >= PHASE_SCHEDULE && record->rank[row] ? short_format("%u", record->rank[row]).text
                                                                        : "");
        put(&at, ACCENT, row == self->row ? "▸" : " ");
        put_left(&at, row == self->row ? SELECTED : TEXT, name_width, app_row_name(self, row));
        app_on_click(self, (rect){inside.x, inside.y + at.y, inside.w, 1}, click_row, row, 0);
        if (self->at.phase >= PHASE_EXECUTE)
            say(&at, verdict.style, verdict_width > 2 ? " %s %-7s" : " %s", verdict.glyph, verdict.word);
        if (self->at.phase >= PHASE_REWARD)
            put_right(&at, record->reward[row] == 0 ? DIM : TEXT, 7, format_value(record->reward[row]).text);
        if (editing && self->preview.valid)
            put_right(&at, self->preview.rewards[row] == record->reward[row] ? DIM : ACCENT, 7,
                      format_value(self->preview.rewards[row]).text);
    }
}

static void draw_variables(app *self, rect area) {
    const rect inside = draw_box(area, "Variables%s%.40s", self->row == NO_ROW ? "" : " of ",
                                 self->row == NO_ROW ? "" : app_row_name(self, self->row));
    if (self->row == NO_ROW || self->at.phase < PHASE_REWARD || inside.h < 1) return;
    const size_t history = self->run->scene.settings->history;
    const retecs_reward_input input =
        reward_input_of(self->record, self->run->scene.cycle, history, (uint32_t)self->row);
    size_t count = 0;
    while (formula_variable_at(count)) count++;
    const bool with_help = (size_t)inside.h > count;
    for (size_t i = 0; i <= count; i++) {
        pen at = {inside, (int)i / inside.h * 21, (int)i % inside.h};
        put_left(&at, KEY, 13, i < count ? formula_variable_at(i) : short_format("h1..h%zu", history).text);
        if (i < count)
            put_right(&at, TEXT, 6, format_value(formula_variable_value(i, &input)).text);
        else
            draw_results(&at, &self->record->rows[self->row].past, history, 6);
        if (with_help)
            say(&at, DIM, "  %s",
                i < count ? formula_variable_help(i) : "its last results, newest first; 1 is failed or unknown");
    }
}

void draw_reward_view(app *self, rect area) {
    draw_formula(self, cut_top(&area, 4));
    if (is_editing(self)) {
        cut_bottom(&area, 1); /* the prompt's hint */
        draw_variables(self, cut_right(&area, area.w * 21 / 40));
        draw_rewards(self, area);
        return;
    }
    rect below = cut_bottom(&area, MIN(area.h * 9 / 16, 16));
    draw_rewards(self, cut_left(&area, MIN(area.w * 9 / 20, 64)));
    if (area.h >= 20) {
        draw_reward_distribution(self, cut_top(&area, 8));
        draw_variables(self, area);
    } else {
        draw_reward_distribution(self, area);
    }
    draw_diagnosis(self, cut_left(&below, MIN(below.w * 11 / 20, 64)));
    draw_reward_chart(self, below);
}
