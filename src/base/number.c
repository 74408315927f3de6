#include "base/number.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/bytes.h"
#include "base/system.h"

enum {
    LONGEST_NUMBER = 96,
    EXACT_DIGITS = 15,      /* a double holds any decimal of this many digits */
    ROUND_TRIP_DIGITS = 17, /* this many digits identify any double */
    GROUP_DIGITS = 3,       /* between thousands separators */
    CLOCK_PARTS = 3
};

/* Switches this thread to the C locale, since a host program may have set a decimal comma. Returns
 * what leave_c_locale needs to switch back. */
static locale_t enter_c_locale(void) {
    const locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return c_locale ? uselocale(c_locale) : (locale_t)0;
}

static void leave_c_locale(locale_t previous) {
    if (!previous)
        return;
    const locale_t c_locale = uselocale(previous);
    freelocale(c_locale);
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
    const char *const plural = count == 1 ? "" : "s";
    return short_format("%zu %s%s", count, noun, plural);
}

static bool reads_back_as(const char *text, double value) {
    double parsed;
    if (!number_parse(text, strlen(text), &parsed))
        return false;
    return parsed == value;
}

short_text number_text(double value) {
    if (fabs(value) < 1e15 && value == floor(value))
        return short_format("%lld", (long long)value);

    for (int digits = EXACT_DIGITS; digits < ROUND_TRIP_DIGITS; digits++) {
        const short_text result = short_format("%.*g", digits, value);
        if (reads_back_as(result.text, value))
            return result;
    }
    return short_format("%.*g", ROUND_TRIP_DIGITS, value);
}

/* This is the fast way to read a number that has only digits and at most one decimal mark. Up to 15
 * digits and a power of ten are both exact in a double, so one division rounds correctly. */
static bool parse_short_decimal(const char *text, size_t length, char mark, double *value) {
    if (length == 0 || length > EXACT_DIGITS)
        return false;

    int64_t digits = 0;
    int64_t scale = 0; /* stays 0 until the mark is read */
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
    if (length == 0 || length >= sizeof copy)
        return false;
    memcpy(copy, text, length);
    copy[length] = '\0';
    if (strspn(copy, DECIMAL_DIGITS "+-.eE") != length)
        return false;

    char *end;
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
    return *end == '\0' && errno == 0;
}

/* A gap is a space or an apostrophe that may part thousands. Returns the length of the gap that the
 * text starts with, or 0 if it starts with none. */
static size_t gap_length(const char *text, size_t length) {
    static const char *const gaps[] = {
        " ",
        "'",
        "\xA0",         /* a no-break space in Windows-1252; the rest are UTF-8 */
        "\xC2\xA0",     /* a no-break space */
        "\xE2\x80\xAF", /* a narrow no-break space */
        "\xE2\x80\x89", /* a thin space */
        "\xE2\x80\x99", /* a curly apostrophe */
    };
    if (length == 0 || is_digit(*text))
        return 0;
    for (size_t i = 0; i < COUNT_OF(gaps); i++) {
        const size_t size = strlen(gaps[i]);
        if (size <= length && memcmp(text, gaps[i], size) == 0)
            return size;
    }
    return 0;
}

static char decimal_character(decimal_mark mark) {
    return mark == POINT_MARK ? '.' : ',';
}

static char thousands_character(decimal_mark mark) {
    return mark == POINT_MARK ? ',' : '.';
}

/* Copies a number into the form that number_parse reads: no separators, and a decimal point. */
typedef struct {
    const char *text;
    size_t length;
    size_t offset; /* of the next byte to read */
    decimal_mark mark;
    char *plain;
    size_t plain_length;
} number_copier;

static void copy_byte(number_copier *copier) {
    copier->plain[copier->plain_length++] = copier->text[copier->offset++];
}

/* Copies the digits that come next, and returns how many there were. */
static inline size_t copy_digits(number_copier *copier) {
    const size_t start = copier->offset;
    while (copier->offset < copier->length && is_digit(copier->text[copier->offset]))
        copy_byte(copier);
    return copier->offset - start;
}

/* Moves past a thousands separator. Returns false if none comes next. */
static inline bool skip_separator(number_copier *copier) {
    const char *const rest = copier->text + copier->offset;
    const size_t left = copier->length - copier->offset;
    if (left == 0)
        return false;
    const size_t size = *rest == thousands_character(copier->mark) ? 1 : gap_length(rest, left);
    copier->offset += size;
    return size > 0;
}

/* Copies the digits before the decimal mark. If they are in groups, the first group has one to
 * three digits and no leading zero, each of the others has three, and the number has no exponent.
 */
static bool copy_whole_part(number_copier *copier) {
    const char *const first_group = copier->text + copier->offset;
    const size_t first_digits = copy_digits(copier);
    if (!skip_separator(copier))
        return true;
    if (first_digits < 1 || first_digits > GROUP_DIGITS || *first_group == '0')
        return false;

    do {
        if (copy_digits(copier) != GROUP_DIGITS)
            return false;
    } while (skip_separator(copier));
    return !memchr(copier->text, 'e', copier->length) && !memchr(copier->text, 'E', copier->length);
}

/* Copies the fraction and the exponent. */
static bool copy_rest(number_copier *copier) {
    for (; copier->offset < copier->length; copier->offset++) {
        char byte = copier->text[copier->offset];
        if (byte == thousands_character(copier->mark))
            return false;
        if (byte == decimal_character(copier->mark))
            byte = '.';
        copier->plain[copier->plain_length++] = byte;
    }
    return true;
}

bool grouped_parse(const char *text, size_t length, decimal_mark mark, double *value) {
    if (parse_short_decimal(text, length, decimal_character(mark), value))
        return true;

    char plain[LONGEST_NUMBER];
    if (length == 0 || length >= sizeof plain)
        return false;
    number_copier copier = {.text = text, .length = length, .mark = mark, .plain = plain};
    if (text[0] == '-' || text[0] == '+')
        copy_byte(&copier);
    if (!copy_whole_part(&copier))
        return false;
    if (!copy_rest(&copier))
        return false;
    return number_parse(plain, copier.plain_length, value);
}

/* Reads [hours:]minutes:seconds. Only the seconds may have a fraction. */
static bool clock_parse(const char *text, size_t length, decimal_mark mark, double *value) {
    *value = 0;
    for (int part = 0; part < CLOCK_PARTS; part++) {
        const char *const colon = memchr(text, ':', length);
        const size_t size = colon ? (size_t)(colon - text) : length;
        const char decimal = (char)(colon ? '\0' : decimal_character(mark));

        double amount;
        if (!parse_short_decimal(text, size, decimal, &amount))
            return false;
        if (part > 0 && amount >= 60)
            return false;
        *value = *value * 60 + amount;
        if (!colon)
            return true;

        text += size + 1;
        length -= size + 1;
    }
    return false;
}

typedef struct {
    const char *names; /* separated by spaces */
    double multiplier, divisor;
} time_unit;

static const time_unit time_units[] = {
    {"ns", 1, 1e9},
    /* The micro sign and the Greek mu in UTF-8, and the micro sign in Windows-1252. */
    {"us \xC2\xB5s \xCE\xBCs \xB5s", 1, 1e6},
    {"ms msec millis milliseconds", 1, 1e3},
    {"s sec secs second seconds", 1, 1},
    {"m min mins minute minutes", 60, 1},
    {"h hr hrs hour hours", 3600, 1},
    {"d day days", 86400, 1},
};

static bool unit_is_called(const time_unit *unit, const char *word, size_t length) {
    const char *name = unit->names;
    while (*name) {
        const size_t size = strcspn(name, " ");
        if (size == length && strncasecmp(name, word, size) == 0)
            return true;
        name += size;
        name += strspn(name, " ");
    }
    return false;
}

static const time_unit *find_time_unit(const char *word, size_t length) {
    for (size_t i = 0; i < COUNT_OF(time_units); i++) {
        if (unit_is_called(&time_units[i], word, length))
            return &time_units[i];
    }
    return NULL;
}

static size_t end_of_amount(const char *text, size_t length, size_t start) {
    size_t end = start;
    while (end < length && (is_digit(text[end]) || text[end] == '.' || text[end] == ','))
        end++;
    return end;
}

static size_t end_of_word(const char *text, size_t length, size_t start) {
    size_t end = start;
    while (end < length && (is_ascii_letter(text[end]) || is_beyond_ascii(text[end])))
        end++;
    return end;
}

static size_t end_of_gap(const char *text, size_t length, size_t start) {
    return start + gap_length(text + start, length - start);
}

/* Reads a sum of amounts that each have a unit, such as "1h 30m", as seconds. */
static bool units_parse(const char *text, size_t length, decimal_mark mark, double *value) {
    *value = 0;
    size_t start = 0;
    while (start < length) {
        const size_t amount_end = end_of_amount(text, length, start);
        const size_t unit_start = end_of_gap(text, length, amount_end);
        const size_t unit_end = end_of_word(text, length, unit_start);

        double amount;
        if (!grouped_parse(text + start, amount_end - start, mark, &amount))
            return false;
        const time_unit *const unit = find_time_unit(text + unit_start, unit_end - unit_start);
        if (!unit)
            return false;

        *value += amount * unit->multiplier / unit->divisor;
        start = end_of_gap(text, length, unit_end);
    }
    return length > 0 && isfinite(*value);
}

bool duration_parse(const char *text, size_t length, decimal_mark mark, double *value,
                    bool *has_unit) {
    if (grouped_parse(text, length, mark, value)) {
        *has_unit = false;
        return true;
    }
    *has_unit = true;
    if (memchr(text, ':', length))
        return clock_parse(text, length, mark, value);
    return units_parse(text, length, mark, value);
}
