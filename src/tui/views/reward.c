#include "tui/views/reward.h"

#include "engine/agent.h"
#include "explorer/diagnosing.h"
#include "explorer/work.h"
#include "outside/outside.h"
#include "tui/completion.h"
#include "tui/dialogs/prompt.h"
#include "tui/text_lines.h"
#include "tui/views/formula_editing.h"
#include "tui/views/reward_formula.h"
#include "tui/views/reward_preview.h"
#include "tui/views/reward_table.h"
#include "tui/widgets/reward_charts.h"
#include "tui/widgets/reward_parts.h"
#include "tui/widgets/widgets.h"

enum {
    FORMULA_HEIGHT = 4,
    HINT_HEIGHT = 1,
    DISTRIBUTION_HEIGHT = 7,
    MOST_PARTS_HEIGHT = 9,
    LINES_AROUND_PARTS = 3,
    HEIGHT_FOR_CHARTS = 32
};

enum { USUAL_TABLE_WIDTH = 64, TABLE_WIDTH_BESIDE_NAMES = 24 };

typedef struct {
    bool editing;
    reward_preview preview;
    recall_list earlier;
    /* On a low screen the formula's parts and the distribution share one place. */
    bool parts_hidden;
    /* The key d goes to this finding, until the model's count of relearnings moves on. */
    size_t next_finding;
    size_t relearnings;
} reward_lab;

extern const view reward_view;

static reward_lab *lab_of(const app *self) {
    return app_view_state(self, &reward_view);
}

static void complete(const explorer_model *model, editor *line, bool insert, char *hint,
                     size_t size) {
    complete_formula(model, offer_reward_words, line, insert, hint, size);
}

static void update_preview(app *self, const char *text) {
    reward_lab *const lab = lab_of(self);
    lab->editing = true;
    reward_preview_update(&lab->preview, self->model, text);
}

static void stop_editing(app *self) {
    lab_of(self)->editing = false;
}

static void replace_run(app *self, const char *text, size_t unused);
static void add_run(app *self, const char *text, size_t unused);

static void open_editor(app *self, const char *text) {
    const question asked = {
        .label = "reward",
        .accept = replace_run,
        .accept_beside = add_run,
        .change = update_preview,
        .close = stop_editing,
        .complete = complete,
        .hint = "Tab completes, ↑↓ recall, Enter relearns, Ctrl-N does so beside this run",
        .earlier = &lab_of(self)->earlier,
    };
    open_prompt(self, &asked, text);
}

static bool start_run(explorer_model *model, const char *text, size_t slot, retecs_error *error) {
    if (!outside_open_typed(setting_find_built_in("reward", NULL), text, error))
        return false;
    retecs_settings settings;
    if (!settings_with_reward(model, text, &settings, error))
        return false;
    const run_recipe recipe = recipe_of(&settings);
    return work_start_run(model, &recipe, slot, error);
}

static void accept_reward(app *self, const char *text, size_t slot) {
    reward_preview *const preview = &lab_of(self)->preview;
    if (preview->valid && start_run(self->model, text, slot, &preview->problem))
        return;

    /* Opening the editor again computes a new preview, which would forget the problem. */
    const retecs_error problem = preview->problem;
    open_editor(self, text);
    preview->problem = problem;
    preview->valid = false;
    put_cursor_at_problem(self, text, &problem);
}

static void replace_run(app *self, const char *text, size_t unused) {
    accept_reward(self, text, self->model->at.run);
}

static void add_run(app *self, const char *text, size_t unused) {
    accept_reward(self, text, self->model->run_count);
}

void edit_reward(app *self, int unused) {
    const retecs_settings *const settings = model_settings(self->model);
    const editor_text initial =
        file_or_formula(settings->reward_file, reward_formula(settings->reward));
    show_view_from_phase(self, &reward_view, PHASE_REWARD);
    open_editor(self, initial.text);
}

/* Lists all findings, and returns how many are about the reward. Those come first. */
static size_t list_findings(const explorer_model *model, finding_list *findings) {
    findings_so_far(model, findings);
    size_t count = 0;
    while (count < findings->count && findings->items[count].about == ABOUT_REWARD)
        count++;
    return count;
}

static size_t next_finding(const reward_lab *lab, const explorer_model *model) {
    return lab->relearnings == model->changes.relearnings ? lab->next_finding : 0;
}

static conclusion conclusion_without_findings(const explorer_model *model) {
    if (!settings_allow_learning(model_settings(model)))
        return (conclusion){"This agent learns nothing, so the reward changes nothing."};
    const diagnosis *const result = model->shown_run->diagnosed;
    if (!result || !result->experimented)
        return (conclusion){"The reward has not been put to the test. 7 runs the experiments."};

    conclusion words = diagnosis_conclusion(result);
    text_append(words.text, sizeof words.text, " %s",
                diagnosis_what_was_checked(result, false).text);
    return words;
}

static void jump_to_finding(app *self, size_t index) {
    explorer_model *const model = self->model;
    finding_list findings;
    const size_t count = list_findings(model, &findings);
    if (!count) {
        model_tell(model, "%s", conclusion_without_findings(model).text);
        return;
    }

    index %= count;
    reward_lab *const lab = lab_of(self);
    lab->next_finding = index + 1;
    lab->relearnings = model->changes.relearnings;

    const finding *const found = &findings.items[index];
    findings_go_to(model, found->where);
    model_tell(model, "Cycle %zu, %s. %s", found->where.cycle,
               row_name_in(model, found->where.row, NAME_IN_SENTENCE).text, found->text);
}

static void jump_to_next_finding(app *self, int unused) {
    if (app_has_all_cycles(self, jump_to_next_finding, 0))
        jump_to_finding(self, next_finding(lab_of(self), self->model));
}

/* Writes a finding and the blank line that parts it from the next. */
static void write_finding(pen *at, const finding *found, bool is_next) {
    put(at, KEY, is_next ? "▸ " : "• ");
    pen text = pen_indented(at, room_right(at));
    paragraph(&text, is_next ? WARNING : TEXT, "%s", found->text);
    go_to_line(at, text.y + 1);
}

static void draw_findings(const reward_lab *lab, const explorer_model *model, rect area) {
    finding_list findings;
    const size_t count = list_findings(model, &findings);
    if (!count) {
        pen at = pen_in(draw_pane(area, "Findings about the reward"));
        paragraph(&at, DIM, "%s", conclusion_without_findings(model).text);
        return;
    }

    pen at = pen_in(draw_pane(area, "%s about the reward", counted(count, "finding").text));
    const char *const hint =
        count > 1 ? " d: example of ▸, then the next " : " d: go to an example ";
    put_at_end(bottom_edge(at.area), KEY, hint);

    /* The finding that d goes to comes first, so that it is always in sight. */
    for (size_t i = 0; i < count && room_below(&at) > 0; i++) {
        const size_t index = (next_finding(lab, model) + i) % count;
        const int top = at.y;
        write_finding(&at, &findings.items[index], i == 0);
        on_click_since(&at, top, jump_to_finding, index);
    }
}

static void draw_editor(const reward_preview *typed, const explorer_model *model, viewport *list,
                        rect area) {
    draw_reward_formula(model, typed, cut_top(&area, FORMULA_HEIGHT));
    cut_bottom(&area, HINT_HEIGHT);
    draw_reward_variables(model, typed, cut_right(&area, area.w * 21 / 40));

    const char *const text =
        reward_preview_has_rewards(typed) ? settings_reward_formula(&typed->settings) : "";
    formula_parts split;
    formula_split(text, &split);
    if (split.count) {
        const int height = MIN((int)split.count + LINES_AROUND_PARTS, area.h * 2 / 5);
        draw_reward_parts(model, &typed->settings, cut_bottom(&area, height));
    }
    draw_reward_table(model, typed, list, area);
}

/* The panes of the view while its editor is closed. One without room has an empty area. */
typedef struct {
    rect formula, table, distribution, parts, findings, charts, variables;
    bool offers_swap; /* only one of the distribution and the parts has room */
} reward_layout;

static int table_width(const explorer_model *model, int width) {
    if (width < WIDTH_FOR_TWO_PANES)
        return 0;
    const int wanted = MAX(widest_test_name(model) + TABLE_WIDTH_BESIDE_NAMES, USUAL_TABLE_WIDTH);
    return MIN(width * 9 / 20, wanted);
}

static int charts_height(int room, bool has_parts) {
    if (room < HEIGHT_FOR_CHARTS)
        return 0;
    return has_parts ? room / 2 - 2 : room / 2;
}

static reward_layout lay_out(const reward_lab *lab, const explorer_model *model, rect area) {
    reward_layout layout = {0};
    layout.formula = cut_top(&area, FORMULA_HEIGHT);
    layout.table = cut_left(&area, table_width(model, area.w));

    const bool has_parts = reward_has_parts(model);
    layout.offers_swap = has_parts && area.h < HEIGHT_FOR_CHARTS;
    layout.charts = cut_bottom(&area, charts_height(area.h, has_parts));
    if (!layout.offers_swap || lab->parts_hidden)
        layout.distribution = cut_top(&area, DISTRIBUTION_HEIGHT);
    if (has_parts && !(layout.offers_swap && lab->parts_hidden))
        layout.parts = cut_top(&area, MIN(area.h / 2, MOST_PARTS_HEIGHT));
    layout.findings = area;
    return layout;
}

static void offer_swap(rect area, const char *hint) {
    const rect last_line = {area.x + 1, area.y + area.h - 1, area.w - 2, 1};
    put_at_end(pen_in(last_line), KEY, hint);
}

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    const reward_lab *const lab = state;
    if (lab->editing) {
        draw_editor(&lab->preview, model, list, area);
        return;
    }

    reward_layout layout = lay_out(lab, model, area);
    if (pane(&layout.formula))
        draw_reward_formula(model, NULL, layout.formula);
    if (pane(&layout.table))
        draw_reward_table(model, NULL, list, layout.table);
    if (pane(&layout.distribution)) {
        draw_reward_distribution(model, layout.distribution);
        if (layout.offers_swap)
            offer_swap(layout.distribution, " p parts ");
    }
    if (reward_has_parts(model) && pane(&layout.parts)) {
        draw_reward_parts(model, NULL, layout.parts);
        if (layout.offers_swap)
            offer_swap(layout.parts, " p distribution ");
    }
    if (pane(&layout.findings))
        draw_findings(lab, model, layout.findings);
    draw_reward_charts(model, layout.charts);
    /* The variables never get room, and so are shown only while they have the focus. */
    if (pane(&layout.variables))
        draw_reward_variables(model, NULL, layout.variables);
}

static void release(void *state) {
    reward_lab *const lab = state;
    reward_preview_free(&lab->preview);
}

static void swap_parts(app *self, int unused) {
    reward_lab *const lab = lab_of(self);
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
