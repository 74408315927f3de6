/* Reward formulas, evaluated by muParser. A formula belongs to one thread. */
#ifndef RETECS_ENGINE_FORMULA_H
#define RETECS_ENGINE_FORMULA_H

#include <retecs/reward.h>

#include "base/number.h"

typedef struct formula formula;

/* `history` is H: h1..hH exist. The error of a bad formula has its column. */
formula *formula_new(const char *text, size_t history, retecs_error *error);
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
