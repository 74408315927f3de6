#include "tui/views/reward.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/system.h"
#include "engine/agent.h"
#include "explorer/diagnosing.h"
#include "explorer/model.h"
#include "explorer/work.h"
#include "io/csv/feature_columns.h"
#include "outside/outside.h"
#include "tui/canvas.h"
#include "tui/completion.h"
#include "tui/dialogs/prompt.h"
#include "tui/widgets/folded_list.h"
#include "tui/widgets/reward_charts.h"
#include "tui/widgets/reward_parts.h"
#include "tui/widgets/widgets.h"

/* ---- The Reward view's list of this cycle's tests and their rewards. */

enum {
    REWARD = 7,
    VERDICT = 10,
    VERDICT_SIGN = 2,
    HEIGHT_FOR_CHARTS = 32,
    DISTRIBUTION_HEIGHT = 7
};

typedef struct {
    int rank, name, verdict;
} layout;

static layout lay_out(const explorer_model *model, int width, bool editing) {
    layout fit = {.rank = MAX(text_width(short_format("%zu", model->record->count).text), 3)};
    const int room = width - fit.rank - 1 - REWARD - editing * (REWARD + 1);
    fit.verdict = room - VERDICT >= CLAMP(widest_test_name(model), 8, 30) ? VERDICT : VERDICT_SIGN;
    fit.name = MAX(room - fit.verdict, 4);
    return fit;
}

static void draw_row(const explorer_model *model, pen *at, const layout *fit, size_t row,
                     const double *preview) {
    const retecs_record *const record = model->record;
    const status_look verdict = look_of_status(status_of(record, row));
    const bool ran = model->at.phase >= PHASE_SCHEDULE && record->rank[row];
    on_click((rect){at->area.x, at->area.y + at->y, at->area.w, 1}, click_row, row, 0);
    put_right(at, DIM, fit->rank, ran ? short_format("%u", record->rank[row]).text : "");
    put(at, ACCENT, row == model->row ? "▸" : " ");
    put_row_name(at, row == model->row ? SELECTED : TEXT, fit->name, model, row);
    at->x++;
    if (model->at.phase >= PHASE_EXECUTE && fit->verdict == VERDICT) {
        put_status(at, status_of(record, row), VERDICT - 1);
    } else if (model->at.phase >= PHASE_EXECUTE) {
        put(at, verdict.style, verdict.glyph);
    }
    if (model->at.phase >= PHASE_REWARD) {
        put_right(at, record->reward[row] == 0 ? DIM : TEXT, REWARD,
                  format_value(record->reward[row]).text);
    }
    if (preview) {
        put_right(at, preview[row] == record->reward[row] ? DIM : ACCENT, REWARD + 1,
                  format_value(preview[row]).text);
    }
}

static size_t count_changes(const explorer_model *model, size_t first, size_t count,
                            const double *preview) {
    size_t changes = 0;
    for (size_t place = first; preview && place < first + count; place++)
        changes += preview[model->shown[place]] != model->record->reward[model->shown[place]];
    return changes;
}

/* While `editing`, `preview` has each row's reward under the new formula, or is NULL if that is not
 * valid. */
static void draw_reward_table(const explorer_model *model, viewport *list, rect area, bool editing,
                              const double *preview) {
    const rect inside = draw_pane(area, "This cycle%s%s", model->at.filter ? ": " : "",
                                  model->at.filter ? model_filter_name(model) : "");
    const layout fit = lay_out(model, inside.w, editing);
    const list_lines in_sight = table_lines_in_sight(model, NO_ROW, preview, list, inside.h - 1);
    pen at = pen_in(inside);
    at.x = fit.rank + 1;
    say(&at, DIM, "%-*s%-*s%s", fit.name, "test", fit.verdict,
        fit.verdict == VERDICT ? " verdict" : "", editing ? "    old     new" : " reward");
    for (size_t i = 0; i < in_sight.count; i++) {
        const list_line line = in_sight.lines[i];
        next_line(&at);
        if (line.kind == LINE_ROW) {
            draw_row(model, &at, &fit, model->shown[line.first], preview);
            continue;
        }
        const size_t changes = count_changes(model, line.first, line.count, preview);
        at.x = inside.w >= 50 ? fit.rank + 1 : 0;
        draw_fold(model, &at, model->current, model->shown + line.first, line.count,
                  changes ? short_format("; %zu changed", changes).text : "");
    }
    pen edge = bottom_edge(inside);
    put(&edge, DIM, note_beyond(&in_sight).text);
    if (preview) {
        put_at_end(
            top_edge(inside), ACCENT,
            short_format(" %zu changed ", count_changes(model, 0, model->shown_count, preview))
                .text);
    }
    free(in_sight.lines);
}

/* ---- The reward lab: the formula, its editor, and this cycle's rewards beside those that the edit
 * would give. */

typedef struct {
    bool editing;
    char text[MAX_FORMULA];
    retecs_settings settings; /* with that text, if it is valid */
    reward *opened;           /* NULL for a program, which runs only once it is accepted */
    double *preview;          /* this cycle's rewards under that text */
    bool valid;
    retecs_error problem;
    recall_list earlier;
    bool parts_hidden;                /* where they and the distribution share one place */
    size_t next_finding, relearnings; /* the first counts only for the run that the second names */
} reward_lab;

extern const view reward_view;

static void complete(const explorer_model *model, editor *line, bool insert, char *hint,
                     size_t size) {
    complete_formula(model, offer_reward_words, line, insert, hint, size);
}

static bool settings_with(const explorer_model *model, const char *text, retecs_settings *settings,
                          retecs_error *error) {
    *settings = *recipe_at(&model->current->recipe, model->at.cycle);
    return settings_assign(setting_find("reward", NULL), settings, text, error);
}

static bool is_program(const char *text) {
    return text[0] != '@' && names_a_reward_program(text);
}

static bool compute_preview(reward_lab *lab, const explorer_model *model, retecs_error *problem) {
    if (!RESIZE(lab->preview, model->record->count))
        return FAIL_MEMORY(problem);
    if (!settings_with(model, lab->text, &lab->settings, problem))
        return false;
    if (provide_columns(model->input->data, &lab->settings, problem))
        lab->opened = reward_open(model->history, &lab->settings, problem);
    return lab->opened && reward_cycle(lab->opened, NULL,
                                       (reward_scene){model->record, model->run->scene.cycle, true},
                                       lab->preview, problem);
}

static void update_preview(app *self, const char *text) {
    reward_lab *const lab = app_view_state(self, &reward_view);
    retecs_error *const problem = &lab->problem;
    lab->editing = true;
    snprintf(lab->text, sizeof lab->text, "%s", text);
    reward_close(lab->opened);
    lab->opened = NULL;
    *problem = (retecs_error){0};
    /* Half a path may name a pipe or a device, which must not be read. */
    const bool readable = (text[0] != '@' && !is_program(text)) ||
                          is_ordinary_file(text + (text[0] == '@')) ||
                          FAIL(problem, "there is no such file");
    lab->valid = readable && (is_program(text) || compute_preview(lab, self->model, problem));
}

static void stop_editing(app *self) {
    ((reward_lab *)app_view_state(self, &reward_view))->editing = false;
}

static void replace_run(app *self, const char *text, size_t unused);
static void add_run(app *self, const char *text, size_t unused);

static void open_editor(app *self, const char *text) {
    reward_lab *const lab = app_view_state(self, &reward_view);
    const question asked = {
        .label = "reward",
        .accept = replace_run,
        .accept_beside = add_run,
        .change = update_preview,
        .close = stop_editing,
        .complete = complete,
        .hint = "Tab completes, ↑↓ recall, Enter relearns, Ctrl-N does so beside this run",
        .earlier = &lab->earlier};
    open_prompt(self, &asked, text);
}

static void accept_reward(app *self, const char *text, size_t slot) {
    reward_lab *const lab = app_view_state(self, &reward_view);
    retecs_settings settings;
    if (lab->valid && outside_open_typed(setting_find("reward", NULL), text, &lab->problem) &&
        settings_with(self->model, text, &settings, &lab->problem)) {
        const run_recipe recipe = recipe_of(&settings);
        if (work_start_run(self->model, &recipe, slot, &lab->problem))
            return;
    }
    const retecs_error problem = lab->problem;
    open_editor(self, text);
    lab->problem = problem;
    lab->valid = false;
    prompt_put_cursor(self,
                      lab->problem.column && text[0] != '@' ? lab->problem.column - 1 : SIZE_MAX);
}

static void replace_run(app *self, const char *text, size_t unused) {
    accept_reward(self, text, self->model->at.run);
}

static void add_run(app *self, const char *text, size_t unused) {
    accept_reward(self, text, self->model->run_count);
}

void edit_reward(app *self, int unused) {
    explorer_model *const model = self->model;
    const retecs_settings *const settings = model_settings(model);
    char text[MAX_FORMULA + 1];
    snprintf(text, sizeof text, "%s%s", settings->reward_file[0] ? "@" : "",
             settings->reward_file[0] ? settings->reward_file : reward_formula(settings->reward));
    app_show_view_named(self, reward_view.name);
    model->at.phase = MAX(model->at.phase, PHASE_REWARD);
    model_sync(model);
    open_editor(self, text);
}

/* What the agent has against rewards this high, on the frame's edge. */
static void draw_remark(const retecs_agent_type *agent, double highest, rect inside) {
    const retecs_reward_remark *const remark = agent_description(agent).reward_remark;
    if (!remark || highest < remark->from)
        return;
    char warning[200] = "";
    text_append(warning, sizeof warning, " %s ", remark->claim);
    put_at_end(bottom_edge(inside), WARNING, warning);
}

/* The reward whose values are shown, turned to this cycle. NULL while what is typed has none. */
static reward *shown_reward(const reward_lab *lab, const explorer_model *model) {
    reward *const opened = lab->editing && lab->valid
                               ? lab->opened
                               : run_stage_at(model->run, model->at.cycle)->reward;
    return opened && reward_begin(opened,
                                  (reward_scene){model->record, model->run->scene.cycle, true})
               ? opened
               : NULL;
}

static rect draw_formula_frame(const reward_lab *lab, const retecs_settings *settings, rect area) {
    const char *const text = lab->editing && !lab->opened ? lab->text : settings->reward;
    const named_reward *const named = reward_find(text);
    if (named)
        return draw_pane(area, "%s: %s", named->name, named->help);
    if (lab->editing) {
        const char *const title = is_program(text) ? program_kind_of(text)->new_reward_title : NULL;
        return draw_pane(area, "%s", title ? title : "New formula");
    }
    if (settings->reward_program) {
        char title[2 * MAX_FORMULA] = "";
        settings->reward_program->describe_source(text, title, sizeof title);
        return draw_pane(area, "%s", title);
    }
    return draw_pane(area, "%s%s",
                     settings->reward_file[0] ? "Formula, reloaded on saving " : "Formula",
                     settings->reward_file);
}

static void draw_formula(const reward_lab *lab, const explorer_model *model, rect area) {
    const bool previews = lab->editing && lab->valid && lab->opened;
    const retecs_settings *const settings = previews ? &lab->settings : model_settings(model);
    const double *const rewards = previews ? lab->preview : model->record->reward;
    rect inside = draw_formula_frame(lab, settings, area);
    double highest = 0;
    for (size_t row = 0; row < model->record->count && model->at.phase >= PHASE_REWARD; row++)
        highest = MAX(highest, rewards[row]);
    draw_remark(settings->agent, highest, inside);
    cut_left(&inside, 1);
    pen at = pen_in(inside);
    if (lab->editing && !previews) {
        if (lab->valid) {
            const program_kind *const kind = program_kind_of(lab->text);
            paragraph(&at, ACCENT, "Enter %s this file, and relearns with its rewards.",
                      kind ? kind->opening_verb : "runs");
        } else {
            draw_formula_problem(&at, lab->text, &lab->problem);
        }
        return;
    }
    put_short(&at, ACCENT, inside.w,
              settings->reward_program ? settings->reward_program->summary
                                       : settings_reward_formula(settings));
    next_line(&at);
    reward *const opened =
        model->row == NO_ROW || model->at.phase < PHASE_REWARD ? NULL : shown_reward(lab, model);
    if (!opened)
        return;
    char filled[2 * MAX_FORMULA] = "its reward";
    if (opened->compiled)
        reward_formula_value(opened, model->row);
    if (opened->compiled)
        formula_fill_in(opened->compiled, filled, sizeof filled);
    put(&at, DIM, row_name_in(model, model->row, MAX(inside.w - text_width(filled) - 12, 24)).text);
    put(&at, DIM, ": ");
    put_short(&at, TEXT, room_right(&at) - 10, filled);
    say(&at, ACCENT, " = %s", format_value(rewards[model->row]).text);
}

static short_text format_variable(const explorer_model *model, size_t index,
                                  const retecs_reward_input *input) {
    const double value = formula_variable_value(index, input);
    return formula_variable_is_time(index) ? format_time(model->history, value)
                                           : format_value(value);
}

typedef struct {
    rect area;
    int count;
    bool with_help;
} variable_list;

/* Writes the name, and returns a pen for the value. */
static pen add_variable(variable_list *list, const char *name, const char *help) {
    pen at = {list->area, list->count / list->area.h * 21, list->count % list->area.h};
    list->count++;
    put_left(&at, KEY, 13, name);
    pen beside = {at.area, at.x + 6, at.y};
    if (list->with_help)
        say(&beside, DIM, "  %s", help);
    return at;
}

static void add_value(variable_list *list, const char *name, short_text value, const char *help) {
    pen at = add_variable(list, name, help);
    put_right(&at, TEXT, 6, value.text);
}

static void draw_variables(const reward_lab *lab, const explorer_model *model, rect area) {
    const rect inside =
        draw_pane(area, "Variables%s%s", model->row == NO_ROW ? "" : " of ",
                  model->row == NO_ROW ? "" : row_name_in(model, model->row, area.w - 17).text);
    const reward *const opened =
        model->row == NO_ROW || model->at.phase < PHASE_REWARD || inside.h < 1
            ? NULL
            : shown_reward(lab, model);
    if (!opened)
        return;
    formula_values values;
    reward_row(opened, model->row, &values);
    const retecs_reward_input *const input = &values.input;
    const size_t history = model_settings(model)->history;
    size_t count = 0;
    while (formula_variable_at(count))
        count++;
    variable_list list = {
        inside, 0, (size_t)inside.h >= count + 3 + input->feature_count + opened->columns->count};
    for (size_t i = 0; i < count; i++) {
        add_value(&list, formula_variable_at(i), format_variable(model, i, input),
                  formula_variable_help(i));
    }
    pen at = add_variable(&list, short_format("h1..h%zu", history).text,
                          "its last results, newest first, up to h50; 1 is failed or unknown");
    draw_results(&at, &model->record->rows[model->row].past, history, 6);
    add_value(&list, "fading", format_value(input->fading),
              "its earlier failures, the newest weighing 0.8");
    add_value(&list, "napfd", format_value(input->napfd),
              "the cycle's score, which a real CI cannot know");
    for (size_t i = 0; i < input->feature_count; i++) {
        add_value(&list, input->feature_variables[i], format_value(input->features[i].value),
                  "a feature");
    }
    for (size_t i = 0; i < opened->columns->count; i++) {
        add_value(&list, opened->columns->variables[i],
                  format_value(values.extra[FIRST_COLUMN + i]), "a column");
    }
}

/* Those about the reward, which come first. */
static size_t list_findings(const explorer_model *model, finding_list *all) {
    findings_so_far(model, all);
    size_t count = 0;
    while (count < all->count && all->items[count].about == ABOUT_REWARD)
        count++;
    return count;
}

static size_t next_finding(const reward_lab *lab, const explorer_model *model) {
    return lab->relearnings == model->changes.relearnings ? lab->next_finding : 0;
}

static conclusion verdict_without_findings(const explorer_model *model) {
    const diagnosis *const found = model->current->diagnosed;
    if (!settings_learn(model_settings(model)))
        return (conclusion){"This agent learns nothing, so the reward changes nothing."};
    if (found && found->experimented) {
        conclusion words = diagnosis_conclusion(found);
        text_append(words.text, sizeof words.text, " %s", diagnosis_checks(found, false).text);
        return words;
    }
    return (conclusion){"The reward has not been put to the test. 7 runs the experiments."};
}

static void jump_to_finding(app *self, size_t index) {
    reward_lab *const lab = app_view_state(self, &reward_view);
    explorer_model *const model = self->model;
    finding_list all;
    const size_t count = list_findings(model, &all);
    const finding *const findings = all.items;
    if (!count) {
        model_tell(model, "%s", verdict_without_findings(model).text);
        return;
    }
    const example where = findings[index % count].where;
    lab->next_finding = index % count + 1;
    lab->relearnings = model->changes.relearnings;
    findings_go_to(model, where);
    model_tell(model, "Cycle %zu, %s. %s", where.cycle,
               row_name_in(model, where.row, NAME_IN_SENTENCE).text, findings[index % count].text);
}

static void jump_to_next_finding(app *self, int unused) {
    if (app_has_all_cycles(self, jump_to_next_finding, 0))
        jump_to_finding(self, next_finding(app_view_state(self, &reward_view), self->model));
}

static void draw_diagnosis(const reward_lab *lab, const explorer_model *model, rect area) {
    finding_list all;
    const size_t count = list_findings(model, &all);
    const finding *const findings = all.items;
    pen at = pen_in(draw_pane(area, "%s about the reward",
                              count ? counted(count, "finding").text : "Findings"));
    if (count) {
        put_at_end(bottom_edge(at.area), KEY,
                   count > 1 ? " d: example of ▸, then the next " : " d: go to an example ");
    }
    if (!count)
        paragraph(&at, DIM, "%s", verdict_without_findings(model).text);
    /* The finding that d goes to comes first, so that it is always in sight. */
    for (size_t i = 0; i < count && room_below(&at) > 0; i++) {
        const size_t index = (next_finding(lab, model) + i) % count;
        const int top = at.y;
        put(&at, KEY, i ? "• " : "▸ ");
        pen text = pen_indented(&at, room_right(&at));
        paragraph(&text, i ? TEXT : WARNING, "%s", findings[index].text);
        at = (pen){at.area, 0, text.y + 1};
        on_click((rect){at.area.x, at.area.y + top, at.area.w, MIN(at.y, at.area.h) - top},
                 jump_to_finding, index, 0);
    }
}

static void offer_swap(rect box, const char *text) {
    put_at_end(pen_in((rect){box.x + 1, box.y + box.h - 1, box.w - 2, 1}), KEY, text);
}

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    const reward_lab *const lab = state;
    rect formula_area = cut_top(&area, 4);
    if (lab->editing) {
        draw_formula(lab, model, formula_area);
        cut_bottom(&area, 1); /* the prompt's hint */
        draw_variables(lab, model, cut_right(&area, area.w * 21 / 40));
        formula_parts split;
        const bool previews = lab->valid && lab->opened;
        formula_split(previews ? settings_reward_formula(&lab->settings) : "", &split);
        if (split.count) {
            draw_reward_parts(model, &lab->settings,
                              cut_bottom(&area, MIN((int)split.count + 3, area.h * 2 / 5)));
        }
        draw_reward_table(model, list, area, true, previews ? lab->preview : NULL);
        return;
    }
    const bool has_parts = reward_has_parts(model);
    const bool roomy = area.h >= HEIGHT_FOR_CHARTS;
    const bool parts_first = has_parts && !lab->parts_hidden;
    const int table_width = MIN(area.w * 9 / 20, MAX(widest_test_name(model) + 24, 64));
    rect table = cut_left(&area, area.w >= WIDTH_FOR_TWO_PANES ? table_width : 0);
    rect charts = cut_bottom(&area, roomy ? area.h / 2 - 2 * has_parts : 0);
    rect distribution = cut_top(&area, roomy || !parts_first ? DISTRIBUTION_HEIGHT : 0);
    rect parts = cut_top(&area, parts_first || (has_parts && roomy) ? MIN(area.h / 2, 9) : 0);
    rect findings = area;
    rect variables = {0};
    if (pane(&formula_area))
        draw_formula(lab, model, formula_area);
    if (pane(&table))
        draw_reward_table(model, list, table, false, NULL);
    if (pane(&distribution)) {
        draw_reward_distribution(model, distribution);
        if (has_parts && !roomy)
            offer_swap(distribution, " p parts ");
    }
    if (has_parts && pane(&parts)) {
        draw_reward_parts(model, NULL, parts);
        if (!roomy)
            offer_swap(parts, " p distribution ");
    }
    if (pane(&findings))
        draw_diagnosis(lab, model, findings);
    draw_reward_charts(model, charts);
    if (pane(&variables))
        draw_variables(lab, model, variables);
}

static void release(void *state) {
    reward_lab *const lab = state;
    free(lab->preview);
    reward_close(lab->opened);
}

static void swap_parts(app *self, int unused) {
    reward_lab *const lab = app_view_state(self, &reward_view);
    if (reward_has_parts(self->model)) {
        lab->parts_hidden = !lab->parts_hidden;
    } else {
        model_tell(self->model, "This formula has no parts to show.");
    }
}

static const action actions[] = {
    {"a finding's example", "d example", jump_to_next_finding, {{'d', 0}}},
    {"parts, or distribution", NULL, swap_parts, {{'p', 0}}},
    {0},
};

const view reward_view = {
    .name = "reward",
    .title = "Reward",
    .state_size = sizeof(reward_lab),
    .draw = draw,
    .actions = actions,
    .key_bar = {PRESS_RIGHT, PRESS_DOWN, 'r', 'd'},
    .release = release,
};
