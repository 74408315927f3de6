/* What the screen shows, and what the keys do, while the explorer cannot go on. */
#ifndef RETECS_TUI_WAITING_H
#define RETECS_TUI_WAITING_H

#include "explorer/model.h"
#include "tui/terminal.h"

enum { MOST_TYPED_AHEAD = 256 };

typedef struct {
    bool live; /* there is a terminal to show progress on, and to take keys from */
    /* Keys that came during the wait, for the app. */
    event typed[MOST_TYPED_AHEAD];
    size_t typed_count;
    double listened;
    bool covered; /* the notice of a wait has replaced the screen */
} waiting;

/* Says what is being read, since that cannot show progress. */
void waiting_for_file(const waiting *self, const char *path);
/* Computes the model up to its starting cycle. Esc stops at the cycle reached; q does too, and is
 * kept for the app. */
bool waiting_for_model(waiting *self, explorer_model *model, retecs_error *error);
/* A wait_check on a `waiting`: says that an agent is being waited for, and lets Esc give that up.
 */
bool waiting_for_agent(void *context, double seconds_waited);
/* The oldest key that was typed meanwhile; false if there is none. */
bool waiting_take_key(waiting *self, event *next);

#endif
