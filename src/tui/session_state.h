/* What a session holds. Only session.c and the other session_ files use this. */
#ifndef RETECS_TUI_SESSION_STATE_H
#define RETECS_TUI_SESSION_STATE_H

#include "tui/app.h"
#include "tui/waiting.h"

typedef struct session session;

struct session {
    app *first;         /* it owns the later ones */
    app *shown;         /* it changes when a file is opened, or that is undone */
    recorder *recorder; /* NULL without --record */
    lesson *own_lesson; /* one that was started within the explorer, and that the session frees */

    bool has_terminal;
    waiting wait;
    wait_hook hook_before; /* it is put back when the session closes */

    bool stale;       /* the screen must be drawn */
    double drawn_at;  /* when the screen was last drawn */
    double played_at; /* when playing last took a step */
};

#endif
