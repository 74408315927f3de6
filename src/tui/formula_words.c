/* The words that each kind of formula may use, as completions. completion.h declares these
 * functions. */
#include <string.h>

#include "engine/settings/feature_list.h"
#include "explorer/scan.h"
#include "io/csv/extra_columns.h"
#include "tui/completion.h"

/* A list of matches is short if it has at most this many bytes. */
enum { SHORT_LIST = 70 };

static const char *column_at(const explorer_model *model, size_t index) {
    return unused_column_at(model->input->data, model_settings(model), index);
}

/* The words come in groups. `index` is reduced by the size of each group that it lies beyond. */
const char *policy_word_at(const explorer_model *model, size_t index, const char **help) {
    static const char *const state_help[STATE_VARIABLES] = {
        "its share of the budget",
        "0 just ran, 1 longest ago",
        "its failures, the newest weighing 0.8",
    };

    if (index == 0) {
        *help = "last result; h2 to h50 too";
        return "h1";
    }
    index--;

    if (index < model->record->feature_count) {
        *help = "a feature";
        return model->record->feature_variables[index];
    }
    index -= model->record->feature_count;

    if (index < STATE_VARIABLES) {
        *help = state_help[index];
        return state_variables[index];
    }
    index -= STATE_VARIABLES;

    for (size_t i = 0; formula_variable_at(i); i++) {
        if (formula_phase(formula_variable_at(i)) != RETECS_PHASE_OBSERVE)
            continue;
        if (index == 0) {
            *help = formula_variable_help(i);
            return formula_variable_at(i);
        }
        index--;
    }

    *help = "a column";
    return column_at(model, index);
}

static void start_at_word(completion *matches) {
    size_t start = matches->line->cursor;
    while (start > matches->start && formula_word_length(matches->line->text + start - 1))
        start--;
    *matches = completion_from(matches->line, start);
}

static void offer_list(completion *matches, name_list names) {
    for (size_t i = 0; names(i); i++)
        completion_offer(matches, names(i), "");
}

/* Offers the words that every formula has once the verdicts are known, and the `further` ones. */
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

    /* The variables from ROW_MISSED on are for conditions. */
    for (size_t i = 0; i < ROW_MISSED; i++)
        completion_offer(matches, reward_variables[i], "");
    for (size_t i = 0; column_at(model, i); i++)
        completion_offer(matches, variable_for(column_at(model, i)).text, "");
}

void offer_condition_words(const explorer_model *model, completion *matches) {
    offer_late_words(model, matches, condition_variable_at);
}

void offer_policy_words(const explorer_model *model, completion *matches) {
    const char *help;
    start_at_word(matches);
    for (size_t i = 0; policy_word_at(model, i, &help); i++)
        completion_offer(matches, policy_word_at(model, i, &help), "");
    offer_list(matches, formula_function_at);
}

void complete_formula(const explorer_model *model,
                      void (*offer)(const explorer_model *, completion *), editor *line,
                      bool insert, char *hint, size_t size) {
    /* A suggestion that typing would replace holds no word to complete. */
    const size_t start = line->is_suggestion ? line->cursor : 0;
    completion matches = completion_from(line, start);
    offer(model, &matches);

    const bool word_is_begun = matches.start < line->cursor;
    if (insert && word_is_begun)
        completion_insert(&matches);

    const bool listed_unasked = word_is_begun && strlen(matches.list) <= SHORT_LIST;
    hint[0] = '\0';
    if (matches.count > 1 && (insert || listed_unasked))
        text_append(hint, size, "%s", matches.list);
}
