/* The explorer, from opening to closing. */
#ifndef RETECS_TUI_SESSION_H
#define RETECS_TUI_SESSION_H

#include "explorer/workspace/document.h"
#include "tui/app.h"
#include "tui/lesson.h"
#include "tui/terminal.h"
#include "tui/theme.h"

typedef struct {
    const char *view; /* a name, in place of the workspace's; may be NULL */
    bool welcomes;    /* nothing was asked for, so the first screen says what this is */
    bool cycle_given; /* the starting cycle is not the workspace's own */
    const theme *look;
    const char *keys;       /* may be NULL */
    const char *screenshot; /* with this the terminal is headless */
    terminal_options terminal;
    const lesson *taught; /* may be NULL */
    const char *record;   /* the path of a lesson to record; may be NULL */
} explorer_options;

/* A host drives a session: it shows it, waits as it likes, and then brings an event or a tick. */
typedef struct session session;

/* It takes over the document, and plays the options' keys. */
session *session_open(document *opened, const explorer_options *options, retecs_error *error);
/* Draws what has changed. Returns the seconds until it wants a tick; negative if only an event can
 * change anything. */
double session_show(session *self);
void session_event(session *self, event happened);
/* As if typed after `:`, whatever dialog is open. */
void session_command(session *self, const char *text);
const app *session_app(const session *self);
/* Plays on, or does a few milliseconds of work. */
void session_tick(session *self);
bool session_is_over(const session *self);
void session_close(session *self, bool ok);

/* A whole session, with the terminal as its host; or its screenshot. */
bool explore(document *opened, const explorer_options *options, retecs_error *error);

#endif
