/* Which of a cycle's rows the tables show, and in what order. */
#ifndef RETECS_EXPLORER_ROWS_H
#define RETECS_EXPLORER_ROWS_H

#include "engine/history.h"
#include "explorer/position.h"

enum {
    SORT_PRIORITY,
    SORT_VERDICT,
    SORT_REWARD,
    SORT_CHANGE,
    SORT_NAME,
    SORT_TIME,
    SORT_RECENCY,
    SORT_HISTORY,
    SORT_COUNT
};

const char *sort_name_at(size_t index);
/* Fills `shown` with the rows that pass the position's filter, in its order, and returns how many
 * there are. `history_length` is how many past results a state has. A filter or an order that would
 * give away a later phase is ignored until that phase. */
size_t rows_arrange(const retecs_record *record, const position *at, const retecs_history *history,
                    size_t history_length, uint32_t *shown);
/* Whether what the filter asks about is known in this phase. */
bool rows_filter_applies(const position *at);
/* Whether the table is in the scheduler's order, so that the cut-off is a line in it. */
bool rows_in_priority_order(const position *at);

#endif
