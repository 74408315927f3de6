/* The columns of a cycle's tests, for the Cycle view's table and the game's board. */
#ifndef RETECS_TUI_WIDGETS_COLUMNS_H
#define RETECS_TUI_WIDGETS_COLUMNS_H

#include "explorer/model.h"
#include "tui/canvas.h"
#include "tui/clicks.h"

typedef enum { IN_TABLE, ON_BOARD, LIST_KINDS } list_kind;

enum { MOST_PLACED_COLUMNS = 16 + RETECS_MAX_FEATURES + MOST_EXPLORER_RUNS, RANK_WIDTH = 7 };

typedef struct column column;

typedef struct {
    const column *type;
    size_t index; /* which feature or run, for a column that repeats */
    int width;    /* with the gap before it */
} placed_column;

/* The columns that have room. */
typedef struct {
    const explorer_model *model;
    list_kind kind;
    size_t sort;
    placed_column columns[MOST_PLACED_COLUMNS];
    size_t count;
    size_t hidden_inputs;   /* how many of the state's inputs got no column */
    double lowest, highest; /* the range of the priorities and 0, for the bars */
} column_layout;

/* Chooses the columns that fit in `width`. The column of `sort`, and those that the current phase
 * fills, are the last to be dropped. */
column_layout columns_fit(const explorer_model *model, list_kind kind, size_t sort, int width);
/* Draws the headings. A click on one calls `sort_by` with its column's order. */
void draw_column_headings(const column_layout *layout, pen *at, click_handler *sort_by);
void draw_columns_of_row(const column_layout *layout, pen *at, size_t row, bool selected);

#endif
