/* Bringing an event to the shown app, and carrying out the request that it leaves. */
#ifndef RETECS_TUI_SESSION_EVENTS_H
#define RETECS_TUI_SESSION_EVENTS_H

#include "tui/session_state.h"

/* Handles one event, the user's or a lesson's. A request for a lesson or for one of its steps is
 * left standing, since those replace every app. */
void session_deliver(session *self, event happened);

#endif
