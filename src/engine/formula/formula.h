/* Formulas over the rows of a cycle, evaluated by muParser. A formula belongs to one thread. */
#ifndef RETECS_ENGINE_FORMULA_FORMULA_H
#define RETECS_ENGINE_FORMULA_FORMULA_H

#include <retecs/panel.h>
#include <retecs/reward.h>

#include "base/number.h"

typedef struct formula formula;

enum { MOST_EXTRA_VARIABLES = 128 };

/* What a formula may name, beside a reward's variables and h1 to h50. */
typedef struct {
    const char *const *extra;
    size_t extra_count;
    const char *const *features; /* whose values come with the input */
    size_t feature_count;
    bool before_the_cycle; /* of a reward's variables, it sees only those that are known by then */
    const char *columns; /* the data's, a line each, to suggest for a mistyped name; may be NULL */
} formula_words;

/* One row's variables. */
typedef struct {
    retecs_reward_input input;
    double extra[MOST_EXTRA_VARIABLES];
    /* What is read of the costly ones, so that a loader may leave out the rest. */
    size_t results;
    bool fading;
} formula_values;

typedef struct {
    size_t count;
    void (*load)(const void *context, size_t row, formula_values *values);
    const void *context;
} formula_rows;

/* The error of a bad formula has its column. */
formula *formula_new(const char *text, const formula_words *words, retecs_error *error);
void formula_free(formula *compiled);
/* Works out the sum, avg, min and max of one argument, which range over these rows. */
void formula_aggregate(formula *compiled, const formula_rows *rows);
double formula_evaluate(formula *compiled, const formula_rows *rows, size_t row);
/* For the row last evaluated: the formula with values in place of its variables and aggregates. */
void formula_fill_in(const formula *compiled, char *out, size_t size);
/* Likewise each of those once, as " failed=1, rank=3". */
void formula_list_values(const formula *compiled, char *out, size_t size);

/* The phase from which all of a reward's variables that the text names are known. */
retecs_phase formula_phase(const char *text);
/* Whether it is a number, a function, or a variable of every reward. */
bool formula_knows(const char *word);
/* Whether the text has that word. */
bool formula_names(const char *text, const char *name);
/* Moves past the next variable that the text names; false if there is none. */
bool formula_next_variable(const char **text, short_text *name);
/* The length of the name or number that starts here; 0 for anything else. */
size_t formula_word_length(const char *text);
/* The place of the bracket that closes the one at `opening`, or of the text's end. */
size_t closing_bracket(const char *text, size_t opening);

/* The variables other than h1..h50. */
const char *formula_variable_at(size_t index);
const char *formula_variable_help(size_t index);
double formula_variable_value(size_t index, const retecs_reward_input *input);
bool formula_variable_is_time(size_t index);
const char *formula_function_at(size_t index);

#endif
