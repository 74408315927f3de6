/* Part of the Agent view: the editor of a policy formula, with the order that it would give. */
#ifndef RETECS_TUI_VIEWS_AGENT_POLICY_H
#define RETECS_TUI_VIEWS_AGENT_POLICY_H

#include "explorer/model.h"
#include "tui/editor.h"
#include "tui/view.h"

typedef struct {
    retecs_settings settings; /* the shown run's, with the formula agent and this policy */
    bool valid;
    retecs_error problem;
    double *priorities; /* NULL where the policy needs a column that the shown run lacks */
    uint32_t *order;
} policy_preview;

void policy_preview_free(policy_preview *self);

typedef struct {
    bool editing;
    char text[MAX_FORMULA];
    policy_preview preview;
    recall_list earlier;
} policy_lab;

/* Shows the view with the editor open. */
handler edit_policy;
void draw_policy_lab(const policy_lab *lab, const explorer_model *model, rect area);

#endif
