/* Numbers to and from text, the same under every locale. */
#ifndef RETECS_BASE_NUMBER_H
#define RETECS_BASE_NUMBER_H

#include "base/base.h"

/* A short string. It is returned by value, to be used within the calling expression. */
typedef struct {
    char text[48];
} short_text;

/* Formats as printf does in the C locale, and cuts off what does not fit. */
short_text short_format(const char *format, ...) PRINTF_LIKE(1, 2);
/* Writes a count with its noun, such as "1 test" or "2 tests". */
short_text counted(size_t count, const char *noun);
/* Writes the shortest decimal that reads back as the same double. */
short_text number_text(double value);
/* Reads a finite decimal number such as -1.5e3. The text must hold nothing else. */
bool number_parse(const char *text, size_t length, double *value);
/* Reads a text that is all digits. */
bool unsigned_parse(const char *text, uint64_t *value);

typedef enum { POINT_MARK, COMMA_MARK } decimal_mark;

/* Reads a number that may have thousands separators in their proper places. */
bool grouped_parse(const char *text, size_t length, decimal_mark mark, double *value);
/* Reads a plain number, or a time such as `250ms`, `1h 30m` or `00:01:30`. Such a time is converted
 * to seconds, and sets `has_unit`. */
bool duration_parse(const char *text, size_t length, decimal_mark mark, double *value,
                    bool *has_unit);

#endif
