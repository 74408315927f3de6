/* Reward formulas, evaluated by muParser. A formula belongs to one thread. */
#ifndef RETECS_ENGINE_FORMULA_H
#define RETECS_ENGINE_FORMULA_H

#include <retecs/panel.h>
#include <retecs/reward.h>

#include "base/number.h"

typedef struct formula formula;

enum { MOST_EXTRA_VARIABLES = 128 };

/* What a formula may name. */
typedef struct {
    size_t history;
    const char *const *extra; /* further variables */
    size_t extra_count;
    bool before_the_cycle;       /* of a reward's variables, it sees only those that are known by then */
    const char *const *features; /* whose values come with the input */
    size_t feature_count;
} formula_words;

/* The error of a bad formula has its column. */
formula *formula_new_with(const char *text, const formula_words *words, retecs_error *error);
/* Where the further variables' values go before an evaluation, in their order. */
double *formula_extra_values(formula *compiled);
/* The phase from which all of a reward's variables that the text names are known. */
retecs_phase formula_phase(const char *text);
/* Whether it is a number, a function, or a variable of every reward. */
bool formula_knows(const char *word);
/* Whether the text has that word. */
bool formula_names(const char *text, const char *name);
void formula_free(formula *compiled);
/* A retecs_reward_function whose context is a formula. */
double formula_evaluate(const retecs_reward_input *input, void *compiled);
/* Writes the formula with each variable replaced by its value. */
void formula_fill_in(const char *text, const retecs_reward_input *input, char *out, size_t size);
/* Writes each variable that the formula uses once, as " failed=1, rank=3". */
void formula_list_values(const char *text, const retecs_reward_input *input, char *out, size_t size);

/* Moves past the next variable that the text names; false if there is none. */
bool formula_next_variable(const char **text, short_text *name);

/* The variables other than h1..hH. */
const char *formula_variable_at(size_t index);
const char *formula_variable_help(size_t index);
double formula_variable_value(size_t index, const retecs_reward_input *input);
bool formula_variable_is_time(size_t index);
const char *formula_function_at(size_t index);
/* The length of the name or number that starts here; 0 for anything else. */
size_t formula_word_length(const char *text);

#endif
