/* Choosing the drawing on the screen that is to be written as a figure.
 *
 * The screen is drawn twice. The first time, each drawing offers itself. The second time, the
 * chosen one gets a job, and writes its files from the numbers that it has at hand. */
#ifndef RETECS_TUI_EXPORT_H
#define RETECS_TUI_EXPORT_H

#include "tui/canvas.h"

typedef struct {
    const char *path, *title;
    retecs_error *error;
    bool written;
} export_job;

/* Of the drawings in the focused pane, or on the screen, a later kind is chosen over an earlier;
 * then the largest. */
typedef enum { EXPORT_DETAIL, EXPORT_MAP, EXPORT_CHART } export_kind;

/* Before the first drawing. */
void export_begin(void);
/* Before the second. False if nothing offered itself; the export is then over. */
bool export_choose(export_job *job);
void export_end(void);

bool export_is_under_way(void);
/* NULL unless this drawing is to be written now. */
export_job *export_offer(export_kind kind, rect area);

#endif
