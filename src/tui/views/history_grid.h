/* The part of the History view's map that is in sight: its cells, and the figure made of them. */
#ifndef RETECS_TUI_VIEWS_HISTORY_GRID_H
#define RETECS_TUI_VIEWS_HISTORY_GRID_H

#include "explorer/model.h"
#include "explorer/search.h"
#include "tui/canvas.h"

typedef struct {
    const explorer_model *model;
    const test_list *list;
    size_t cycles_per_cell, tests_per_line;
    size_t top, left;     /* the first line and column in sight */
    size_t width, height; /* in cells */
    size_t cursor;        /* a cycle */
    uint8_t *cells;       /* the gravest status in each, line after line */
    int under_cursor;     /* the gravest status of the selected test in the cursor's cycle */
} history_grid;

/* These two measure the whole map, in sight or not. */
size_t history_grid_lines(const history_grid *grid);
size_t history_grid_columns(const history_grid *grid);

/* Fills `cells` and `under_cursor`, which must start as zeros. They stay so if memory runs out. */
void history_grid_fill(history_grid *grid);
/* Offers the cells for export, and writes them as a figure if they are chosen. */
void history_grid_offer_figure(const history_grid *grid, rect area, const char *subtitle);

#endif
