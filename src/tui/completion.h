/* Completing what is being typed, from candidates offered one by one. The functions for formulas
 * are in formula_words.c. */
#ifndef RETECS_TUI_COMPLETION_H
#define RETECS_TUI_COMPLETION_H

#include "explorer/model.h"
#include "tui/editor.h"

typedef struct {
    editor *line;
    size_t start; /* of the part to complete, which ends at the cursor */
    size_t count;
    char common[MAX_FORMULA]; /* the start that all matches share */
    char list[512];           /* the matches, with spaces between them */
} completion;

/* Starts a completion, with no matches yet, of the text between `start` and the cursor. */
completion completion_from(editor *line, size_t start);
/* Counts a candidate as a match if it starts with what was typed. If it stays the only match,
 * `ending` is inserted after it, as a space is after a command. */
void completion_offer(completion *self, const char *candidate, const char *ending);
/* Offers the files and folders that the typed path could name. */
void completion_offer_paths(completion *self);
/* Types as much as all matches agree on. */
void completion_insert(const completion *self);

/* Copies a path that the user typed, with `~/` as the home folder. */
void expand_home(const char *typed, char *path, size_t size);

/* Each of these starts `matches` afresh at the word that ends at the cursor, and offers the words
 * of one kind of formula. The early words are those of a policy or a feature, which come before the
 * verdicts. */
void offer_reward_words(const explorer_model *model, completion *matches);
void offer_condition_words(const explorer_model *model, completion *matches);
void offer_policy_words(const explorer_model *model, completion *matches);

/* Returns one of the names that a policy may use here, or NULL past the last. `*help` gets a few
 * words on it. */
const char *policy_word_at(const explorer_model *model, size_t index, const char **help);

/* Completes a word in a prompt that holds a formula. Where several words match, Tab lists them in
 * the hint; mere typing lists them only if the list is short. */
void complete_formula(const explorer_model *model,
                      void (*offer)(const explorer_model *, completion *), editor *line,
                      bool insert, char *hint, size_t size);

#endif
