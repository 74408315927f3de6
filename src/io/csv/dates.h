/* Dates and times as people write them. */
#ifndef RETECS_IO_CSV_DATES_H
#define RETECS_IO_CSV_DATES_H

#include "base/base.h"

typedef enum { DAY_FIRST, MONTH_FIRST } date_order;

/* Reads a date, and the time if one follows, as seconds since 1970. A time without a zone counts as
 * UTC. `order` matters only for dates such as 01/02/2024. */
bool date_parse(const char *text, date_order order, double *seconds);
/* Whether the text is a date by either order. */
bool reads_as_date(const char *text);

#endif
