#include "tui/views/reward_formula.h"

#include "engine/agent.h"
#include "outside/outside.h"
#include "tui/widgets/widgets.h"

enum { LEAST_TEST_NAME_WIDTH = 24, RESULT_WIDTH = 10 };
enum { NAME_WIDTH = 13, VALUE_WIDTH = 6, VARIABLE_WIDTH = NAME_WIDTH + VALUE_WIDTH + 2 };

/* The results, fading and napfd are listed beside the formula's ordinary variables. */
enum { SPECIAL_VARIABLES = 3 };

/* The variables fill one column after another. */
typedef struct {
    rect area;
    int count;
    bool with_help;
} variable_list;

/* Returns the reward whose values are shown for the selected row, turned to this cycle. It is NULL
 * without such a row, before the reward phase, and while a program's name is being typed. */
static reward *reward_for_selected_row(const explorer_model *model, const reward_preview *typed) {
    if (model->row == NO_ROW || model->at.phase < PHASE_REWARD)
        return NULL;
    reward *const opened =
        typed && typed->valid ? typed->opened : run_stage_at(model->run, model->at.cycle)->reward;
    if (!opened || !reward_begin(opened, shown_reward_scene(model)))
        return NULL;
    return opened;
}

static const char *title_while_typing(const char *text) {
    const char *const title =
        is_reward_program(text) ? program_kind_of(text)->new_reward_title : NULL;
    return title ? title : "New formula";
}

static rect draw_formula_frame(const reward_preview *typed, const retecs_settings *settings,
                               rect area) {
    const char *const text = typed && !typed->opened ? typed->text : settings->reward;
    const named_reward *const named = reward_find(text);
    if (named)
        return draw_pane(area, "%s: %s", named->name, named->help);
    if (typed)
        return draw_pane(area, "%s", title_while_typing(text));
    if (settings->reward_program) {
        char title[2 * MAX_FORMULA] = "";
        settings->reward_program->describe_source(text, title, sizeof title);
        return draw_pane(area, "%s", title);
    }
    if (settings->reward_file[0])
        return draw_pane(area, "Formula, reloaded on saving %s", settings->reward_file);
    return draw_pane(area, "Formula");
}

/* Returns 0 if no reward is higher, or none has been given yet. */
static double highest_reward(const explorer_model *model, const double *rewards) {
    if (model->at.phase < PHASE_REWARD)
        return 0;
    double highest = 0;
    for (size_t row = 0; row < model->record->count; row++)
        highest = MAX(highest, rewards[row]);
    return highest;
}

/* Some agents learn badly from high rewards. Their warning goes on the frame's edge. */
static void draw_remark(const retecs_agent_type *agent, double highest, rect inside) {
    const retecs_reward_remark *const remark = agent_description(agent).reward_remark;
    if (!remark || highest < remark->from)
        return;
    char warning[200] = "";
    text_append(warning, sizeof warning, " %s ", remark->claim);
    put_at_end(bottom_edge(inside), WARNING, warning);
}

static void write_why_no_preview(pen *at, const reward_preview *typed) {
    if (!typed->valid) {
        draw_formula_problem(at, typed->text, &typed->problem);
        return;
    }
    const program_kind *const kind = program_kind_of(typed->text);
    const char *const verb = kind ? kind->opening_verb : "runs";
    paragraph(at, ACCENT, "Enter %s this file, and relearns with its rewards.", verb);
}

/* Writes the formula with the selected row's values in place of its variables. */
static void write_worked_formula(const explorer_model *model, pen *at, reward *opened,
                                 double result) {
    char filled[2 * MAX_FORMULA] = "its reward";
    if (opened->compiled) {
        reward_formula_value(opened, model->row);
        formula_fill_in(opened->compiled, filled, sizeof filled);
    }

    const char *const colon = ": ";
    const int room = at->area.w - text_width(colon) - text_width(filled) - RESULT_WIDTH;
    put(at, DIM, row_name_in(model, model->row, MAX(room, LEAST_TEST_NAME_WIDTH)).text);
    put(at, DIM, colon);
    put_short(at, TEXT, room_right(at) - RESULT_WIDTH, filled);
    say(at, ACCENT, " = %s", format_value(result).text);
}

void draw_reward_formula(const explorer_model *model, const reward_preview *typed, rect area) {
    const bool previews = typed && reward_preview_has_rewards(typed);
    const retecs_settings *const settings = previews ? &typed->settings : model_settings(model);
    const double *const rewards = previews ? typed->rewards : model->record->reward;
    rect inside = draw_formula_frame(typed, settings, area);
    draw_remark(settings->agent, highest_reward(model, rewards), inside);

    cut_left(&inside, 1);
    pen at = pen_in(inside);
    if (typed && !previews) {
        write_why_no_preview(&at, typed);
        return;
    }
    if (settings->reward_program) {
        put_short(&at, ACCENT, inside.w, settings->reward_program->summary);
    } else {
        put_short(&at, ACCENT, inside.w, settings_reward_formula(settings));
    }
    next_line(&at);

    reward *const opened = reward_for_selected_row(model, typed);
    if (opened)
        write_worked_formula(model, &at, opened, rewards[model->row]);
}

static size_t formula_variable_count(void) {
    size_t count = 0;
    while (formula_variable_at(count))
        count++;
    return count;
}

static short_text format_variable(const explorer_model *model, size_t index,
                                  const retecs_reward_input *input) {
    const double value = formula_variable_value(index, input);
    if (formula_variable_is_time(index))
        return format_time(model->history, value);
    return format_value(value);
}

/* Writes the name and the help, and returns a pen for the value between them. */
static pen add_variable(variable_list *list, const char *name, const char *help) {
    const int column = list->count / list->area.h;
    const int line = list->count % list->area.h;
    list->count++;

    pen at = {.area = list->area, .x = column * VARIABLE_WIDTH, .y = line};
    put_left(&at, KEY, NAME_WIDTH, name);
    if (list->with_help) {
        pen after_value = at;
        after_value.x += VALUE_WIDTH;
        say(&after_value, DIM, "  %s", help);
    }
    return at;
}

static void add_value(variable_list *list, const char *name, short_text value, const char *help) {
    pen at = add_variable(list, name, help);
    put_right(&at, TEXT, VALUE_WIDTH, value.text);
}

static void add_special_variables(variable_list *list, const explorer_model *model,
                                  const retecs_reward_input *input) {
    const size_t history = model_settings(model)->history;
    pen at = add_variable(list, short_format("h1..h%zu", history).text,
                          "its last results, newest first, up to h50; 1 is failed or unknown");
    draw_results(&at, &model->record->rows[model->row].past, history, VALUE_WIDTH);
    add_value(list, "fading", format_value(input->fading),
              "its earlier failures, the newest weighing 0.8");
    add_value(list, "napfd", format_value(input->napfd),
              "the cycle's score, which a real CI cannot know");
}

static rect draw_variables_frame(const explorer_model *model, rect area) {
    if (model->row == NO_ROW)
        return draw_pane(area, "Variables");
    const int room = area.w - 4 - text_width("Variables of ");
    return draw_pane(area, "Variables of %s", row_name_in(model, model->row, room).text);
}

void draw_reward_variables(const explorer_model *model, const reward_preview *typed, rect area) {
    const rect inside = draw_variables_frame(model, area);
    if (inside.h < 1)
        return;
    const reward *const opened = reward_for_selected_row(model, typed);
    if (!opened)
        return;
    formula_values values;
    reward_row(opened, model->row, &values);
    const retecs_reward_input *const input = &values.input;

    /* There is room for the help only if all the variables fit in one column. */
    const size_t ordinary = formula_variable_count();
    const size_t total =
        ordinary + SPECIAL_VARIABLES + input->feature_count + opened->columns->count;
    variable_list list = {.area = inside, .with_help = (size_t)inside.h >= total};

    for (size_t i = 0; i < ordinary; i++) {
        add_value(&list, formula_variable_at(i), format_variable(model, i, input),
                  formula_variable_help(i));
    }
    add_special_variables(&list, model, input);
    for (size_t i = 0; i < input->feature_count; i++) {
        add_value(&list, input->feature_variables[i], format_value(input->features[i].value),
                  "a feature");
    }
    for (size_t i = 0; i < opened->columns->count; i++) {
        add_value(&list, opened->columns->variables[i],
                  format_value(values.extra[FIRST_COLUMN + i]), "a column");
    }
}
