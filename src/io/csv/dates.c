#include "io/csv/dates.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "io/csv/table.h"

#define WEEKDAY_NAMES "montuewedthufrisatsun"
#define MONTH_NAMES "janfebmaraprmayjunjulaugsepoctnovdec"
#define NARROW_NO_BREAK_SPACE "\xE2\x80\xAF"

enum { NAME_LETTERS = 3, FEBRUARY = 2, DAYS_FROM_YEAR_1_TO_1970 = 719162 };
enum { SECONDS_A_MINUTE = 60, SECONDS_AN_HOUR = 3600, SECONDS_A_DAY = 86400 };

typedef struct {
    int value;
    int digits; /* 0 for a month's name, and for a part that is missing */
} date_part;

/* Like every read_ function here, this moves `*next` past the text that it has read. */
static date_part read_digits(const char **next, int most_digits) {
    date_part part = {0};
    while (isdigit((unsigned char)**next) && part.digits < most_digits) {
        part.value = part.value * 10 + (**next - '0');
        part.digits++;
        (*next)++;
    }
    return part;
}

/* Reads a word that starts with one of `names`, which have three letters each. Returns that name's
 * place, counting from 1, or 0 if there is no such word. */
static int read_name(const char **next, const char *names) {
    for (int place = 1; names[0]; place++) {
        if (strncasecmp(*next, names, NAME_LETTERS) == 0) {
            while (isalpha((unsigned char)**next))
                (*next)++;
            return place;
        }
        names += NAME_LETTERS;
    }
    return 0;
}

/* Reads this word, in either case, if it comes next. */
static bool read_word(const char **next, const char *word) {
    /* Most tries fail at the first character, so that is compared without a call. */
    enum { CASE_BIT = 'a' - 'A' };
    if ((**next | CASE_BIT) != (*word | CASE_BIT))
        return false;
    if (strncasecmp(*next, word, strlen(word)) != 0)
        return false;
    *next += strlen(word);
    return true;
}

static void skip_spaces(const char **next) {
    while (read_word(next, " ") || read_word(next, NARROW_NO_BREAK_SPACE) ||
           read_word(next, NO_BREAK_SPACE))
        continue;
}

static int days_in_month(int year, int month) {
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    const bool is_leap_year = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return month == FEBRUARY && is_leap_year ? 29 : lengths[month - 1];
}

/* Returns false if the calendar has no such day. */
static bool days_since_1970(int year, int month, int day, double *days) {
    if (year < 1 || month < 1 || month > 12)
        return false;
    if (day < 1 || day > days_in_month(year, month))
        return false;

    const int past_years = year - 1;
    const int leap_days = past_years / 4 - past_years / 100 + past_years / 400;
    int since_year_1 = past_years * 365 + leap_days + day - 1;
    for (int earlier = 1; earlier < month; earlier++)
        since_year_1 += days_in_month(year, earlier);
    *days = since_year_1 - DAYS_FROM_YEAR_1_TO_1970;
    return true;
}

/* Reads a day such as 20240131. With an unlikely year, the digits are taken for something else. */
static bool read_compact_day(const char **next, double *days) {
    const date_part year = read_digits(next, 4);
    const date_part month = read_digits(next, 2);
    const date_part day = read_digits(next, 2);
    if (year.value < 1970 || year.value >= 2100)
        return false;
    return days_since_1970(year.value, month.value, day.value, days);
}

/* A day in three parts, such as 31/01/24 or Jan 31, 2024, in the order in which they stand. */
typedef struct {
    date_part first, second, third;
    char mark; /* the character after the first part */
} written_day;

/* Reads the one or two marks between the parts of a day. */
static bool read_gap(const char **next) {
    const size_t gap = strspn(*next, "-/., ");
    if (gap == 0 || gap > 2)
        return false;
    *next += gap;
    return true;
}

static bool read_number_or_month(const char **next, date_part *part) {
    *part = read_digits(next, 4);
    if (part->digits)
        return true;
    part->value = read_name(next, MONTH_NAMES);
    return part->value != 0;
}

static bool read_written_day(const char **next, written_day *day) {
    if (!read_number_or_month(next, &day->first))
        return false;
    day->mark = **next;
    if (!read_gap(next) || !read_number_or_month(next, &day->second) || !read_gap(next))
        return false;
    day->third = read_digits(next, 4);
    return day->third.digits > 0;
}

static bool names_month(const written_day *day) {
    return !day->first.digits || !day->second.digits;
}

/* Whether a last part of two digits is surely the year. It need not be: 16-01-12 could start with
 * its year, and 1.2.10 is a version. */
static bool allows_short_year(const written_day *day) {
    if (names_month(day) || day->mark == '/')
        return true;
    return day->mark == '.' && day->first.digits + day->second.digits == 4;
}

static bool month_is_first(const written_day *day, date_order order) {
    if (names_month(day))
        return !day->first.digits;
    /* Where dots are the custom, the day always comes first. */
    return day->mark != '.' && order == MONTH_FIRST;
}

static bool interpret_day(const written_day *day, date_order order, double *days) {
    if (day->first.digits == 4)
        return days_since_1970(day->first.value, day->second.value, day->third.value, days);

    int year = day->third.value;
    if (day->third.digits == 2 && allows_short_year(day)) {
        year += year < 70 ? 2000 : 1900;
    } else if (day->third.digits != 4) {
        return false;
    }

    if (month_is_first(day, order))
        return days_since_1970(year, day->first.value, day->second.value, days);
    return days_since_1970(year, day->second.value, day->first.value, days);
}

static bool read_day(const char **next, date_order order, double *days) {
    if (isalpha((unsigned char)**next) && read_name(next, WEEKDAY_NAMES))
        *next += strspn(*next, ", ");
    if (strspn(*next, "0123456789") >= strlen("20240131"))
        return read_compact_day(next, days);

    written_day day;
    return read_written_day(next, &day) && interpret_day(&day, order, days);
}

/* Reads a decimal mark and up to 15 digits. Returns 0 if no mark comes next. */
static double read_fraction(const char **next) {
    if (!read_word(next, ".") && !read_word(next, ","))
        return 0;
    double scale = 1;
    double digits = 0;
    while (isdigit((unsigned char)**next) && scale < 1e15) {
        digits = digits * 10 + (**next - '0');
        scale *= 10;
        (*next)++;
    }
    return digits / scale;
}

/* Reads "am" or "pm", if either comes next, and turns the hour into one of 24. */
static bool read_half_of_day(const char **next, int *hour) {
    skip_spaces(next);
    int first_hour;
    if (read_word(next, "am")) {
        first_hour = 0;
    } else if (read_word(next, "pm")) {
        first_hour = 12;
    } else {
        return true;
    }

    if (*hour > 12)
        return false;
    *hour = first_hour + *hour % 12;
    return true;
}

/* Reads a time such as 12:30, 12:30:05.25 pm or 123005. */
static bool read_clock(const char **next, double *seconds) {
    date_part hour = read_digits(next, 2);
    const bool has_colons = read_word(next, ":");
    const date_part minute = read_digits(next, 2);
    date_part second = {0};
    if (!has_colons || read_word(next, ":"))
        second = read_digits(next, 2);
    const double fraction = second.digits ? read_fraction(next) : 0;
    if (!read_half_of_day(next, &hour.value))
        return false;

    if (!hour.digits || !minute.digits)
        return false;
    /* 24:00 ends a day, and the 60th second is a leap second. */
    if (hour.value > 24 || minute.value >= 60 || second.value > 60)
        return false;
    const int whole = hour.value * SECONDS_AN_HOUR + minute.value * SECONDS_A_MINUTE + second.value;
    *seconds = fraction + whole;
    return true;
}

/* Reads a zone such as Z, +0100 or UTC-5, if one comes next. `offset` is in seconds, and is left
 * alone if the zone states none. */
static bool read_zone(const char **next, double *offset) {
    skip_spaces(next);
    if (!read_word(next, "z") && !read_word(next, "utc"))
        read_word(next, "gmt");

    int sign;
    if (read_word(next, "+")) {
        sign = 1;
    } else if (read_word(next, "-")) {
        sign = -1;
    } else {
        return true;
    }

    const date_part hours = read_digits(next, 2);
    read_word(next, ":");
    const date_part minutes = read_digits(next, 2);
    *offset = sign * (hours.value * SECONDS_AN_HOUR + minutes.value * SECONDS_A_MINUTE);
    return hours.digits && hours.value <= 14 && minutes.value < 60;
}

bool date_parse(const char *text, date_order order, double *seconds) {
    double days;
    text += strspn(text, " ");
    if (!read_day(&text, order, &days))
        return false;

    double clock = 0;
    double offset = 0;
    text += strspn(text, "T ,_");
    if (*text) {
        if (!read_clock(&text, &clock) || !read_zone(&text, &offset))
            return false;
    }

    *seconds = days * SECONDS_A_DAY - offset + clock;
    text += strspn(text, " ");
    return *text == '\0';
}

bool reads_as_date(const char *text) {
    double seconds;
    return date_parse(text, DAY_FIRST, &seconds) || date_parse(text, MONTH_FIRST, &seconds);
}
