/* The arithmetic of a chart's axes on a grid of cells: round ticks, and the cycles in sight. */
#ifndef RETECS_REPORT_AXES_H
#define RETECS_REPORT_AXES_H

#include "base/number.h"

enum {
    TICK_WIDTH = 6,  /* a tick's label has at most this many letters, where that is possible */
    LEAST_ZOOM = 10, /* in cycles */
};

/* Returns the least of 1, 2 and 5 times a power of ten that is at least `size`, which must be above
 * 0. */
double round_step(double size);
/* Formats a multiple of `step`, with the digits that the step needs. */
short_text tick_label(double value, double step);

typedef enum {
    ANY_VALUES,
    WHOLE_VALUES,
    SHARE_VALUES, /* from 0 to 1 */
} value_kind;

/* Each row spans step / rows_per_step, and its edges are multiples of that span. So 0 is never
 * within a row. */
typedef struct {
    double step; /* between ticks */
    int rows_per_step;
    double top;       /* how many rows the first row's upper edge is above 0 */
    double low, high; /* the values of the lowest and the highest edge */
    value_kind kind;
} y_axis;

/* Returns the tightest axis that holds the range. An empty range (low > high) gives 0 to 1. A range
 * on both sides of 0 needs two rows. */
y_axis y_axis_fit(double low, double high, int rows, value_kind kind);

typedef struct {
    double value; /* NaN if the row has no tick */
    bool at_top;  /* it is the value of the row's upper edge, and not of its lower */
} y_tick;

/* Returns the tick of a row, counted from the top. A tick names the edge further from 0, so it is
 * the value of a bar that fills its row. */
y_tick y_axis_tick(const y_axis *axis, int row);

typedef struct {
    size_t first, count; /* cycles, from 0 */
} time_window;

/* Returns a window of `zoom` cycles, centred on the index `cursor` as far as the ends allow. A zoom
 * of 0 shows all cycles. */
time_window window_around(size_t cycles, size_t cursor, size_t zoom);
/* Returns the window of a chart whose lines end at the cursor. It reaches only a little further. */
time_window window_up_to(size_t cycles, size_t cursor, size_t zoom);
/* Returns the next round zoom inward (direction > 0) or outward, or 0 for no zoom. `whole` is how
 * many cycles show without one. */
size_t zoom_step(size_t zoom, size_t whole, int direction);

#endif
