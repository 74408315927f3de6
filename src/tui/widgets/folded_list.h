/* What the lists of a cycle's tests share: which lines are in sight, and how a fold looks. */
#ifndef RETECS_TUI_WIDGETS_FOLDED_LIST_H
#define RETECS_TUI_WIDGETS_FOLDED_LIST_H

#include "explorer/folds.h"
#include "explorer/model.h"
#include "tui/canvas.h"

/* Whether lists are folded: the verdicts are known, and the user has not asked for flat lists. */
bool folds_apply(const explorer_model *model);
/* The lines of a list that fill `height`. It is folded if folds apply, and else scrolled to the
 * selection. The caller frees the lines. */
list_lines lines_in_sight(const explorer_model *model, const listing *list, viewport *port,
                          int height);
/* As lines_in_sight, for the table's rows, folded around their failures. `new_rewards` is as for
 * interest_in_failures. */
list_lines table_lines_in_sight(const explorer_model *model, size_t cutoff,
                                const double *new_rewards, viewport *port, int height);
/* Says what became of `count` rows in a run, and then `remark`. A click opens the fold, at a
 * failure if it hides one. */
void draw_fold(const explorer_model *model, pen *at, const explorer_run *run, const uint32_t *rows,
               size_t count, const char *remark);
/* A note for a pane's edge on how many rows got no line. It is empty if all have one. */
short_text note_beyond(const list_lines *in_sight);

#endif
