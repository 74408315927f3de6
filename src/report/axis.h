/* The arithmetic of a chart's axes on a grid of cells: round ticks, and the cycles in sight. */
#ifndef RETECS_REPORT_AXIS_H
#define RETECS_REPORT_AXIS_H

#include "base/number.h"

enum { TICK_WIDTH = 6, LEAST_ZOOM = 10 };

/* The least of 1, 2 and 5 times a power of ten that is at least `size`, which must be above 0. */
double round_step(double size);
/* A multiple of `step`, with the digits that the step needs. */
short_text tick_label(double value, double step);

typedef enum { ANY_VALUES, WHOLE_VALUES, SHARE_VALUES /* from 0 to 1 */ } value_kind;

/* Each row stands for a multiple of step / rows_per_step, so a tick is exactly the value of its row. */
typedef struct {
    double step;
    int rows_per_step;
    double top;       /* which multiple the first row is */
    double low, high; /* the values of the lowest and the highest dot, at four dots to a row */
    value_kind kind;
} y_axis;

/* The tightest axis that holds the range. An empty range (low > high) gives 0 to 1. */
y_axis y_axis_fit(double low, double high, int rows, value_kind kind);
/* The tick of a row, counted from the top; NaN if it has none. */
double y_axis_tick(const y_axis *axis, int row);

typedef struct {
    size_t first, count; /* cycles, from 0 */
} time_window;

/* `zoom` of the cycles, centred on the index `cursor` as far as the ends allow. A zoom of 0 is all of them. */
time_window window_around(size_t cycles, size_t cursor, size_t zoom);
/* The same for a chart that ends at the cursor: it reaches only a little further. */
time_window window_up_to(size_t cycles, size_t cursor, size_t zoom);
/* The next round zoom inward (direction > 0) or outward, where `whole` cycles show without one. */
size_t zoom_step(size_t zoom, size_t whole, int direction);
/* The columns [*from, *to) of a strip of `width` that are nearest to the cycle at `index`; at least one. */
void window_columns(time_window window, int width, size_t index, int *from, int *to);

#endif
