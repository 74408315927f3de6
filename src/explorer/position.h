/* Where the user stands: a cycle, a phase of it, a run, and the way that its tests are listed. */
#ifndef RETECS_EXPLORER_POSITION_H
#define RETECS_EXPLORER_POSITION_H

#include "base/base.h"

enum {
    PHASE_OBSERVE,
    PHASE_PRIORITIZE,
    PHASE_SCHEDULE,
    PHASE_EXECUTE,
    PHASE_REWARD,
    PHASE_LEARN,
    PHASE_COUNT
};

#define NO_ROW SIZE_MAX

/* The next of `count` choices for a positive step, and else the previous one. The first choice
 * follows the last. */
static inline size_t step_around(size_t index, int step, size_t count) {
    const size_t forward = step > 0 ? 1 : count - 1;
    return (index + forward) % count;
}

enum { MOST_HELD_AXES = 12 };

/* The range at which the user fixed the y axis of a quantity. */
typedef struct {
    char quantity[64];
    double low, high;
} held_axis;

typedef struct {
    held_axis items[MOST_HELD_AXES];
    size_t count;
} held_axes;

/* A workspace keeps the whole position. The flags are size_t too, because workspace/fields.h stores
 * only that type. */
typedef struct {
    size_t cycle, phase;
    /* Whether the user stepped into the learn phase. If not, that phase stands for the finished
     * cycle. */
    size_t in_update;
    size_t run, other; /* the run shown, and the one that it is compared with */
    size_t metric, filter;
    size_t sort, reversed; /* the order of this cycle's rows */
    size_t flat;           /* dull stretches of those rows are not folded */
    size_t test_order;     /* the order of the list of all cycles' tests */
    size_t occurrence;     /* which of the selected test's rows in the cycle, from 0 */
    size_t zoom;           /* how many cycles the charts show; 0 for all */
    size_t fixed_axes;     /* the charts' y axes stand still */
    held_axes held;
    size_t seeks_back;   /* the last condition was sought among earlier cycles */
    size_t against_test; /* the why pane explains against one test, not the average */
} position;

#endif
