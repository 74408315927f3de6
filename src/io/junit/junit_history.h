/* A batch of test cases as a history. */
#ifndef RETECS_IO_JUNIT_JUNIT_HISTORY_H
#define RETECS_IO_JUNIT_JUNIT_HISTORY_H

#include "io/junit/outcomes.h"

/* Makes a history with one row for each test that ran in a cycle. An unknown duration becomes 0,
 * and cycles in which nothing ran are left out. */
retecs_history *junit_history(const junit_batch *batch, namesakes rule, note_list *notes,
                              retecs_error *error);

#endif
