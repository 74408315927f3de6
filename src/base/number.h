/* Numbers to and from text, the same under every locale. */
#ifndef RETECS_BASE_NUMBER_H
#define RETECS_BASE_NUMBER_H

#include "base/base.h"

/* A short string returned by value, to be used within the calling expression. */
typedef struct {
    char text[48];
} short_text;

short_text short_format(const char *format, ...) PRINTF_LIKE(1, 2);
/* Such as "1 test" or "2 tests". */
short_text counted(size_t count, const char *noun);
/* The shortest decimal that reads back as the same double. */
short_text number_text(double value);
/* A finite decimal number such as -1.5e3, and nothing else. */
bool number_parse(const char *text, size_t length, double *value);
bool unsigned_parse(const char *text, uint64_t *value);

typedef enum { POINT_MARK, COMMA_MARK } decimal_mark;

/* A number that may have thousands separators in their proper places. */
bool grouped_parse(const char *text, size_t length, decimal_mark mark, double *value);
/* A plain number, or seconds from `250ms`, `1h 30m` or `00:01:30`; `has_unit` tells which. */
bool duration_parse(const char *text, size_t length, decimal_mark mark, double *value,
                    bool *has_unit);

#endif
