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
    const char *keys;       /* a script to play first; may be NULL */
    const char *screenshot; /* a path, with which the terminal is headless; may be NULL */
    terminal_options terminal;
    const lesson *taught; /* may be NULL */
    const char *record;   /* the path of a lesson to record; may be NULL */
} explorer_options;

/* A host drives a session: it shows it, waits as it likes, and then brings an event or a tick. */
typedef struct session session;

/* Opens the terminal, shows the document and plays the options' keys. It takes over the document,
 * even on failure. */
session *session_open(document *opened, const explorer_options *options, retecs_error *error);
/* Draws what has changed. Returns the seconds until the session wants a tick, or a negative number
 * if only an event can change anything. */
double session_show(session *self);
void session_event(session *self, event happened);
/* Runs a command as if it were typed after `:`. Any open dialog is closed first. */
void session_command(session *self, const char *text);
const app *session_app(const session *self);
/* Plays on, or does a few milliseconds of work. */
void session_tick(session *self);
bool session_is_over(const session *self);
/* Restores the terminal and frees the session. Unless `ok`, what agents have printed goes to
 * standard error. */
void session_close(session *self, bool ok);

/* Runs a whole session with the terminal as its host. If the options ask for a screenshot, it
 * writes that instead of waiting for keys. */
bool explore(document *opened, const explorer_options *options, retecs_error *error);

#endif
