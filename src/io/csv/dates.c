#include "io/csv/dates.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

typedef struct {
    int value, digits; /* a month's name has no digits */
} date_part;

static date_part read_digits(const char **at, int most) {
    date_part part = {0};
    for (; isdigit((unsigned char)**at) && part.digits < most; ++*at, part.digits++)
        part.value = part.value * 10 + (**at - '0');
    return part;
}

/* The place, from 1, of the name that starts here among three-letter `names`; 0 if none does. */
static int read_name(const char **at, const char *names) {
    for (int index = 0; names[0]; index++, names += 3) {
        if (strncasecmp(*at, names, 3) != 0)
            continue;
        while (isalpha((unsigned char)**at))
            ++*at;
        return index + 1;
    }
    return 0;
}

static bool read_word(const char **at, const char *word) {
    const bool found = (**at | 0x20) == (*word | 0x20) && strncasecmp(*at, word, strlen(word)) == 0;
    if (found)
        *at += strlen(word);
    return found;
}

static void skip_spaces(const char **at) {
    while (read_word(at, " ") || read_word(at, "\xE2\x80\xAF") || read_word(at, "\xC2\xA0"))
        continue;
}

static bool days_since_1970(int year, int month, int day, double *days) {
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (year < 1 || month < 1 || month > 12 || day < 1 ||
        day > lengths[month - 1] + (month == 2 && leap))
        return false;
    const int past = year - 1;
    int count =
        past * 365 + past / 4 - past / 100 + past / 400 + day - 1 + (month > 2 && leap) - 719162;
    for (int earlier = 0; earlier < month - 1; earlier++)
        count += lengths[earlier];
    *days = count;
    return true;
}

static bool read_day(const char **at, date_order order, double *days) {
    if (isalpha((unsigned char)**at) && read_name(at, "montuewedthufrisatsun"))
        *at += strspn(*at, ", ");
    if (strspn(*at, "0123456789") >= 8) {
        const date_part year = read_digits(at, 4);
        const date_part month = read_digits(at, 2);
        const date_part day = read_digits(at, 2);
        return year.value >= 1970 && year.value < 2100 &&
               days_since_1970(year.value, month.value, day.value, days);
    }
    date_part part[3];
    char mark = 0;
    for (int i = 0; i < 3; i++) {
        const size_t gap = i ? strspn(*at, "-/., ") : 0;
        if (i && (gap == 0 || gap > 2))
            return false;
        if (i == 1)
            mark = **at;
        *at += gap;
        part[i] = read_digits(at, 4);
        if (!part[i].digits)
            part[i].value = read_name(at, "janfebmaraprmayjunjulaugsepoctnovdec");
        if (!part[i].digits && (!part[i].value || i == 2))
            return false;
    }
    if (part[0].digits == 4)
        return days_since_1970(part[0].value, part[1].value, part[2].value, days);
    const bool named = !part[0].digits || !part[1].digits;
    /* 16-01-12 could start with its year, and 1.2.10 is a version. */
    const bool short_year =
        part[2].digits == 2 &&
        (named || mark == '/' || (mark == '.' && part[0].digits + part[1].digits == 4));
    if (part[2].digits != 4 && !short_year)
        return false;
    const int year = part[2].value + (!short_year ? 0 : part[2].value < 70 ? 2000 : 1900);
    const bool month_first = named ? !part[0].digits : mark != '.' && order == MONTH_FIRST;
    return days_since_1970(year, part[!month_first].value, part[month_first].value, days);
}

static bool read_clock(const char **at, double *seconds) {
    date_part hour = read_digits(at, 2);
    date_part second = {0};
    const bool colons = read_word(at, ":");
    const date_part minute = read_digits(at, 2);
    if (!colons || read_word(at, ":"))
        second = read_digits(at, 2);
    *seconds = 0;
    if (second.digits && (read_word(at, ".") || read_word(at, ","))) {
        double scale = 1;
        double digits = 0;
        for (; isdigit((unsigned char)**at) && scale < 1e15; ++*at) {
            digits = digits * 10 + (**at - '0');
            scale *= 10;
        }
        *seconds = digits / scale;
    }
    skip_spaces(at);
    const bool morning = read_word(at, "am");
    const bool evening = !morning && read_word(at, "pm");
    if ((morning || evening) && hour.value > 12)
        return false;
    if (morning || evening)
        hour.value = hour.value % 12 + (evening ? 12 : 0);
    *seconds += hour.value * 3600 + minute.value * 60 + second.value;
    return hour.digits && minute.digits && hour.value <= 24 && minute.value < 60 &&
           second.value <= 60;
}

static bool read_zone(const char **at, double *offset) {
    skip_spaces(at);
    if (!read_word(at, "z") && !read_word(at, "utc"))
        read_word(at, "gmt");
    const int sign = read_word(at, "+") ? 1 : read_word(at, "-") ? -1 : 0;
    if (!sign)
        return true;
    const date_part hours = read_digits(at, 2);
    read_word(at, ":");
    const date_part minutes = read_digits(at, 2);
    *offset = sign * (hours.value * 3600 + minutes.value * 60);
    return hours.digits && hours.value <= 14 && minutes.value < 60;
}

bool date_parse(const char *text, date_order order, double *seconds) {
    double days;
    double clock = 0;
    double offset = 0;
    text += strspn(text, " ");
    if (!read_day(&text, order, &days))
        return false;
    text += strspn(text, "T ,_");
    if (*text && !(read_clock(&text, &clock) && read_zone(&text, &offset)))
        return false;
    *seconds = days * 86400 - offset + clock;
    return !text[strspn(text, " ")];
}
