/* The terminal: taking it, waiting on it, and giving it back intact. */
#ifndef RETECS_TUI_TERMINAL_H
#define RETECS_TUI_TERMINAL_H

#include "base/system.h"
#include "tui/keys.h"

/* Clicks, in the SGR encoding where the terminal has it, and bracketed paste. */
#define MOUSE_ON "\033[?1000h\033[?1006h"
#define PASTE_ON "\033[?2004h"

typedef struct {
    bool headless; /* draw for a screenshot, with no terminal */
    int width, height;
    bool ascii;
} terminal_options;

/* A note for the user, if there is one, goes into `note`. */
bool terminal_open(const terminal_options *options, char *note, size_t note_size,
                   retecs_error *error);
/* If a signal ended the session, this raises it again once the terminal is restored. */
void terminal_close(void);
/* 0 if there are none, or NO_COLOR is set. */
int terminal_colours(void);
void terminal_show(void);
void terminal_repaint(void);

typedef enum { WAIT_EVENT, WAIT_TIMEOUT, WAIT_CLOSED } wait_result;

/* Sleeps until there is an event, for at most `seconds`; a negative time is no limit. */
wait_result terminal_wait(double seconds, event *next);

#endif
