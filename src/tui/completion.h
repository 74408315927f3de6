/* Completing what is being typed, from candidates offered one by one. */
#ifndef RETECS_TUI_COMPLETION_H
#define RETECS_TUI_COMPLETION_H

#include "explorer/model.h"
#include "tui/editor.h"

typedef struct {
    editor *line;
    size_t start; /* of the part to complete, which ends at the cursor */
    size_t count;
    char common[MAX_FORMULA]; /* the start that all matches share */
    char list[512];           /* the matches, parted by spaces */
} completion;

completion completion_from(editor *line, size_t start);
/* `ending` follows a candidate that is the only match, as a space follows a command. */
void completion_offer(completion *self, const char *candidate, const char *ending);
/* Offers the files and folders that the typed path could name. */
void completion_offer_paths(completion *self);
/* Types as much as all matches agree on. */
void completion_insert(const completion *self);

/* Copies a path that the user typed, with `~/` as the home folder. */
void expand_home(const char *typed, char *path, size_t size);

/* Each moves `matches` on to the word that ends at the cursor. */
void offer_reward_words(const explorer_model *model, completion *matches);
void offer_condition_words(const explorer_model *model, completion *matches);
/* For a policy, and for a feature. */
void offer_early_words(const explorer_model *model, completion *matches);

/* Every name that a policy may use here, and a few words on it; NULL past the last. */
const char *early_word_at(const explorer_model *model, size_t index, const char **help);

/* For a prompt that holds a formula. Tab lists all matches; typing lists them only while they are
 * several, and few. */
void complete_formula(const explorer_model *model,
                      void (*offer)(const explorer_model *, completion *), editor *line,
                      bool insert, char *hint, size_t size);

#endif
