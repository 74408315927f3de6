#include "report/figure.h"

#include <math.h>

#include "report/plot.h"

static const double LEAST_SPAN = 0.02;
/* An end that misses a tick only by rounding counts as lying on it. */
static const double SLACK = 1e-9;

/* Returns 1, 2 or 5 times a power of ten, which cuts the span into at most six steps. */
static double step_for_span(double span) {
    const double power = pow(10, floor(log10(span / 5)));
    const double powers_in_span = span / power;
    if (powers_in_span <= 6)
        return power;
    if (powers_in_span <= 12)
        return power * 2;
    if (powers_in_span <= 30)
        return power * 5;
    return power * 10;
}

figure_axis figure_axis_around(double low, double high) {
    if (!(low <= high)) {
        low = 0;
        high = 0;
    }
    const double step = step_for_span(MAX(high - low, LEAST_SPAN));
    const double round_low = floor(low / step + SLACK) * step;
    const double round_high = ceil(high / step - SLACK) * step;
    return (figure_axis){.low = round_low, .high = MAX(round_high, round_low + step), .step = step};
}

/* What the axis shows whatever the values are. */
static value_range least_range(figure_kind kind) {
    if (kind == FIGURE_CURVE)
        return (value_range){0, 1};
    if (kind == FIGURE_BARS)
        return (value_range){0, 0};
    return (value_range){INFINITY, -INFINITY};
}

static void widen_to_point(value_range *range, const figure_series *line, size_t point,
                           bool is_share) {
    const double value = line->values[point];
    if (isnan(value))
        return;
    const bool has_spread = line->spread && !isnan(line->spread[point]);
    const double spread = has_spread ? line->spread[point] : 0;
    const double least = is_share ? fmin(0, value) : -INFINITY;
    const double most = is_share ? fmax(1, value) : INFINITY;
    const double ends[] = {fmax(value - spread, least), fmin(value + spread, most)};
    widen_range(ends, COUNT_OF(ends), &range->low, &range->high);
}

figure_axis figure_y_axis(const figure *drawn) {
    value_range range = least_range(drawn->kind);
    for (size_t i = 0; i < drawn->count; i++) {
        for (size_t point = 0; point < drawn->points; point++)
            widen_to_point(&range, &drawn->series[i], point, drawn->of_shares);
    }
    return figure_axis_around(range.low, range.high);
}
