/* Formulas over the rows of a cycle, evaluated by muParser. A formula belongs to one thread. */
#ifndef RETECS_ENGINE_FORMULA_FORMULA_H
#define RETECS_ENGINE_FORMULA_FORMULA_H

#include <retecs/record.h>

#include "engine/formula/vocabulary.h"

typedef struct formula formula;

enum { MOST_EXTRA_VARIABLES = 128 };

/* One row's variables. */
typedef struct {
    retecs_reward_input input;
    double extra[MOST_EXTRA_VARIABLES];
    /* These say which of the costly variables are read, so that a loader may leave out the rest. */
    size_t results; /* how many of h1 to h50 */
    bool fading;
} formula_values;

/* Loads a row's duration, the counts of its past, and as many of h1 to h50 as are read. */
static inline void formula_load_observation(const retecs_observation *seen,
                                            formula_values *values) {
    retecs_reward_input *const input = &values->input;
    input->duration = seen->duration;
    input->runs = seen->past.runs;
    input->past_failures = seen->past.failures;
    input->since_failure = seen->past.since_failure;
    for (size_t k = 0; k < values->results; k++)
        input->h[k] = (double)(seen->past.results >> k & 1);
}

/* The rows that a formula ranges over, and how to load the variables of one. */
typedef struct {
    size_t count;
    void (*load)(const void *context, size_t row, formula_values *values);
    const void *context;
} formula_rows;

/* Compiles a formula. If the text is bad, the error has the column of the mistake. */
formula *formula_new(const char *text, const formula_words *words, retecs_error *error);
void formula_free(formula *compiled);
/* Works out the formula's aggregates over these rows. An aggregate is a call of sum, avg, min or
 * max with one argument. */
void formula_aggregate(formula *compiled, const formula_rows *rows);
/* The formula's value for one row, with the aggregates as they were last worked out. */
double formula_evaluate(formula *compiled, const formula_rows *rows, size_t row);
/* Writes the formula with its variables and aggregates replaced by their values in the row that was
 * last evaluated. */
void formula_fill_in(const formula *compiled, char *out, size_t size);
/* Lists the variables and aggregates, each once, with their values in the row that was last
 * evaluated: " failed=1, rank=3". */
void formula_list_values(const formula *compiled, char *out, size_t size);

/* Turns -0 into 0, and leaves every other value as it is. */
static inline double without_negative_zero(double value) {
    return value + 0.0;
}

#endif
