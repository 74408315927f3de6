/* What the screen shows, and what the keys do, while the explorer cannot go on. */
#ifndef RETECS_TUI_WAITING_H
#define RETECS_TUI_WAITING_H

#include "explorer/model.h"
#include "tui/terminal.h"

enum { MOST_TYPED_AHEAD = 256 };

typedef struct {
    bool live; /* there is a terminal to show progress on, and to take keys from */

    /* These keys came during the wait. The app gets them afterwards. */
    event typed[MOST_TYPED_AHEAD];
    size_t typed_count;

    double listened_at; /* when keys were last taken during a wait for an agent */
    bool covered;       /* the notice of a wait has replaced the screen */
} waiting;

/* Shows which file is being read. Reading cannot show its progress. */
void waiting_for_file(const waiting *self, const char *path);
/* Computes the model up to its starting cycle. Esc stops at the cycle reached; q does too, and is
 * kept for the app. */
bool waiting_for_model(waiting *self, explorer_model *model, retecs_error *error);
/* Shows that an agent is being waited for, and returns false if the user gives that up with Esc.
 * This is a wait_check, whose context is a `waiting`. */
bool waiting_for_agent(void *context, double seconds_waited);
/* Takes the oldest key that was typed during a wait. Returns false if there is none. */
bool waiting_take_key(waiting *self, event *next);

#endif
