/* A sweep's table as a heat map, or as a sorted list; on the screen, and as a figure. */
#ifndef RETECS_TUI_WIDGETS_SWEEP_MAP_H
#define RETECS_TUI_WIDGETS_SWEEP_MAP_H

#include "explorer/sweep_table.h"
#include "tui/canvas.h"
#include "tui/clicks.h"

typedef struct {
    const explorer_sweep *sweep;
    const sweep_slice *slice;
    const sweep_table *table;
    size_t cursor;         /* an index into the table's entries */
    size_t *top, *left;    /* the first row and column in sight, which follow the cursor */
    click_handler *choose; /* it gets the index of the entry that was clicked */
} sweep_map;

void draw_sweep_map(const sweep_map *map, rect area);
/* The name of one of an axis' values. A history goes by its file's name, without the folders. */
const char *sweep_value_name(const explorer_sweep *sweep, size_t axis, size_t value);

#endif
