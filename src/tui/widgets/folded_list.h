/* What the lists of a cycle's tests share: which lines are in sight, and how a fold looks. */
#ifndef RETECS_TUI_WIDGETS_FOLDED_LIST_H
#define RETECS_TUI_WIDGETS_FOLDED_LIST_H

#include "explorer/folds.h"
#include "explorer/model.h"
#include "tui/canvas.h"

/* Verdicts are known, and the user has not asked for the flat list. */
bool folds_apply(const explorer_model *model);
/* Folded if that applies, else scrolled to the selection. */
list_lines lines_in_sight(const explorer_model *model, const listing *list, viewport *port,
                          int height);
/* The same for the table's rows, around their failures. `new_rewards` is as for
 * interest_in_failures. */
list_lines table_lines_in_sight(const explorer_model *model, size_t cutoff,
                                const double *new_rewards, viewport *port, int height);
/* Says what became of `count` rows in a run, and then `remark`. A click opens it, at a failure if
 * it hides one. */
void draw_fold(const explorer_model *model, pen *at, const explorer_run *run, const uint32_t *rows,
               size_t count, const char *remark);
/* For a frame's edge: the rows that have no line, if any. */
short_text note_beyond(const list_lines *in_sight);

#endif
