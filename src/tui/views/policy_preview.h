/* The priorities that a policy would give the shown cycle, while it is being typed. */
#ifndef RETECS_TUI_VIEWS_POLICY_PREVIEW_H
#define RETECS_TUI_VIEWS_POLICY_PREVIEW_H

#include "explorer/model.h"

typedef struct {
    retecs_settings settings; /* the shown run's, with the formula agent and this policy */
    bool valid;
    retecs_error problem;
    double *priorities; /* NULL where the policy needs a column that the shown run lacks */
    uint32_t *order;
} policy_preview;

/* Computes the preview. It may read the data again, for a column that the text names. */
void policy_preview_update(policy_preview *self, const explorer_model *model, const char *text);
void policy_preview_free(policy_preview *self);

#endif
