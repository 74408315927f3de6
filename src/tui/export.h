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

/* The choice is among the drawings in the focused pane or, without a focus, on the screen. A later
 * kind wins over an earlier one, and within a kind the largest drawing wins. */
typedef enum { EXPORT_DETAIL, EXPORT_MAP, EXPORT_CHART } export_kind;

/* Starts to collect offers. Call it before the screen is drawn for the first time. */
void export_begin(void);
/* Sets the job for the chosen drawing. Call it before the screen is drawn for the second time.
 * Returns false if nothing offered itself; the export is then over. */
bool export_choose(export_job *job);
void export_end(void);

bool export_is_under_way(void);
/* Offers a drawing. Returns the job if the drawing is to be written now, and NULL otherwise. */
export_job *export_offer(export_kind kind, rect area);

#endif
