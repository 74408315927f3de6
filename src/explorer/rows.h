/* Which of a cycle's rows the tables show, and in what order. */
#ifndef RETECS_EXPLORER_ROWS_H
#define RETECS_EXPLORER_ROWS_H

#include "tui/app.h"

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
/* Fills `shown`. A filter or an order that would give away a later phase waits for it. */
void rows_arrange(app *self);
bool rows_filter_applies(const app *self);
/* Whether the table is in the scheduler's order, so that the cut-off is a line in it. */
bool rows_in_priority_order(const app *self);
/* The selected row's place in `shown`, or NO_ROW. */
size_t rows_selected_place(const app *self);
/* Scrolls `*top` just enough to show line `line` of `count` in `height` lines; NO_ROW only keeps it in range. */
void scroll_to(size_t *top, size_t line, size_t count, int height);

#endif
