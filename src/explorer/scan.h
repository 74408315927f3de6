/* Looks through a run's cycles for a row that meets a condition, a cycle at a time. */
#ifndef RETECS_EXPLORER_SCAN_H
#define RETECS_EXPLORER_SCAN_H

#include "engine/run.h"
#include "engine/timeline.h"
#include "study/diagnosis/findings.h"

typedef struct {
    reward *opened;
    size_t phase; /* from which all its variables are known */
} condition;

/* The variables that a condition has beyond a reward's. */
const char *condition_variable_at(size_t index);
/* Close it whether this succeeds or not. */
bool condition_open(condition *self, const char *text, const retecs_history *history,
                    const retecs_settings *settings, retecs_error *error);
void condition_close(condition *self);
/* Marks the rows of the run's latest cycle for which it is neither 0 nor NaN. */
void condition_test(const condition *self, const retecs_run *run, bool *holds);

typedef struct {
    condition wanted;
    int direction;
    size_t end;         /* the last cycle that it may look at */
    size_t from;        /* the cycle that it left */
    size_t first, last; /* those that the run now looks at */
    retecs_run *run;    /* NULL while there is no scan */
    bool *holds;
    example found;
    bool ended;
} scan;

/* From the cycle after `from` to `end`, or from the one before it back. Close it whether this
 * succeeds or not. */
bool scan_open(scan *self, retecs_timeline *timeline, const char *text, size_t from, size_t end,
               int direction, retecs_error *error);
bool scan_step(scan *self, retecs_timeline *timeline, retecs_error *error);
double scan_share(const scan *self);
void scan_close(scan *self);

#endif
