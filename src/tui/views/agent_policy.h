/* Part of the Agent view: the editor of a policy formula, with the order that it would give. */
#ifndef RETECS_TUI_VIEWS_AGENT_POLICY_H
#define RETECS_TUI_VIEWS_AGENT_POLICY_H

#include "explorer/model.h"
#include "tui/editor.h"
#include "tui/view.h"
#include "tui/views/policy_preview.h"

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
