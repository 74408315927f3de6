/* Sentences on what the schedule did with the selected test. */
#ifndef RETECS_TUI_WIDGETS_WHY_WORDS_H
#define RETECS_TUI_WIDGETS_WHY_WORDS_H

#include "base/number.h"
#include "explorer/model.h"

bool selected_is_missed(const explorer_model *model);
/* Why it was left out, and what it would have needed. */
void describe_omission(const explorer_model *model, char *text, size_t size);
/* The same in a few words. */
short_text omission_in_brief(const explorer_model *model);
/* What order and time did to it and to another row. */
void describe_contest(const explorer_model *model, size_t other, char *text, size_t size);

#endif
