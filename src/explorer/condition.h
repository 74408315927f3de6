/* A condition: a formula that holds for some of a cycle's rows. It may name a reward's variables,
 * and also some that only an onlooker knows, such as `missed`. */
#ifndef RETECS_EXPLORER_CONDITION_H
#define RETECS_EXPLORER_CONDITION_H

#include "engine/run.h"

typedef struct {
    reward *opened;
    size_t phase; /* the first in which all its variables are known */
} condition;

/* Lists the variables that a condition has beyond those of every formula. */
const char *condition_variable_at(size_t index);
/* Parses a condition. Close it whether this succeeds or not. */
bool condition_open(condition *self, const char *text, const retecs_history *history,
                    const retecs_settings *settings, retecs_error *error);
void condition_close(condition *self);
/* Marks the rows of the run's latest cycle for which the formula is neither 0 nor NaN. */
void condition_test(const condition *self, const retecs_run *run, bool *holds);

#endif
