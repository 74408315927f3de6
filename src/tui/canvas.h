/* Drawing text on the curses screen: clipped, measured in cells, and in ASCII where need be.
 *
 * Anything unprintable is spelled out, so users' text is safe in all of these functions. */
#ifndef RETECS_TUI_CANVAS_H
#define RETECS_TUI_CANVAS_H

#include "base/number.h"
#include "tui/ink.h"
#include "tui/rect.h"
#include "tui/viewport.h"

/* A pen is a place to write, relative to an area that clips what is written. */
typedef struct {
    rect area;
    int x, y;
} pen;

void canvas_set_ascii(bool ascii);
bool canvas_is_ascii(void);
/* Blanks the screen and returns its area. */
rect canvas_begin(void);
void canvas_blank(rect area);
/* Highlights the first place in the area's lines that reads as `text`. Returns false if there is
 * none. */
bool canvas_mark(const char *text, rect area);

static inline pen pen_in(rect area) {
    return (pen){.area = area};
}

static inline void next_line(pen *at) {
    at->x = 0;
    at->y++;
}

static inline int room_right(const pen *at) {
    return at->area.w - at->x;
}

static inline int room_below(const pen *at) {
    return at->area.h - at->y;
}

/* Returns a pen whose lines all start at this pen's column, and are `width` cells long. */
pen pen_indented(const pen *at, int width);

/* Counts the cells that a text takes. */
int text_width(const char *text);
/* Counts the cells that the text's first character takes. */
int glyph_width(const char *text);

/* These write at the pen, and move it past what they wrote. */
void put(pen *at, role style, const char *text);
void say(pen *at, role style, const char *format, ...) PRINTF_LIKE(3, 4);
void repeat(pen *at, role style, const char *glyph, int count);
/* These are `put` and `repeat` for a look that belongs to no role, such as a tint. */
void put_in(pen *at, look shown, const char *text);
void repeat_in(pen *at, look shown, const char *glyph, int count);

/* Writes a text in at most `width` cells. It is shortened in the middle, since names differ at
 * their ends. */
void put_short(pen *at, role style, int width, const char *text);
/* These shorten as put_short does, and align the text in exactly `width` cells. */
void put_left(pen *at, role style, int width, const char *text);
void put_right(pen *at, role style, int width, const char *text);

/* Writes a text with its lines broken between words, and leaves the pen at the start of the next
 * line. In an area of no height it only counts lines. */
void paragraph(pen *at, role style, const char *format, ...) PRINTF_LIKE(3, 4);
/* Counts the lines that a paragraph takes at this width. */
int paragraph_height(const char *text, int width);

#endif
