/* The words of formulas: the variables and functions that there are, and how to find them in a
 * text. */
#ifndef RETECS_ENGINE_FORMULA_VOCABULARY_H
#define RETECS_ENGINE_FORMULA_VOCABULARY_H

#include <retecs/panel.h>
#include <retecs/reward.h>

#include "base/number.h"

/* What one formula may name, beside a reward's variables and h1 to h50. */
typedef struct {
    /* Further variables, whose values are loaded into `extra` of formula_values. */
    const char *const *extra;
    size_t extra_count;
    /* The features' variables, whose values come with the input. */
    const char *const *features;
    size_t feature_count;
    /* If this is set, the formula sees only the variables that are known before the cycle. */
    bool before_the_cycle;
    /* The data's columns, a line each, to suggest for a mistyped name. It may be NULL. */
    const char *columns;
} formula_words;

/* The names of a reward's variables, other than h1 to h50, by index; NULL past the last. */
const char *formula_variable_at(size_t index);
/* Finds the index of one of those variables; false if the word is none. */
bool formula_variable_find(const char *word, size_t *index);
const char *formula_variable_help(size_t index);
/* The first phase in which the variable is known. */
retecs_phase formula_variable_phase(size_t index);
/* The member of `input` that holds the variable. */
const double *formula_variable_address(size_t index, const retecs_reward_input *input);
double formula_variable_value(size_t index, const retecs_reward_input *input);
bool formula_variable_is_time(size_t index);

/* The names of the functions and constants, by index; NULL past the last. */
const char *formula_function_at(size_t index);
bool formula_is_function(const char *word);

bool formula_word_is_among(const char *word, const char *const *names, size_t count);
bool formula_starts_number(const char *text);
/* The k of a word such as "h3", which names the kth newest result; 0 for any other word. */
size_t formula_result_age(const char *word);
/* Whether the word is a number, a function, or a variable of every reward. */
bool formula_knows(const char *word);

/* The length of the name or number that starts here; 0 for anything else. */
size_t formula_word_length(const char *text);
/* The length of the name or number that starts here; 1 for anything else. */
size_t formula_token_length(const char *text);

typedef struct {
    char text[64];
} formula_word;

/* A copy of the name or number that starts here, cut to fit; empty for anything else. */
formula_word formula_word_at(const char *text);
/* How a character changes the depth of brackets: by 1, by -1 or not at all. */
int bracket_depth_change(char c);
/* The place of the bracket that closes the one at `opening`, or of the text's end. */
size_t formula_closing_bracket(const char *text, size_t opening);

/* Whether the text has that word. */
bool formula_names(const char *text, const char *name);
/* The phase from which all of a reward's variables that the text names are known. */
retecs_phase formula_phase(const char *text);
/* Moves past the next variable that the text names; false if there is none. */
bool formula_next_variable(const char **text, short_text *name);

#endif
