/* Opening documents in a session, and going back and forth among them. Each has its own app. */
#ifndef RETECS_TUI_SESSION_DOCUMENTS_H
#define RETECS_TUI_SESSION_DOCUMENTS_H

#include "tui/session_state.h"

/* Makes an app whose model is not prepared yet. It takes over the document, even on failure. */
app *app_of_document(document *opened, const theme *colours, retecs_error *error);
/* Computes an app's model up to its starting cycle, and selects a test if its view needs one. */
bool session_prepare_app(session *self, app *prepared, retecs_error *error);

/* Shows an app that is open already. `lead` starts the message that names its data set. */
void session_switch_to(session *self, app *next, const char *lead);
/* Opens a history, a state folder or a workspace, or warns. If that would run a program, the user
 * is asked instead. The user is also asked before a program's saved state is loaded, unless the
 * file is `trusted`. */
void session_open_file(session *self, const char *path, bool trusted);
/* Opens the runs of the sweep's cell that the shown app has requested, or warns. */
void session_open_cell(session *self);

#endif
