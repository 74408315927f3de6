#include "tui/widgets/formats.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/history.h"

enum { MOST_DIGITS = 17, LEAST_EXPONENT = -300 };

/* 6.1e-5, where printf would write 6.1e-05. */
static short_text scientific(double value, int decimals) {
    const short_text printed = short_format("%.*e", decimals, value);
    const char *const mark = strchr(printed.text, 'e');
    if (!mark) return printed;
    return short_format("%.*se%ld", (int)(mark - printed.text), printed.text, strtol(mark + 1, NULL, 10));
}

static short_text format_large(double value) {
    double scaled = value;
    for (const char *prefix = "kMGT"; *prefix; prefix++) {
        scaled /= 1000;
        if (fabs(scaled) < 999.5) return short_format("%.3g%c", scaled, *prefix);
    }
    return scientific(value, 0);
}

short_text format_value(double value) {
    const double size = fabs(value);
    if (isnan(value)) return short_format("–");
    if (size >= 99999.5) return format_large(value);
    if (value == floor(value) || size >= 1000) return short_format("%.0f", value + 0.0);
    if (size < 0.001) return scientific(value, size >= 1e-9);
    return short_format("%.*f", size < 0.01 ? 4 : size < 10 ? 3 : size < 100 ? 2 : 1, value);
}

short_text format_signed(double value) {
    const bool small_and_whole = fabs(value) < 10 && value == floor(value);
    if (small_and_whole) return short_format("%+.3f", value + 0.0);
    return short_format("%s%s", value > 0 ? "+" : "", format_value(value).text);
}

static short_text with_digits(double value, int digits) {
    const bool plain = value == 0 || (fabs(value) >= 0.001 && fabs(value) < 1e15);
    if (!plain) return scientific(value, digits - 1);
    const int whole_digits = value == 0 ? 1 : (int)floor(log10(fabs(value))) + 1;
    return short_format("%.*f", MAX(digits - whole_digits, 0), value);
}

static bool read_alike(short_text one, short_text other) {
    return strcmp(one.text, other.text) == 0;
}

short_text format_apart(double value, double other) {
    if (value == other || !isfinite(value) || !read_alike(format_value(value), format_value(other)))
        return format_value(value);
    int digits = 3;
    while (digits < MOST_DIGITS && read_alike(with_digits(value, digits), with_digits(other, digits))) digits++;
    return with_digits(value, digits);
}

short_text format_brief(double value) {
    return value == 0 || (fabs(value) >= 0.1 && fabs(value) < 100) ? short_format("%.2f", value + 0.0)
                                                                   : format_value(value);
}

short_text format_percent(double share) {
    return share != 0 && fabs(share) < 0.001 ? short_format("%s%%", format_value(100 * share).text)
                                             : short_format("%.1f%%", 100 * share);
}

short_text format_at_least(double value) {
    if (value == floor(value) || !isfinite(value)) return format_value(value);
    const double size = fabs(value), magnitude = floor(log10(size));
    const double digits = size < 1e-9 ? 1 : size < 0.1 ? 2 : size < 1 || size >= 1e5 ? 3 : 4;
    const double step = pow(10, magnitude + 1 - digits);
    return format_value(ceil(value / step) * step);
}

static short_text format_unitless_time(double duration) {
    if (duration < 1 && duration >= 0.001) return short_format("%.3f", duration);
    return duration >= 1 && duration < 999 ? short_format("%.3g", duration) : format_value(duration);
}

short_text format_time(const retecs_history *history, double duration) {
    if (!history->in_seconds) return format_unitless_time(duration);
    if (!(duration < 1e9)) return short_format("%ss", format_value(duration).text);
    const long whole = lround(duration);
    if (duration > 0 && duration < 0.0005) return short_format("<1ms");
    if (duration < 0.9995) return short_format("%.0fms", duration * 1e3);
    if (whole < 60) return short_format(duration < 9.95 ? "%.1fs" : "%.0fs", duration);
    if (whole < 3600) return short_format("%ldm%02ld", whole / 60, whole % 60);
    return whole < 360000 ? short_format("%ldh%02ld", whole / 3600, whole / 60 % 60)
                          : short_format("%ldd", whole / 86400);
}

number_scale scale_of(const double *values, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        if (isfinite(values[i])) largest = MAX(largest, fabs(values[i]));
    if (largest == 0) return (number_scale){0, 3};
    const int magnitude = (int)floor(log10(largest));
    if (magnitude < -3 || magnitude > 4) return (number_scale){MAX(magnitude, LEAST_EXPONENT), 2};
    return (number_scale){0, magnitude < -1 ? 2 - magnitude : CLAMP(3 - magnitude, 0, 3)};
}

static double in_units(number_scale scale, double value) {
    return value / pow(10, scale.exponent);
}

bool rounds_to_zero(number_scale scale, double value) {
    return fabs(in_units(scale, value)) < 0.5 * pow(10, -scale.decimals);
}

short_text format_digits(number_scale scale, double value) {
    if (!isfinite(value)) return format_value(value);
    return short_format("%.*f", scale.decimals, rounds_to_zero(scale, value) ? 0 : in_units(scale, value));
}

short_text format_scaled(number_scale scale, double value) {
    if (scale.exponent > 0 || !isfinite(value)) return format_value(value);
    const short_text digits = format_digits(scale, value);
    return scale.exponent ? short_format("%se%d", digits.text, scale.exponent) : digits;
}

short_text format_scaled_signed(number_scale scale, double value) {
    const short_text text = format_scaled(scale, value);
    return text.text[0] == '-' || isnan(value) ? text : short_format("+%s", text.text);
}
