/* The reward lab: the formula, its editor, and this cycle's rewards beside those that the edit
 * would give. */
#ifndef RETECS_TUI_VIEWS_REWARD_H
#define RETECS_TUI_VIEWS_REWARD_H

#include "tui/view.h"

/* Shows the Reward view with its editor open. */
handler edit_reward;

#endif
