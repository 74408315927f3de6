/* How numbers and durations are written: one format for each quantity, and no small value shown as zero. */
#ifndef RETECS_TUI_WIDGETS_FORMATS_H
#define RETECS_TUI_WIDGETS_FORMATS_H

#include <retecs/history.h>

#include "base/number.h"

/* A number in about six cells: 12, 0.471, 0.0062, 6.1e-5, 453k. Only 0 reads as zero. */
short_text format_value(double value);
/* The same with its sign, for a change. */
short_text format_signed(double value);
/* As format_value, with as many more digits as it takes to tell it from `other`. */
short_text format_apart(double value, double other);
/* Two decimals where those say enough, for crowded tables. */
short_text format_brief(double value);
/* A share of 1, as 12.5% or 0.004%. */
short_text format_percent(double share);
/* Rounded up, so that the number named is enough. */
short_text format_at_least(double value);
/* 4m02 where the unit is known, else a plain number. */
short_text format_time(const retecs_history *history, double duration);

/* The digits that a set of numbers shares, so that they line up and can be compared or summed by eye. */
typedef struct {
    int exponent; /* the numbers are written as multiples of ten to this power */
    int decimals;
} number_scale;

/* Gives the largest of the finite values at least three digits. */
number_scale scale_of(const double *values, size_t count);
/* Such as 0.0123 or 0.61e-5. */
short_text format_scaled(number_scale scale, double value);
short_text format_scaled_signed(number_scale scale, double value);
/* Without the power of ten, for a grid that names it once. */
short_text format_digits(number_scale scale, double value);
bool rounds_to_zero(number_scale scale, double value);

#endif
