/* From a document to an app that is ready to draw, with progress on the way; and waits for agents. */
#ifndef RETECS_TUI_OPENING_H
#define RETECS_TUI_OPENING_H

#include "tui/app.h"

enum { MOST_TYPED_AHEAD = 256 };

typedef struct {
    bool live; /* there is a terminal to show progress on, and to take keys from */
    /* Keys that came during the wait, for the app. */
    event typed[MOST_TYPED_AHEAD];
    size_t typed_count;
    double listened;
    bool covered; /* the notice of a wait has replaced the screen */
} opening;

/* Says what is being read, since that cannot show progress. */
void opening_announce(const opening *self, const char *path);
/* A patience_check on an opening: says that an agent is being waited for, and lets Esc give that up. */
bool opening_is_patient(void *context, double seconds_waited);
/* Computes the model up to its starting cycle. Esc stops at the cycle reached; q does too, and is kept for the app. */
bool opening_wait(opening *self, explorer_model *model, retecs_error *error);

#endif
