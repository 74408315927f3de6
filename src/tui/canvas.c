#include "tui/canvas.h"

#include <curses.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "io/text/text.h"

/* Curses has one screen, so its manner of drawing is kept here too. */
static struct { bool ascii; } canvas;

rect cut_top(rect *from, int height) {
    const rect piece = {from->x, from->y, from->w, CLAMP(height, 0, from->h)};
    from->y += piece.h;
    from->h -= piece.h;
    return piece;
}

rect cut_bottom(rect *from, int height) {
    height = CLAMP(height, 0, from->h);
    from->h -= height;
    return (rect){from->x, from->y + from->h, from->w, height};
}

rect cut_left(rect *from, int width) {
    const rect piece = {from->x, from->y, CLAMP(width, 0, from->w), from->h};
    from->x += piece.w;
    from->w -= piece.w;
    return piece;
}

rect cut_right(rect *from, int width) {
    width = CLAMP(width, 0, from->w);
    from->w -= width;
    return (rect){from->x + from->w, from->y, width, from->h};
}

rect centred(rect within, int width, int height) {
    width = MIN(width, within.w);
    height = MIN(height, within.h);
    return (rect){within.x + (within.w - width) / 2, within.y + (within.h - height) / 2, width,
                  height};
}

bool rect_holds(rect area, int x, int y) {
    return x >= area.x && x < area.x + area.w && y >= area.y && y < area.y + area.h;
}

void canvas_set_ascii(bool ascii) {
    canvas.ascii = ascii;
}

bool canvas_is_ascii(void) {
    return canvas.ascii;
}

rect canvas_begin(void) {
    erase();
    return (rect){0, 0, COLS, LINES};
}

void canvas_blank(rect area) {
    for (pen at = pen_in(area); room_below(&at) > 0; next_line(&at))
        repeat(&at, TEXT, " ", area.w);
}

/* What one character of the text becomes on screen. */
typedef struct {
    wchar_t shown[12];
    int width;
    size_t bytes;
} glyph;

static wchar_t ascii_twin(uint32_t code) {
    static const wchar_t fancy[] =
        L"─━╸╍╌│┃┊┌┐└┘╭╮╰╯┏┓┗┛├┤┬┴┼█▉▊▋▌▍▎▏▕░▒▓▁▂▃▄▅▆▇▔▀✗·•▪◦◆●○–−×→←↑↓↰›▸▲▼…±»";
    static const char plain[] =
        "-=---|||+++++++++++++++++####=--||:=%__::==%'\"X|-o-@@o--x><^v^>>^v~~+";
    _Static_assert(COUNT_OF(fancy) == COUNT_OF(plain), "each glyph needs its twin");
    const wchar_t *const found = wcschr(fancy, (wchar_t)code);
    return found ? (wchar_t)plain[found - fancy] : 0;
}

/* Terminals disagree on the width of these. */
static bool is_invisible(uint32_t code) {
    return (code >= 0x200B && code <= 0x200F) || (code >= 0xFE00 && code <= 0xFE0F) ||
           code == 0xFEFF || code == 0xAD;
}

/* Lines, blocks and braille fill most of a screen, and asking for their width would be felt. */
static bool is_drawing(uint32_t code) {
    return (code >= 0x2500 && code <= 0x259F) || (code >= 0x2800 && code <= 0x28FF);
}

static glyph glyph_at(const char *text) {
    if (*text >= ' ' && *text < 0x7F)
        return (glyph){{(wchar_t)*text}, 1, 1};
    uint32_t code;
    const size_t length = utf8_decode(text, strnlen(text, 4), &code);
    glyph result = {{canvas.ascii ? ascii_twin(code) : (wchar_t)code}, 1, MAX(length, 1)};
    if (!canvas.ascii && is_drawing(code))
        return result;
    if (!canvas.ascii)
        result.width = wcwidth((wchar_t)code);
    if (length && result.shown[0] && result.width >= 0 && !is_unprintable(code) &&
        !is_invisible(code))
        return result;
    const short_text spelled = spelled_out(code);
    for (result.width = 0; spelled.text[result.width]; result.width++)
        result.shown[result.width] = (wchar_t)spelled.text[result.width];
    return result;
}

static int span_width(const char *text, const char *end) {
    int width = 0;
    while (text < end) {
        const glyph next = glyph_at(text);
        width += next.width;
        text += next.bytes;
    }
    return width;
}

int glyph_width(const char *text) {
    return glyph_at(text).width;
}

int text_width(const char *text) {
    return span_width(text, text + strlen(text));
}

static void put_span(pen *at, look shown, const char *text, const char *end) {
    const bool visible = at->y >= 0 && at->y < at->area.h;
    if (visible)
        ink_apply(shown);
    for (const char *const first = text; text < end;) {
        int plain = 0; /* curses takes ASCII much faster, and many at once */
        while (text + plain < end && text[plain] >= ' ' && text[plain] < 0x7F)
            plain++;
        if (plain && at->x >= 0) {
            if (visible && at->x < at->area.w) {
                mvaddnstr(at->area.y + at->y, at->area.x + at->x, text,
                          MIN(plain, at->area.w - at->x));
            }
            at->x += plain;
            text += plain;
            continue;
        }
        const glyph next = glyph_at(text);
        /* A combining mark joins the cell before it, which must be of this text. */
        if (visible && at->x >= 0 && at->x + next.width <= at->area.w &&
            (next.width || text > first))
            mvaddwstr(at->area.y + at->y, at->area.x + at->x, next.shown);
        at->x += next.width;
        text += next.bytes;
    }
}

void put_in(pen *at, look shown, const char *text) {
    put_span(at, shown, text, text + strlen(text));
}

void put(pen *at, role style, const char *text) {
    put_in(at, ink_of(style), text);
}

#define FORMAT_INTO(text, format)                                                                  \
    char text[4096];                                                                               \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    vsnprintf(text, sizeof(text), format, arguments);                                              \
    va_end(arguments)

void say(pen *at, role style, const char *format, ...) {
    FORMAT_INTO(text, format);
    put(at, style, text);
}

void repeat_in(pen *at, look shown, const char *glyph_text, int count) {
    const glyph each = glyph_at(glyph_text);
    if (each.width != 1 || glyph_text[each.bytes]) {
        for (; count > 0; count--)
            put_in(at, shown, glyph_text);
        return;
    }
    const int first = MAX(at->x, 0);
    const int end = MIN(at->x + count, at->area.w);
    at->x += MAX(count, 0);
    if (first >= end || at->y < 0 || at->y >= at->area.h)
        return;
    cchar_t cell;
    ink_apply(shown);
    setcchar(&cell, each.shown, A_NORMAL, 0, NULL);
    mvhline_set(at->area.y + at->y, at->area.x + first, &cell, end - first);
}

void repeat(pen *at, role style, const char *glyph_text, int count) {
    repeat_in(at, ink_of(style), glyph_text, count);
}

/* The end of the longest start of the text that fits in `width` cells. */
static const char *fitting(const char *text, int width) {
    while (*text) {
        const glyph next = glyph_at(text);
        width -= next.width;
        if (width < 0)
            break;
        text += next.bytes;
    }
    return text;
}

void put_short(pen *at, role style, int width, const char *text) {
    const int whole = text_width(text);
    if (whole <= width) {
        put(at, style, text);
        return;
    }
    if (width < 1)
        return;
    const char *const head = fitting(text, (width - 1) / 3);
    const char *tail = head;
    int excess = whole + 1 - width;
    while (*tail && excess > 0) {
        const glyph next = glyph_at(tail);
        excess -= next.width;
        tail += next.bytes;
    }
    put_span(at, ink_of(style), text, head);
    put(at, style, "…");
    put(at, style, tail);
}

void put_left(pen *at, role style, int width, const char *text) {
    const int end = at->x + width;
    put_short(at, style, width, text);
    repeat(at, style, " ", end - at->x);
}

void put_right(pen *at, role style, int width, const char *text) {
    repeat(at, style, " ", width - text_width(text));
    put_short(at, style, width, text);
}

pen pen_indented(const pen *at, int width) {
    return (pen){{at->area.x + at->x, at->area.y, width, at->area.h}, 0, at->y};
}

void paragraph(pen *at, role style, const char *format, ...) {
    FORMAT_INTO(text, format);
    const char *rest = text;
    do {
        const char *end = fitting(rest, room_right(at));
        if (*end) {
            const char *space = end;
            while (space > rest && *space != ' ')
                space--;
            if (space > rest || at->x > 0)
                end = space;
            if (end == rest && at->x <= 0)
                end += glyph_at(rest).bytes;
        }
        put_span(at, ink_of(style), rest, end);
        rest = end + strspn(end, " ");
        if (*rest && room_below(at) == 1) { /* say that there is more */
            at->x = MIN(at->x, at->area.w - 1);
            put(at, style, "…");
        }
        next_line(at);
    } while (*rest);
}

int paragraph_height(const char *text, int width) {
    pen measure = pen_in((rect){.w = width});
    if (text[0])
        paragraph(&measure, TEXT, "%s", text);
    return measure.y;
}

bool canvas_mark(const char *text, rect area) {
    wchar_t wanted[64] = {0};
    wchar_t line[1024];
    if (mbstowcs(wanted, text, COUNT_OF(wanted) - 1) == (size_t)-1)
        return false;
    for (int y = area.y; y < area.y + area.h; y++) {
        const bool read = mvinnwstr(y, 0, line, (int)COUNT_OF(line) - 1) != ERR;
        const wchar_t *const found = read ? wcsstr(line, wanted) : NULL;
        if (!found)
            continue;
        pen at = pen_in((rect){wcswidth(line, (size_t)(found - line)), y, text_width(text), 1});
        put(&at, SELECTED, text);
        return true;
    }
    return false;
}

/* ---- The part of a long list that is in sight. */

void scroll_to(size_t *top, size_t line, size_t count, int height) {
    const size_t lines = (size_t)MAX(height, 1);
    const size_t margin = lines >= 5 ? 2 : 0;
    if (line != NO_ROW && line + margin >= *top + lines)
        *top = line + margin + 1 - lines;
    if (line != NO_ROW && line < *top + margin)
        *top = line > margin ? line - margin : 0;
    *top = MIN(*top, count > lines ? count - lines : 0);
}
