/* The words that each kind of formula may use, as completions. */
#ifndef RETECS_TUI_FORMULA_COMPLETION_H
#define RETECS_TUI_FORMULA_COMPLETION_H

#include "explorer/model.h"
#include "tui/completion.h"

/* Each moves `matches` on to the word that ends at the cursor. */
void offer_reward_words(const explorer_model *model, completion *matches);
void offer_condition_words(const explorer_model *model, completion *matches);
/* For a policy, and for a feature. */
void offer_early_words(const explorer_model *model, completion *matches);

/* Every name that a policy may use here, and a few words on it; NULL past the last. */
const char *early_word_at(const explorer_model *model, size_t index, const char **help);

/* For a prompt that holds a formula. Tab lists all matches; typing lists them only while they are several, and few. */
void complete_formula(const explorer_model *model, void (*offer)(const explorer_model *, completion *), editor *line,
                      bool insert, char *hint, size_t size);

#endif
