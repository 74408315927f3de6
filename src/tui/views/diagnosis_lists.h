/* The four lists of the Diagnosis view: findings, remedies, and the costliest cycles and tests. */
#ifndef RETECS_TUI_VIEWS_DIAGNOSIS_LISTS_H
#define RETECS_TUI_VIEWS_DIAGNOSIS_LISTS_H

#include "explorer/diagnosing.h"
#include "explorer/model.h"
#include "tui/canvas.h"
#include "tui/clicks.h"

enum { FINDINGS, REMEDIES, CYCLES, TESTS, LIST_COUNT };
enum { MOST_RANKED = 30 };

typedef struct {
    size_t list, item;
} list_cursor;

typedef struct {
    size_t counts[LIST_COUNT];
    finding_list findings;
    const remedy *remedies;
    loss_item cycles[MOST_RANKED], tests[MOST_RANKED];
} diagnosis_lists;

/* Fills the lists with what is known so far, and moves the cursor onto an item that is there. */
void diagnosis_lists_gather(diagnosis_lists *lists, const explorer_model *model,
                            list_cursor *cursor);
/* Returns an item of the list CYCLES or TESTS. */
const loss_item *diagnosis_loss_at(const diagnosis_lists *lists, list_cursor place);
/* Draws one of the lists in a pane. A click on an item calls `click` with a value that
 * diagnosis_clicked_item reads. */
void draw_diagnosis_list(const explorer_model *model, const diagnosis_lists *lists, size_t list,
                         list_cursor cursor, click_handler *click, rect area);
list_cursor diagnosis_clicked_item(size_t value);

#endif
