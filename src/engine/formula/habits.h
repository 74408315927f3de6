/* What people write from habit, and how a formula says it. */
#ifndef RETECS_ENGINE_FORMULA_HABITS_H
#define RETECS_ENGINE_FORMULA_HABITS_H

#include "base/base.h"

/* NULL if nothing is known of the word. */
const char *habit_of_word(const char *word);
/* For a formula that does not parse: the first operator of another language in it, and where. NULL
 * if there is none. */
const char *habit_of_operator(const char *text, size_t *at);

#endif
