/* --max-wait N: no test is left out N times in a row, if the budget allows.
 *
 * Waiting for each deadline would fail where many tests share one. So each cycle reserves time for
 * the longest waiting, at the least even pace that meets every deadline. The agent's order fills
 * the rest, and decides the order in which all of them run. */
#ifndef RETECS_ENGINE_SCHEDULE_MAX_WAIT_H
#define RETECS_ENGINE_SCHEDULE_MAX_WAIT_H

#include "engine/knowledge.h"
#include "engine/schedule/timetable.h"

/* The rows for which the current cycle reserves time. */
typedef struct {
    uint32_t *waits;   /* by row: how many cycles in a row have left its test out before this one */
    uint32_t *queue;   /* the reserved rows, in the order of their placing */
    size_t count;      /* of those rows */
    uint8_t *reserved; /* by row */
    double *keys;      /* scratch, by row */
    uint8_t *seen;     /* scratch, by test; all false between calls */
} wait_turns;

bool turns_allocate(wait_turns *turns, size_t rows, size_t tests);
void turns_free(wait_turns *turns);

/* Chooses the rows to reserve time for, and places them after any that the table holds already. A
 * `max_wait` of 0 chooses none. */
void turns_reserve(wait_turns *turns, timetable *table, const test_knowledge *known,
                   size_t max_wait);
/* Runs the scheduler around the reserved rows, which it places first if the table lacks them. Rows
 * marked in `forced`, which may be NULL, stay in front. False if out of memory. */
bool turns_schedule(const wait_turns *turns, size_t scheduler, timetable *table,
                    const uint8_t *forced);
/* Updates each test's count of waits after a finished cycle. */
void turns_remember(const wait_turns *turns, const retecs_record *record, test_knowledge *known);

/* How far the budget falls short of max-wait. */
typedef struct {
    size_t late;     /* tests that are left out although their time is up */
    size_t too_long; /* those of them that are longer than the whole budget */
    size_t needed;   /* the fewest cycles that could hold all the tests that fit */
} wait_shortfall;

/* The shortfall of a scheduled cycle. `guessed`, which may be NULL, marks the rows whose durations
 * are guesses, and do not count towards `needed`. */
wait_shortfall turns_shortfall(const wait_turns *turns, const retecs_record *record,
                               const retecs_settings *settings, const uint8_t *guessed);
/* Appends sentences that say why the budget cannot keep max-wait. It appends nothing if there is no
 * proof of that. */
void shortfall_explain(const wait_shortfall *shortfall, size_t max_wait, char *text, size_t size);

#endif
