/* Part of the Compare view: the runs' means, their curves with bands over seeds, and their
 * differences in blocks of cycles. */
#ifndef RETECS_TUI_VIEWS_COMPARE_SCORES_H
#define RETECS_TUI_VIEWS_COMPARE_SCORES_H

#include "explorer/model.h"
#include "tui/canvas.h"

/* A run that is alone is compared with its baselines, once it has them. */
bool compares_with_baselines(const explorer_model *model);

/* Returns the lines that the list of runs takes, at this width of its inside. */
int run_list_height(const explorer_model *model, int width);
void draw_run_list(const explorer_model *model, rect area);
void draw_run_curves(const explorer_model *model, rect area);
void draw_block_differences(const explorer_model *model, rect area);

#endif
