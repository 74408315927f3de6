/* The tests of this cycle: their states, priorities, verdicts and rewards, and the cut-off. */
#ifndef RETECS_TUI_WIDGETS_TEST_TABLE_H
#define RETECS_TUI_WIDGETS_TEST_TABLE_H

#include "explorer/model.h"
#include "tui/canvas.h"

/* At most this many lines hold no test: the title, the headings, the cut-off and a note. */
enum { TABLE_FRAME = 4 };

/* With `with_reason`, the table's last line says why the selected test got its priority. */
void draw_test_table(const explorer_model *model, viewport *list, rect area, bool with_reason);

#endif
