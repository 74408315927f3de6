/* Turns the bytes from a terminal into events, however reads divide them. It never waits itself.
 * Curses cannot do this job: it blocks on some mouse reports, and gives unknown sequences as Esc
 * and plain keys. */
#ifndef RETECS_TUI_DECODER_H
#define RETECS_TUI_DECODER_H

#include "tui/keys.h"

typedef struct {
    /* The host appends what it reads to these. There is room for more whenever decoder_next finds
     * no event. */
    unsigned char bytes[4096];
    size_t size;
    enum { AMONG_KEYS, IN_STRING, IN_PASTE } state;
    char string[32];     /* the start of the control string being read */
    uint32_t background; /* as last reported: 0xRRGGBB */
} decoder;

/* Takes the next event from the bytes. Returns false if those so far hold no further event. */
bool decoder_next(decoder *self, event *next);
/* Returns for how many seconds of silence the rest of an unfinished event may still come, or a
 * negative number if nothing is unfinished. Call it after decoder_next has found no event. */
double decoder_timeout(const decoder *self, double escape_delay);
/* Stops waiting for the rest. Returns true if what has come makes an event by itself, which is an
 * Esc or a paste. */
bool decoder_give_up(decoder *self, event *next);

#endif
