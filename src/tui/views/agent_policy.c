#include "tui/views/agent_policy.h"

#include "explorer/work.h"
#include "tui/completion.h"
#include "tui/dialogs/prompt.h"
#include "tui/views/formula_editing.h"
#include "tui/widgets/widgets.h"

enum { LEAST_NAME_WIDTH = 4, PLACE_WIDTH = 6, PRIORITY_WIDTH = 9, VERDICT_WIDTH = 11 };
enum { FORMULA_HEIGHT = 4, HINT_HEIGHT = 1 };

extern const view agent_view;

/* The lab is the first member of the Agent view's state. */
static policy_lab *lab_of(const app *self) {
    return app_view_state(self, &agent_view);
}

static void complete(const explorer_model *model, editor *line, bool insert, char *hint,
                     size_t size) {
    complete_formula(model, offer_policy_words, line, insert, hint, size);
}

static void update_preview(app *self, const char *text) {
    policy_lab *const lab = lab_of(self);
    lab->editing = true;
    snprintf(lab->text, sizeof lab->text, "%s", text);
    policy_preview_update(&lab->preview, self->model, text);
}

static void stop_editing(app *self) {
    lab_of(self)->editing = false;
}

static void accept_policy(app *self, const char *text, size_t unused);

static void open_editor(app *self, const char *text) {
    const question asked = {
        .label = "policy",
        .accept = accept_policy,
        .change = update_preview,
        .close = stop_editing,
        .complete = complete,
        .hint = "Tab completes, ↑↓ recall, Enter runs it from cycle 1, Esc leaves",
        .earlier = &lab_of(self)->earlier,
    };
    open_prompt(self, &asked, text);
}

/* The new run replaces a policy's run. Any other agent's run stays, to compare with. */
static bool start_run(explorer_model *model, policy_preview *preview) {
    const bool replaces = model_settings(model)->agent->flags & FOLLOWS_POLICY;
    const size_t slot = replaces ? model->at.run : model->run_count;
    const run_recipe recipe = recipe_of(&preview->settings);
    return work_start_run(model, &recipe, slot, &preview->problem);
}

static void accept_policy(app *self, const char *text, size_t unused) {
    policy_preview *const preview = &lab_of(self)->preview;
    if (preview->valid && start_run(self->model, preview))
        return;

    /* Opening the editor again computes a new preview, which would forget the problem. */
    const retecs_error problem = preview->problem;
    open_editor(self, text);
    preview->problem = problem;
    preview->valid = false;
    put_cursor_at_problem(self, text, &problem);
}

void edit_policy(app *self, int unused) {
    const retecs_settings *const settings = model_settings(self->model);
    const editor_text initial = file_or_formula(settings->policy_file, settings->policy);
    show_view_from_phase(self, &agent_view, PHASE_EXECUTE);
    open_editor(self, initial.text);
}

static void draw_order(const policy_preview *preview, const explorer_model *model, rect area) {
    pen at = pen_in(draw_pane(area, "This cycle, in the policy's order"));
    if (!preview->valid)
        return;
    if (!preview->order) {
        paragraph(&at, DIM, "It names a column that this run does not have. Enter runs it.");
        return;
    }

    const int room = at.area.w - PLACE_WIDTH - PRIORITY_WIDTH - VERDICT_WIDTH;
    const int name_width = MAX(room, LEAST_NAME_WIDTH);
    put_left(&at, DIM, name_width, "test");
    put_right(&at, DIM, PRIORITY_WIDTH, "priority");
    put_right(&at, DIM, PLACE_WIDTH, "was");

    for (size_t place = 0; place < model->record->count && room_below(&at) > 1; place++) {
        const uint32_t row = preview->order[place];
        next_line(&at);
        put_row_name(&at, TEXT, name_width, model, row);
        put_right(&at, ACCENT, PRIORITY_WIDTH, format_value(preview->priorities[row]).text);
        put_right(&at, DIM, PLACE_WIDTH, short_format("%u", model->record->position[row]).text);
        at.x++;
        put_status(&at, status_of(model->record, row), VERDICT_WIDTH - 2);
    }
}

static void draw_variables(const explorer_model *model, rect area) {
    pen at = pen_in(draw_pane(area, "Known before the cycle"));
    for (size_t i = 0; room_below(&at) > 0; i++) {
        const char *help;
        const char *const name = policy_word_at(model, i, &help);
        if (!name)
            return;
        say(&at, KEY, "%-13s ", name);
        if (text_width(help) <= room_right(&at))
            put(&at, DIM, help);
        next_line(&at);
    }
}

void draw_policy_lab(const policy_lab *lab, const explorer_model *model, rect area) {
    pen at = pen_in(draw_pane(cut_top(&area, FORMULA_HEIGHT), "New policy"));
    if (lab->preview.valid) {
        put_short(&at, ACCENT, at.area.w, lab->preview.settings.policy);
    } else {
        draw_formula_problem(&at, lab->text, &lab->preview.problem);
    }

    cut_bottom(&area, HINT_HEIGHT);
    draw_variables(model, cut_right(&area, area.w * 2 / 5));
    draw_order(&lab->preview, model, area);
}
