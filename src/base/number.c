#include "base/number.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/system.h"

enum { LONGEST_NUMBER = 96, EXACT_DIGITS = 15 };

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_letter(char c) {
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

/* A host program may have set a decimal comma; this thread ignores it until leave_c_locale. */
static locale_t enter_c_locale(void) {
    const locale_t c = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return c ? uselocale(c) : (locale_t)0;
}

static void leave_c_locale(locale_t previous) {
    if (previous)
        freelocale(uselocale(previous));
}

short_text short_format(const char *format, ...) {
    short_text result;
    const locale_t previous = enter_c_locale();
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    leave_c_locale(previous);
    return result;
}

short_text counted(size_t count, const char *noun) {
    return short_format("%zu %s%s", count, noun, count == 1 ? "" : "s");
}

short_text number_text(double value) {
    if (fabs(value) < 1e15 && value == floor(value))
        return short_format("%lld", (long long)value);
    for (int digits = EXACT_DIGITS; digits < 17; digits++) {
        const short_text result = short_format("%.*g", digits, value);
        double back;
        if (number_parse(result.text, strlen(result.text), &back) && back == value)
            return result;
    }
    return short_format("%.17g", value);
}

/* Up to 15 digits and a power of ten are both exact, so one division rounds correctly. */
static bool parse_short_decimal(const char *text, size_t length, char mark, double *value) {
    if (length == 0 || length > EXACT_DIGITS)
        return false;
    int64_t digits = 0;
    int64_t scale = 0;
    for (size_t i = 0; i < length; i++) {
        if (is_digit(text[i])) {
            digits = digits * 10 + (text[i] - '0');
            scale *= 10;
        } else if (text[i] == mark && !scale && length > 1) {
            scale = 1;
        } else {
            return false;
        }
    }
    *value = scale ? (double)digits / (double)scale : (double)digits;
    return true;
}

bool number_parse(const char *text, size_t length, double *value) {
    if (parse_short_decimal(text, length, '.', value))
        return true;
    char copy[LONGEST_NUMBER];
    char *end;
    if (length == 0 || length >= sizeof copy)
        return false;
    memcpy(copy, text, length);
    copy[length] = '\0';
    if (strspn(copy, "0123456789+-.eE") != length)
        return false;
    const locale_t previous = enter_c_locale();
    *value = strtod(copy, &end) + 0.0; /* adding zero turns -0 into 0 */
    leave_c_locale(previous);
    return end == copy + length && isfinite(*value);
}

bool unsigned_parse(const char *text, uint64_t *value) {
    if (!is_digit(text[0]))
        return false;
    char *end;
    errno = 0;
    *value = strtoull(text, &end, 10);
    return !*end && !errno;
}

/* The length of a space or apostrophe that may part thousands, in UTF-8 or Windows-1252; else 0. */
static size_t gap_length(const char *text, size_t length) {
    static const char *const gaps[] = {
        " ", "'", "\xA0", "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89", "\xE2\x80\x99"};
    if (length == 0 || is_digit(*text))
        return 0;
    for (size_t i = 0; i < COUNT_OF(gaps); i++) {
        const size_t size = strlen(gaps[i]);
        if (size <= length && memcmp(text, gaps[i], size) == 0)
            return size;
    }
    return 0;
}

bool grouped_parse(const char *text, size_t length, decimal_mark mark, double *value) {
    const char decimal = mark == POINT_MARK ? '.' : ',';
    const char thousands = mark == POINT_MARK ? ',' : '.';
    if (parse_short_decimal(text, length, decimal, value))
        return true;
    char plain[LONGEST_NUMBER];
    if (length == 0 || length >= sizeof plain)
        return false;
    size_t used = 0;
    size_t at = 0;
    size_t run = 0;
    size_t groups = 0;
    if (text[0] == '-' || text[0] == '+')
        plain[used++] = text[at++];
    const size_t first_digit = at;
    while (at < length) {
        if (is_digit(text[at])) {
            plain[used++] = text[at++];
            run++;
            continue;
        }
        const size_t gap = text[at] == thousands ? 1 : gap_length(text + at, length - at);
        if (!gap)
            break;
        if (groups ? run != 3 : run < 1 || run > 3 || text[first_digit] == '0')
            return false;
        groups++;
        run = 0;
        at += gap;
    }
    if (groups && (run != 3 || memchr(text, 'e', length) || memchr(text, 'E', length)))
        return false;
    for (; at < length; at++) {
        if (text[at] == thousands)
            return false;
        plain[used++] = (char)(text[at] == decimal ? '.' : text[at]);
    }
    return number_parse(plain, used, value);
}

/* [hours:]minutes:seconds */
static bool clock_parse(const char *text, size_t length, decimal_mark mark, double *value) {
    *value = 0;
    for (int part = 0; part < 3; part++) {
        const char *colon = memchr(text, ':', length);
        const size_t size = colon ? (size_t)(colon - text) : length;
        double amount;
        const char decimal = (char)(colon ? '\0' : mark == POINT_MARK ? '.' : ',');
        if (!parse_short_decimal(text, size, decimal, &amount) || (part && amount >= 60))
            return false;
        *value = *value * 60 + amount;
        if (!colon)
            return true;
        text += size + 1;
        length -= size + 1;
    }
    return false;
}

static bool apply_unit(const char *unit, size_t length, double *amount) {
    static const struct {
        const char *names;
        double times, over;
    } units[] = {{"ns", 1, 1e9},
                 {"us \xC2\xB5s \xCE\xBCs \xB5s", 1, 1e6},
                 {"ms msec millis milliseconds", 1, 1e3},
                 {"s sec secs second seconds", 1, 1},
                 {"m min mins minute minutes", 60, 1},
                 {"h hr hrs hour hours", 3600, 1},
                 {"d day days", 86400, 1}};
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        for (const char *name = units[i].names; *name; name += strspn(name, " ")) {
            const size_t size = strcspn(name, " ");
            if (size == length && strncasecmp(name, unit, size) == 0) {
                *amount = *amount * units[i].times / units[i].over;
                return true;
            }
            name += size;
        }
    }
    return false;
}

static bool units_parse(const char *text, size_t length, decimal_mark mark, double *value) {
    *value = 0;
    for (size_t at = 0; at < length;) {
        size_t end = at;
        while (end < length && (is_digit(text[end]) || text[end] == '.' || text[end] == ','))
            end++;
        const size_t unit = end + gap_length(text + end, length - end);
        size_t next = unit;
        while (next < length && (is_letter(text[next]) || text[next] & 0x80))
            next++;
        double amount;
        if (!grouped_parse(text + at, end - at, mark, &amount) ||
            !apply_unit(text + unit, next - unit, &amount))
            return false;
        *value += amount;
        at = next + gap_length(text + next, length - next);
    }
    return length > 0 && isfinite(*value);
}

bool duration_parse(const char *text, size_t length, decimal_mark mark, double *value,
                    bool *has_unit) {
    *has_unit = !grouped_parse(text, length, mark, value);
    if (!*has_unit)
        return true;
    return memchr(text, ':', length) ? clock_parse(text, length, mark, value)
                                     : units_parse(text, length, mark, value);
}
