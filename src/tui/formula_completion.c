#include "tui/formula_completion.h"

#include <string.h>

#include "engine/feature_list.h"
#include "explorer/condition.h"
#include "io/csv/extra_columns.h"

enum { SHORT_LIST = 70 };

const char *early_word_at(const explorer_model *model, size_t index, const char **help) {
    static const char *const state_help[STATE_VARIABLES] = {"its share of the budget", "0 just ran, 1 longest ago",
                                                            "its failures, the newest weighing 0.8"};
    *help = "last result; h2 to h50 too";
    if (index-- == 0) return "h1";
    *help = "a feature";
    if (index < model->record->feature_count) return model->record->feature_variables[index];
    index -= model->record->feature_count;
    *help = state_help[MIN(index, STATE_VARIABLES - 1)];
    if (index < STATE_VARIABLES) return state_variables[index];
    index -= STATE_VARIABLES;
    for (size_t i = 0; formula_variable_at(i); i++) {
        *help = formula_variable_help(i);
        if (formula_phase(formula_variable_at(i)) == RETECS_PHASE_OBSERVE && index-- == 0)
            return formula_variable_at(i);
    }
    *help = "a column";
    return unused_column_at(model->source->data, model_settings(model), index);
}

static void start_at_word(completion *matches) {
    size_t start = matches->line->cursor;
    while (start > matches->start && formula_word_length(matches->line->text + start - 1)) start--;
    *matches = completion_from(matches->line, start);
}

static void offer_list(completion *matches, name_list names) {
    for (size_t i = 0; names(i); i++) completion_offer(matches, names(i), "");
}

/* Those that every formula after the verdicts has, and `further` ones. */
static void offer_late_words(const explorer_model *model, completion *matches, name_list further) {
    start_at_word(matches);
    for (size_t i = 0; i < model->record->feature_count; i++)
        completion_offer(matches, model->record->feature_variables[i], "");
    offer_list(matches, formula_variable_at);
    offer_list(matches, further);
    offer_list(matches, formula_function_at);
}

void offer_reward_words(const explorer_model *model, completion *matches) {
    offer_late_words(model, matches, reward_name_at);
    for (size_t i = 0; i < ROW_MISSED; i++) completion_offer(matches, reward_variables[i], "");
    const char *column;
    for (size_t i = 0; (column = unused_column_at(model->source->data, model_settings(model), i)); i++)
        completion_offer(matches, variable_for(column).text, "");
}

void offer_condition_words(const explorer_model *model, completion *matches) {
    offer_late_words(model, matches, condition_variable_at);
}

void offer_early_words(const explorer_model *model, completion *matches) {
    const char *help;
    start_at_word(matches);
    for (size_t i = 0; early_word_at(model, i, &help); i++)
        completion_offer(matches, early_word_at(model, i, &help), "");
    offer_list(matches, formula_function_at);
}

void complete_formula(const explorer_model *model, void (*offer)(const explorer_model *, completion *), editor *line,
                      bool insert, char *hint, size_t size) {
    /* A suggestion that typing would replace is no word to complete. */
    completion matches = completion_from(line, line->fresh ? line->cursor : 0);
    offer(model, &matches);
    const bool typed = matches.start < line->cursor;
    if (insert && typed) completion_insert(&matches);
    hint[0] = '\0';
    if (matches.count > 1 && (insert || (typed && strlen(matches.list) <= SHORT_LIST)))
        text_append(hint, size, "%s", matches.list);
}
