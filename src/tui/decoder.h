/* Turns the bytes from a terminal into events, however reads divide them. It never waits itself.
   Curses cannot do this: it blocks on some mouse reports, and gives unknown sequences as Esc and
   plain keys. */
#ifndef RETECS_TUI_DECODER_H
#define RETECS_TUI_DECODER_H

#include "tui/keys.h"

typedef struct {
    unsigned char bytes[4096]; /* the reader appends to these; there is room whenever decoder_next
                                  finds no event */
    size_t size;
    enum { AMONG_KEYS, IN_STRING, IN_PASTE } state;
    char string[32];     /* the start of the control string being read */
    uint32_t background; /* as last reported: 0xRRGGBB */
} decoder;

/* False if the bytes so far hold no further event. */
bool decoder_next(decoder *self, event *next);
/* After decoder_next has found none: for how many seconds of silence the rest may still come.
 * Negative if none is due.
 */
double decoder_timeout(const decoder *self, double escape_delay);
/* The rest did not come. True if what there is makes an event: an Esc, or a paste. */
bool decoder_give_up(decoder *self, event *next);

#endif
