/* A CI history: cycles of rows, each a test, its duration and its verdict. Any number of runs may
 * share one. */
#ifndef RETECS_HISTORY_H
#define RETECS_HISTORY_H

#include <retecs/error.h>

typedef struct retecs_history retecs_history;

/* An empty history, to be filled row by row. See retecs/io.h for reading one. */
RETECS_API retecs_history *retecs_history_new(retecs_error *error);
/* Adds a row to the open cycle. The name is copied. */
RETECS_API bool retecs_history_add(retecs_history *history, const char *test, double duration,
                                   bool failed, retecs_error *error);
/* Closes the open cycle, which must hold a row. The label is copied. */
RETECS_API bool retecs_history_end_cycle(retecs_history *history, const char *label,
                                         retecs_error *error);
RETECS_API void retecs_history_free(retecs_history *history);

RETECS_API size_t retecs_history_cycles(const retecs_history *history);
RETECS_API size_t retecs_history_rows(const retecs_history *history);
RETECS_API size_t retecs_history_tests(const retecs_history *history);
/* Whether each row of a cycle failed. Cycles count from 1; NULL if there is no such cycle. */
RETECS_API const uint8_t *retecs_history_verdicts(const retecs_history *history, size_t cycle);
/* The name behind a test number; the history owns it. */
RETECS_API const char *retecs_history_test_name(const retecs_history *history, uint32_t test);

#endif
