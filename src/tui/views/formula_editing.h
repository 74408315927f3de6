/* What the editors of a reward and of a policy share. Each takes a formula, or @ and the name of a
 * file that holds one. */
#ifndef RETECS_TUI_VIEWS_FORMULA_EDITING_H
#define RETECS_TUI_VIEWS_FORMULA_EDITING_H

#include "tui/app.h"

typedef struct {
    char text[MAX_FORMULA + 1];
} editor_text;

/* Returns what an editor opens with: @ and the file if there is one, or else the formula. */
editor_text file_or_formula(const char *file, const char *written_out);
/* Refuses all but an ordinary file. A path that is only half typed may name a pipe or a device,
 * which must not be read. */
bool check_typed_path(const char *path, retecs_error *problem);
/* Puts the open prompt's cursor where the problem lies in `text`, or else at the end. */
void put_cursor_at_problem(app *self, const char *text, const retecs_error *problem);
/* Shows the view, in this phase or a later one. */
void show_view_from_phase(app *self, const view *wanted, size_t phase);

#endif
