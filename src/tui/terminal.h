/* The terminal: taking it, waiting on it, and giving it back intact. */
#ifndef RETECS_TUI_TERMINAL_H
#define RETECS_TUI_TERMINAL_H

#include "base/system.h"
#include "tui/keys.h"

/* These ask the terminal to report clicks, in the SGR encoding where it has that, and to bracket
 * pastes. */
#define MOUSE_ON "\033[?1000h\033[?1006h"
#define PASTE_ON "\033[?2004h"

typedef struct {
    bool headless; /* draw for a screenshot, with no terminal */
    int width, height;
    bool ascii;
} terminal_options;

/* Takes over the terminal and starts curses. A note for the user, if there is one, goes into
 * `note`. */
bool terminal_open(const terminal_options *options, char *note, size_t note_size,
                   retecs_error *error);
/* Restores the terminal. If a signal ended the session, this then raises it again. */
void terminal_close(void);
/* Returns how many colours can be used: 0 if the terminal has none, or NO_COLOR is set. */
int terminal_colours(void);
/* Sends what has been drawn to the terminal. */
void terminal_show(void);
/* Makes the next terminal_show send the whole screen, not only what has changed. */
void terminal_repaint(void);

typedef enum { WAIT_EVENT, WAIT_TIMEOUT, WAIT_CLOSED } wait_result;

/* Sleeps until there is an event, for at most `seconds`; a negative time is no limit. */
wait_result terminal_wait(double seconds, event *next);

#endif
