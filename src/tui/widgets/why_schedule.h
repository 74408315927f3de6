/* Sentences on what the schedule did with the selected test. */
#ifndef RETECS_TUI_WIDGETS_WHY_SCHEDULE_H
#define RETECS_TUI_WIDGETS_WHY_SCHEDULE_H

#include "base/number.h"
#include "explorer/model.h"

/* Whether the selected test is known by now to have failed without being run. */
bool selected_is_missed(const explorer_model *model);
/* Writes why the selected test was left out, and what it would have needed. */
void describe_omission(const explorer_model *model, char *text, size_t size);
/* Why the selected test was left out, in a few words. */
short_text omission_in_brief(const explorer_model *model);
/* Writes what order and time did to the selected test and to the row `other`. */
void describe_contest(const explorer_model *model, size_t other, char *text, size_t size);

#endif
