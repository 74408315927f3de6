/* A sweep's table as a heat map, or as a sorted list; on the screen, and as a figure. */
#ifndef RETECS_TUI_WIDGETS_SWEEP_MAP_H
#define RETECS_TUI_WIDGETS_SWEEP_MAP_H

#include "explorer/sweep_table.h"
#include "tui/canvas.h"
#include "tui/clicks.h"

typedef struct {
    const sweep *grid;
    const sweep_slice *slice;
    const sweep_table *table;
    size_t cursor;      /* an entry */
    size_t *top, *left; /* the first row and column in sight, which follow the cursor */
    click_handler *choose;
} sweep_map;

void draw_sweep_map(const sweep_map *map, rect area);
/* A history goes by its file's name. */
const char *sweep_value_name(const sweep *grid, size_t axis, size_t value);

#endif
