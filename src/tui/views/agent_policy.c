#include "tui/views/agent_policy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/system.h"
#include "explorer/work.h"
#include "io/csv/feature_columns.h"
#include "io/store/settings_io.h"
#include "tui/completion.h"
#include "tui/dialogs/prompt.h"
#include "tui/widgets/widgets.h"

/* ---- The priorities that a policy would give the shown cycle, while it is being typed. */

void policy_preview_free(policy_preview *self) {
    free(self->priorities);
    free(self->order);
    self->priorities = NULL;
    self->order = NULL;
}

/* The shown run's agent may see its state in groups, so the rows are measured anew. */
static bool prioritize(policy_preview *self, const explorer_model *model) {
    const retecs_agent_type *const type = self->settings.agent;
    retecs_scene scene = model->run->scene;
    retecs_observation *const rows = allocate(scene.count, sizeof *rows, NULL);
    void *const agent = type->create(&self->settings, model->run->tests, NULL);
    self->priorities = allocate(scene.count, sizeof *self->priorities, NULL);
    if (rows && agent && self->priorities) {
        memcpy(rows, scene.rows, scene.count * sizeof *rows);
        const state_scale scale = state_scale_of(rows, scene.count, scene.budget, &self->settings);
        state_fill(&scale, rows, scene.count);
        scene.rows = scene.real_rows = rows;
        scene.settings = &self->settings;
        type->policy(agent, &scene, self->priorities);
        self->order = sorted_indices(self->priorities, scene.count, DESCENDING);
    }
    if (agent)
        type->destroy(agent);
    free(rows);
    for (size_t row = 0; self->priorities && self->order && row < scene.count; row++) {
        if (!isfinite(self->priorities[row])) {
            return FAIL(&self->problem, "the priority of %.200s is not finite",
                        model_row_name(model, row));
        }
    }
    return self->order || FAIL_MEMORY(&self->problem);
}

/* It may read the data again, for a column that the text names. */
static void policy_preview_update(policy_preview *self, const explorer_model *model,
                                  const char *text) {
    retecs_error *const problem = &self->problem;
    policy_preview_free(self);
    *problem = (retecs_error){0};
    self->settings = *recipe_at(&model->current->recipe, model->at.cycle);
    /* Half a path may name a pipe or a device, which must not be read. */
    self->valid =
        (text[0] != '@' || is_ordinary_file(text + 1) || FAIL(problem, "there is no such file")) &&
        retecs_settings_set(&self->settings, "agent", "formula", problem) &&
        settings_assign(setting_find("policy", NULL), &self->settings, text, problem) &&
        provide_columns(model->input->data, &self->settings, problem) &&
        (!features_check_change(&model->run->features, &self->settings, NULL) ||
         prioritize(self, model));
}

/* ---- Part of the Agent view: the editor of a policy formula, with the order that it would give.
 */

enum { PLACE = 6, PRIORITY = 9, VERDICT = 11 };

extern const view agent_view;

/* It is the first member of the view's state. */
static policy_lab *lab_of(const app *self) {
    return app_view_state(self, &agent_view);
}

static void complete(const explorer_model *model, editor *line, bool insert, char *hint,
                     size_t size) {
    complete_formula(model, offer_early_words, line, insert, hint, size);
}

static void update(app *self, const char *text) {
    policy_lab *const lab = lab_of(self);
    lab->editing = true;
    snprintf(lab->text, sizeof lab->text, "%s", text);
    policy_preview_update(&lab->preview, self->model, text);
}

static void stop_editing(app *self) {
    lab_of(self)->editing = false;
}

static void accept(app *self, const char *text, size_t unused);

static void open_editor(app *self, const char *text) {
    const question asked = {.label = "policy",
                            .accept = accept,
                            .change = update,
                            .close = stop_editing,
                            .complete = complete,
                            .hint =
                                "Tab completes, ↑↓ recall, Enter runs it from cycle 1, Esc leaves",
                            .earlier = &lab_of(self)->earlier};
    open_prompt(self, &asked, text);
}

/* Another agent's run stays, to compare with. */
static void accept(app *self, const char *text, size_t unused) {
    explorer_model *const model = self->model;
    policy_preview *const preview = &lab_of(self)->preview;
    const size_t slot =
        model_settings(model)->agent->flags & FOLLOWS_POLICY ? model->at.run : model->run_count;
    const run_recipe recipe = recipe_of(&preview->settings);
    if (preview->valid && work_start_run(model, &recipe, slot, &preview->problem))
        return;
    const retecs_error problem = preview->problem;
    open_editor(self, text);
    preview->problem = problem;
    preview->valid = false;
    prompt_put_cursor(self, problem.column && text[0] != '@' ? problem.column - 1 : SIZE_MAX);
}

void edit_policy(app *self, int unused) {
    explorer_model *const model = self->model;
    const retecs_settings *const settings = model_settings(model);
    char text[MAX_FORMULA + 1];
    snprintf(text, sizeof text, "%s%s", settings->policy_file[0] ? "@" : "",
             settings->policy_file[0] ? settings->policy_file : settings->policy);
    app_show_view_named(self, agent_view.name);
    model->at.phase = MAX(model->at.phase, PHASE_EXECUTE);
    model_sync(model);
    open_editor(self, text);
}

static void draw_order(const policy_preview *preview, const explorer_model *model, rect area) {
    pen at = pen_in(draw_pane(area, "This cycle, in the policy's order"));
    if (!preview->valid)
        return;
    if (!preview->order) {
        paragraph(&at, DIM, "It names a column that this run does not have. Enter runs it.");
        return;
    }
    const int name = MAX(at.area.w - PLACE - PRIORITY - VERDICT, 4);
    put_left(&at, DIM, name, "test");
    put_right(&at, DIM, PRIORITY, "priority");
    put_right(&at, DIM, PLACE, "was");
    for (size_t place = 0; place < model->record->count && room_below(&at) > 1; place++) {
        const uint32_t row = preview->order[place];
        next_line(&at);
        put_row_name(&at, TEXT, name, model, row);
        put_right(&at, ACCENT, PRIORITY, format_value(preview->priorities[row]).text);
        put_right(&at, DIM, PLACE, short_format("%u", model->record->position[row]).text);
        at.x++;
        put_status(&at, status_of(model->record, row), VERDICT - 2);
    }
}

void draw_policy_lab(const policy_lab *lab, const explorer_model *model, rect area) {
    pen at = pen_in(draw_pane(cut_top(&area, 4), "New policy"));
    if (lab->preview.valid) {
        put_short(&at, ACCENT, at.area.w, lab->preview.settings.policy);
    } else {
        draw_formula_problem(&at, lab->text, &lab->preview.problem);
    }
    cut_bottom(&area, 1); /* the prompt's hint */
    at = pen_in(draw_pane(cut_right(&area, area.w * 2 / 5), "Known before the cycle"));
    const char *help;
    for (size_t i = 0; room_below(&at) > 0 && early_word_at(model, i, &help); i++, next_line(&at)) {
        say(&at, KEY, "%-13s ", early_word_at(model, i, &help));
        if (text_width(help) <= room_right(&at))
            put(&at, DIM, help);
    }
    draw_order(&lab->preview, model, area);
}
