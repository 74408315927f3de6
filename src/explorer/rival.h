/* The test against which the selected one is explained. */
#ifndef RETECS_EXPLORER_RIVAL_H
#define RETECS_EXPLORER_RIVAL_H

#include "explorer/model.h"

typedef struct {
    size_t row;       /* NO_ROW: the cycle's average test */
    const char *role; /* such as "the last above the cut-off" */
} rival;

/* The user's choice where this cycle has it, else the selected test's counterpart at the cut-off. */
rival rival_of(const explorer_model *model);
/* Turns from the average test to a rival, or back. */
void rival_toggle(explorer_model *model);
/* Makes the selected test the rival, or releases it if it is. */
void rival_choose(explorer_model *model);

#endif
