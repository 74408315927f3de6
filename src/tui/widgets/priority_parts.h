/* The parts of the selected test's priority: what leads to it from another test's, or from the
 * average. */
#ifndef RETECS_TUI_WIDGETS_PRIORITY_PARTS_H
#define RETECS_TUI_WIDGETS_PRIORITY_PARTS_H

#include "explorer/model.h"
#include "tui/canvas.h"

/* A word for the way in which a row was explored, such as "noise". */
const char *exploration_name(const retecs_record *record, size_t row);
/* What exploration added to the policy's priority for a row. */
double exploration_amount(const retecs_record *record, size_t row);

/* Splits the selected row's priority, exploration included, into parts that lead to it from that of
 * row `other`, or from the average for NO_ROW. The largest comes first. False if there is nothing
 * to show. */
bool split_priority(const explorer_model *model, size_t other, retecs_explanation *parts);
/* Draws the base, and a bar for each part. The parts that do not fit in `lines` are summed, so that
 * those on the screen always add up. */
void draw_priority_parts(pen *at, const retecs_explanation *parts, const char *base_name,
                         int lines);

#endif
