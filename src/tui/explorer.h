/* The explorer, from opening to closing. */
#ifndef RETECS_TUI_EXPLORER_H
#define RETECS_TUI_EXPLORER_H

#include "explorer/document.h"
#include "tui/lesson.h"
#include "tui/terminal.h"
#include "tui/theme.h"

typedef struct {
    const char *view; /* a name, in place of the workspace's; may be NULL */
    bool cycle_given; /* the starting cycle is not the workspace's own */
    const theme *look;
    const char *keys;       /* may be NULL */
    const char *screenshot; /* with this the terminal is headless */
    terminal_options terminal;
    const lesson *taught; /* may be NULL */
    const char *record;   /* the path of a lesson to record; may be NULL */
} explorer_options;

/* It takes over the document. */
bool explore(document *opened, const explorer_options *options, retecs_error *error);

#endif
