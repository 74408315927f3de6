/* What people write from their habits in other languages, and how a formula says it. */
#ifndef RETECS_ENGINE_FORMULA_HABITS_H
#define RETECS_ENGINE_FORMULA_HABITS_H

#include "base/base.h"

/* Advice on what to write in place of a word; NULL if there is none. */
const char *habit_of_word(const char *word);
/* Finds the first operator of another language in a formula that does not parse. It returns advice
 * and sets `offset` to the operator's place, or returns NULL if there is none. */
const char *habit_of_operator(const char *text, size_t *offset);

#endif
