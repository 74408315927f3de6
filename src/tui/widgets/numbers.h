/* How numbers and durations are written. Each quantity has one format, and no small value is shown
 * as zero. */
#ifndef RETECS_TUI_WIDGETS_NUMBERS_H
#define RETECS_TUI_WIDGETS_NUMBERS_H

#include <math.h>
#include <retecs/history.h>

#include "base/number.h"

/* A number in about six cells: 12, 0.471, 0.0062, 6.1e-5, 453k. Only 0 reads as zero. */
short_text format_value(double value);
/* A number with its sign, for a change. */
short_text format_signed(double value);
/* As format_value, with as many more digits as it takes to tell `value` from `other`. */
short_text format_apart(double value, double other);
/* A number with two decimals where those say enough, for crowded tables. */
short_text format_brief(double value);
/* A share of 1, as 12.5% or 0.004%. */
short_text format_percent(double share);
/* A threshold, rounded up so that the number shown is enough to reach it. */
short_text format_at_least(double value);
/* A duration, as 4m02 if the history's unit is known, or else as a plain number. */
short_text format_time(const retecs_history *history, double duration);

/* Whether a value is too small to matter among values whose range is `spread` wide. */
static inline bool is_negligible(double value, double spread) {
    return fabs(value) < spread / 1000;
}

/* The digits that a set of numbers shares, so that they line up and can be compared or summed by
 * eye. */
typedef struct {
    int exponent; /* the numbers are written as multiples of ten to this power */
    int decimals;
} number_scale;

/* The scale that gives the largest of the finite values at least three digits. */
number_scale scale_of(const double *values, size_t count);
/* A number on that scale, such as 0.0123 or 0.61e-5. */
short_text format_scaled(number_scale scale, double value);
short_text format_scaled_signed(number_scale scale, double value);
bool rounds_to_zero(number_scale scale, double value);

#endif
