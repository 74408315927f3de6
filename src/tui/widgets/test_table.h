/* The tests of this cycle: their states, priorities, verdicts and rewards, and the cut-off. */
#ifndef RETECS_TUI_WIDGETS_TEST_TABLE_H
#define RETECS_TUI_WIDGETS_TEST_TABLE_H

#include "explorer/model.h"
#include "tui/canvas.h"

enum {
    TABLE_FRAME = 4
}; /* the most lines that are no tests: the title, the headings, the cut-off and a note */

/* With `with_reason`, its last line says why the selected test got its priority. */
void draw_test_table(const explorer_model *model, viewport *list, rect area, bool with_reason);

#endif
