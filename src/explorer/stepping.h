/* A debugger's stepping: going to the next row that meets a condition, and showing only such rows.
 */
#ifndef RETECS_EXPLORER_STEPPING_H
#define RETECS_EXPLORER_STEPPING_H

#include "explorer/model.h"

/* Starts looking, later for a positive direction and else earlier. An empty text repeats the last
 * condition. */
bool stepping_start(explorer_model *model, const char *text, int direction, retecs_error *error);
/* Looks at one more cycle; and once it has ended, goes there or says that there is none. */
void stepping_advance(explorer_model *model);
/* An empty text shows all rows again. */
bool stepping_filter(explorer_model *model, const char *text, retecs_error *error);

#endif
