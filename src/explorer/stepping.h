/* Stepping as in a debugger: going to the next row that meets a condition, and showing only such
 * rows. */
#ifndef RETECS_EXPLORER_STEPPING_H
#define RETECS_EXPLORER_STEPPING_H

#include "explorer/model.h"

/* Starts looking for a row that meets a condition, in later cycles for a positive direction and
 * else in earlier ones. An empty text repeats the last condition. */
bool stepping_start(explorer_model *model, const char *text, int direction, retecs_error *error);
/* Looks at one more cycle. Once the scan has ended, it goes to the row found, or says that there is
 * none. */
void stepping_advance(explorer_model *model);
/* Shows only the rows that meet a condition. An empty text shows all rows again. */
bool stepping_filter(explorer_model *model, const char *text, retecs_error *error);

#endif
