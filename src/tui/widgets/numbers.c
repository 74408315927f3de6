#include "tui/widgets/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/history.h"

enum { LEAST_DIGITS = 3, MOST_DIGITS = 17, LEAST_EXPONENT = -300 };

/* These are in seconds. */
enum { MINUTE = 60, HOUR = 3600, DAY = 86400 };

/* Writes 6.1e-5, where printf would write 6.1e-05. */
static short_text scientific(double value, int decimals) {
    const short_text printed = short_format("%.*e", decimals, value);
    const char *const mark = strchr(printed.text, 'e');
    if (!mark)
        return printed;
    const int mantissa_length = (int)(mark - printed.text);
    const long exponent = strtol(mark + 1, NULL, 10);
    return short_format("%.*se%ld", mantissa_length, printed.text, exponent);
}

/* Adding 0 turns -0 into 0, which printf writes without a minus sign. */
static double without_negative_zero(double value) {
    return value + 0.0;
}

static short_text format_large(double value) {
    double scaled = value;
    for (const char *prefix = "kMGT"; *prefix; prefix++) {
        scaled /= 1000;
        if (fabs(scaled) < 999.5)
            return short_format("%.3g%c", scaled, *prefix);
    }
    return scientific(value, 0);
}

static int decimals_for(double size) {
    if (size < 0.01)
        return 4;
    if (size < 10)
        return 3;
    if (size < 100)
        return 2;
    return 1;
}

short_text format_value(double value) {
    const double size = fabs(value);
    if (isnan(value))
        return short_format("–");
    if (size >= 99999.5)
        return format_large(value);
    if (value == floor(value) || size >= 1000)
        return short_format("%.0f", without_negative_zero(value));
    /* An exponent of two digits leaves no room for a decimal. */
    if (size < 1e-9)
        return scientific(value, 0);
    if (size < 0.001)
        return scientific(value, 1);
    return short_format("%.*f", decimals_for(size), value);
}

short_text format_signed(double value) {
    const bool small_and_whole = fabs(value) < 10 && value == floor(value);
    if (small_and_whole)
        return short_format("%+.3f", without_negative_zero(value));
    if (value > 0)
        return short_format("+%s", format_value(value).text);
    return format_value(value);
}

static short_text with_digits(double value, int digits) {
    const bool plain = value == 0 || (fabs(value) >= 0.001 && fabs(value) < 1e15);
    if (!plain)
        return scientific(value, digits - 1);
    const int whole_digits = value == 0 ? 1 : (int)floor(log10(fabs(value))) + 1;
    return short_format("%.*f", MAX(digits - whole_digits, 0), value);
}

static bool read_alike(short_text one, short_text other) {
    return strcmp(one.text, other.text) == 0;
}

short_text format_apart(double value, double other) {
    const short_text usual = format_value(value);
    if (value == other || !isfinite(value) || !read_alike(usual, format_value(other)))
        return usual;

    int digits = LEAST_DIGITS;
    while (digits < MOST_DIGITS &&
           read_alike(with_digits(value, digits), with_digits(other, digits)))
        digits++;
    return with_digits(value, digits);
}

short_text format_brief(double value) {
    const double size = fabs(value);
    if (value == 0 || (size >= 0.1 && size < 100))
        return short_format("%.2f", without_negative_zero(value));
    return format_value(value);
}

short_text format_percent(double share) {
    if (share != 0 && fabs(share) < 0.001)
        return short_format("%s%%", format_value(100 * share).text);
    return short_format("%.1f%%", 100 * share);
}

/* How many significant digits format_value is sure to show of a number of this size. */
static int digits_shown(double size) {
    if (size < 1e-9)
        return 1;
    if (size < 0.1)
        return 2;
    if (size < 1 || size >= 1e5)
        return 3;
    return 4;
}

short_text format_at_least(double value) {
    if (value == floor(value) || !isfinite(value))
        return format_value(value);
    const double size = fabs(value);
    const double magnitude = floor(log10(size));
    const double step = pow(10, magnitude + 1 - digits_shown(size));
    return format_value(ceil(value / step) * step);
}

static short_text format_unitless_time(double duration) {
    if (duration >= 0.001 && duration < 1)
        return short_format("%.3f", duration);
    if (duration >= 1 && duration < 999)
        return short_format("%.3g", duration);
    return format_value(duration);
}

/* The limits lie where rounding would carry over into the next unit. */
static short_text format_seconds(double seconds) {
    if (!(seconds < 1e9))
        return short_format("%ss", format_value(seconds).text);
    if (seconds > 0 && seconds < 0.0005)
        return short_format("<1ms");
    if (seconds < 0.9995)
        return short_format("%.0fms", seconds * 1e3);
    if (seconds < 9.95)
        return short_format("%.1fs", seconds);

    const long whole = lround(seconds);
    if (whole < MINUTE)
        return short_format("%.0fs", seconds);
    if (whole < HOUR)
        return short_format("%ldm%02ld", whole / MINUTE, whole % MINUTE);
    if (whole / HOUR < 100)
        return short_format("%ldh%02ld", whole / HOUR, whole % HOUR / MINUTE);
    return short_format("%ldd", whole / DAY);
}

short_text format_time(const retecs_history *history, double duration) {
    return history->in_seconds ? format_seconds(duration) : format_unitless_time(duration);
}

number_scale scale_of(const double *values, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        if (isfinite(values[i]))
            largest = MAX(largest, fabs(values[i]));
    }
    if (largest == 0)
        return (number_scale){.decimals = 3};

    const int magnitude = (int)floor(log10(largest));
    if (magnitude < -3 || magnitude > 4)
        return (number_scale){.exponent = MAX(magnitude, LEAST_EXPONENT), .decimals = 2};
    if (magnitude < -1)
        return (number_scale){.decimals = 2 - magnitude};
    return (number_scale){.decimals = CLAMP(3 - magnitude, 0, 3)};
}

static double in_units(number_scale scale, double value) {
    return value / pow(10, scale.exponent);
}

bool rounds_to_zero(number_scale scale, double value) {
    return fabs(in_units(scale, value)) < 0.5 * pow(10, -scale.decimals);
}

short_text format_scaled(number_scale scale, double value) {
    if (scale.exponent > 0 || !isfinite(value))
        return format_value(value);

    const double mantissa = rounds_to_zero(scale, value) ? 0 : in_units(scale, value);
    const short_text digits = short_format("%.*f", scale.decimals, mantissa);
    if (!scale.exponent)
        return digits;
    return short_format("%se%d", digits.text, scale.exponent);
}

short_text format_scaled_signed(number_scale scale, double value) {
    const short_text text = format_scaled(scale, value);
    if (text.text[0] == '-' || isnan(value))
        return text;
    return short_format("+%s", text.text);
}
