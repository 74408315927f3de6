/* A formula that holds for some rows. It sees a reward's variables, and what only an onlooker knows. */
#ifndef RETECS_EXPLORER_CONDITION_H
#define RETECS_EXPLORER_CONDITION_H

#include "engine/run.h"

typedef struct {
    reward *opened;
    size_t phase; /* from which all its variables are known */
} condition;

/* The variables that a condition has beyond a reward's. */
const char *condition_variable_at(size_t index);
/* Close it whether this succeeds or not. */
bool condition_open(condition *self, const char *text, const retecs_history *history, const retecs_settings *settings,
                    retecs_error *error);
void condition_close(condition *self);
/* Marks the rows of the run's latest cycle for which it is neither 0 nor NaN. */
void condition_test(const condition *self, const retecs_run *run, bool *holds);

#endif
