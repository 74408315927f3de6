/* A test's name in the room that there is, keeping what tells it from the history's other tests. */
#ifndef RETECS_TUI_WIDGETS_TEST_NAMES_H
#define RETECS_TUI_WIDGETS_TEST_NAMES_H

#include "base/abridge.h"
#include "explorer/model.h"
#include "tui/canvas.h"

/* The name in at most `width` cells, for a title or a sentence. */
abridged test_name_in(const explorer_model *model, uint32_t test, int width);
abridged row_name_in(const explorer_model *model, size_t row, int width);
/* Writes the name padded to `width`, for a column. */
void put_test_name(pen *at, role style, int width, const explorer_model *model, uint32_t test);
void put_row_name(pen *at, role style, int width, const explorer_model *model, size_t row);
/* The width at which a column shows the history's longest name whole. */
int widest_test_name(const explorer_model *model);

#endif
