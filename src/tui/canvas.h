/* Drawing text on the curses screen: clipped, measured in cells, and in ASCII where need be. */
#ifndef RETECS_TUI_CANVAS_H
#define RETECS_TUI_CANVAS_H

#include "base/number.h"
#include "explorer/position.h"
#include "tui/ink.h"

typedef struct {
    int x, y, w, h;
} rect;

/* Each cuts a piece off `from` and returns it; a piece is never larger than what is there. */
rect cut_top(rect *from, int height);
rect cut_bottom(rect *from, int height);
rect cut_left(rect *from, int width);
rect cut_right(rect *from, int width);
rect centred(rect within, int width, int height);
bool rect_holds(rect area, int x, int y);

/* A place to write, relative to an area that clips it. */
typedef struct {
    rect area;
    int x, y;
} pen;

void canvas_set_ascii(bool ascii);
bool canvas_is_ascii(void);
/* Blanks the screen and returns it. */
rect canvas_begin(void);
void canvas_blank(rect area);
/* Highlights the first place in the area's lines that reads as `text`. False if there is none. */
bool canvas_mark(const char *text, rect area);

static inline pen pen_in(rect area) {
    return (pen){area, 0, 0};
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

/* Anything unprintable is spelled out, so users' text is safe in all of these. */
int text_width(const char *text);
/* Of the text's first character. */
int glyph_width(const char *text);
void put(pen *at, role style, const char *text);
void say(pen *at, role style, const char *format, ...) PRINTF_LIKE(3, 4);
void repeat(pen *at, role style, const char *glyph, int count);
/* The same two in a look that is no role's, such as a tint. */
void put_in(pen *at, look shown, const char *text);
void repeat_in(pen *at, look shown, const char *glyph, int count);
/* Text in at most `width` cells, shortened in the middle, since names differ at their ends. */
void put_short(pen *at, role style, int width, const char *text);
/* The same, padded to `width`. */
void put_left(pen *at, role style, int width, const char *text);
void put_right(pen *at, role style, int width, const char *text);
/* Breaks lines between words, and ends its last line. In an area of no height it only counts lines.
 */
void paragraph(pen *at, role style, const char *format, ...) PRINTF_LIKE(3, 4);
/* A pen whose lines all start at this one's column, and are `width` long. */
pen pen_indented(const pen *at, int width);

/* How many lines a paragraph takes at this width. */
int paragraph_height(const char *text, int width);

typedef struct {
    size_t top;
    size_t opened; /* as for fold_list */
    int height;    /* as last drawn */
    position drawn_at;
} viewport;

/* Scrolls `*top` just enough to show line `line` of `count` in `height` lines; NO_ROW only keeps it
 * in range. */
void scroll_to(size_t *top, size_t line, size_t count, int height);

#endif
