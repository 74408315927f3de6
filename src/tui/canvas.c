#include "tui/canvas.h"

#include <curses.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "base/bytes.h"
#include "io/text/text.h"

/* This is in bytes. */
enum { LONGEST_FORMATTED_TEXT = 4096 };

/* Curses has only one screen, so this setting of it is global too. */
static bool ascii_only;

void canvas_set_ascii(bool ascii) {
    ascii_only = ascii;
}

bool canvas_is_ascii(void) {
    return ascii_only;
}

rect canvas_begin(void) {
    erase();
    return (rect){0, 0, COLS, LINES};
}

void canvas_blank(rect area) {
    for (pen at = pen_in(area); room_below(&at) > 0; next_line(&at))
        repeat(&at, TEXT, " ", area.w);
}

/* A glyph is what one character of a text becomes on the screen. */
typedef struct {
    wchar_t shown[12]; /* several characters, if it is spelled out */
    int width;         /* in cells */
    size_t bytes;      /* its length in the text */
} glyph;

/* Returns the ASCII character that stands in for one of ours, or 0 if none does. */
static wchar_t ascii_twin(uint32_t code) {
    static const wchar_t fancy[] =
        L"─━╸╍╌│┃┊┌┐└┘╭╮╰╯┏┓┗┛├┤┬┴┼█▉▊▋▌▍▎▏▕░▒▓▁▂▃▄▅▆▇▔▀✗·•▪◦◆●○–−×→←↑↓↰›▸▲▼…±»";
    static const char plain[] =
        "-=---|||+++++++++++++++++####=--||:=%__::==%'\"X|-o-@@o--x><^v^>>^v~~+";
    _Static_assert(COUNT_OF(fancy) == COUNT_OF(plain), "each glyph needs its twin");

    const wchar_t *const found = wcschr(fancy, (wchar_t)code);
    return found ? (wchar_t)plain[found - fancy] : 0;
}

/* Terminals disagree on the width of these characters, so they are spelled out. */
static bool is_invisible(uint32_t code) {
    enum { SOFT_HYPHEN = 0xAD, BYTE_ORDER_MARK = 0xFEFF };
    const bool is_zero_width = code >= 0x200B && code <= 0x200F;
    const bool is_variation_selector = code >= 0xFE00 && code <= 0xFE0F;
    return is_zero_width || is_variation_selector || code == BYTE_ORDER_MARK || code == SOFT_HYPHEN;
}

/* Lines, blocks and braille fill most of a screen. They are all one cell wide, and asking wcwidth
 * for each would slow the drawing down. */
static bool is_drawing(uint32_t code) {
    const bool is_line_or_block = code >= 0x2500 && code <= 0x259F;
    const bool is_braille = code >= 0x2800 && code <= 0x28FF;
    return is_line_or_block || is_braille;
}

static bool is_printable_ascii(char byte) {
    return byte >= ' ' && byte <= '~';
}

static glyph spelled_glyph(uint32_t code, size_t bytes) {
    const short_text spelled = spelled_out(code);
    glyph result = {.width = (int)strlen(spelled.text), .bytes = bytes};
    for (int i = 0; i < result.width; i++)
        result.shown[i] = (wchar_t)spelled.text[i];
    return result;
}

static glyph glyph_at(const char *text) {
    if (is_printable_ascii(*text))
        return (glyph){.shown = {(wchar_t)*text}, .width = 1, .bytes = 1};

    uint32_t code;
    const size_t length = utf8_decode(text, strnlen(text, LONGEST_CHARACTER), &code);
    if (!length)
        return spelled_glyph(code, 1);

    glyph result = {.shown = {(wchar_t)code}, .width = 1, .bytes = length};
    if (ascii_only) {
        result.shown[0] = ascii_twin(code);
    } else if (is_drawing(code)) {
        return result;
    } else {
        result.width = wcwidth((wchar_t)code);
    }

    const bool can_be_shown = result.shown[0] && result.width >= 0;
    if (!can_be_shown || is_unprintable(code) || is_invisible(code))
        return spelled_glyph(code, length);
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

static bool line_is_visible(const pen *at) {
    return at->y >= 0 && at->y < at->area.h;
}

/* Counts the printable ASCII characters with which a text starts. */
static int ascii_length(const char *text, const char *end) {
    int length = 0;
    while (text + length < end && is_printable_ascii(text[length]))
        length++;
    return length;
}

/* The pen must not stand to the left of its area. */
static void put_ascii(pen *at, const char *text, int length) {
    const int fitting = MIN(length, room_right(at));
    if (line_is_visible(at) && fitting > 0)
        mvaddnstr(at->area.y + at->y, at->area.x + at->x, text, fitting);
    at->x += length;
}

static void put_glyph(pen *at, const glyph *next) {
    const bool fits = at->x >= 0 && next->width <= room_right(at);
    if (line_is_visible(at) && fits)
        mvaddwstr(at->area.y + at->y, at->area.x + at->x, next->shown);
    at->x += next->width;
}

static void put_span(pen *at, look shown, const char *start, const char *end) {
    if (line_is_visible(at))
        ink_apply(shown);

    const char *text = start;
    while (text < end) {
        /* Curses takes ASCII much faster than wide characters, and many at once. */
        const int length = ascii_length(text, end);
        if (length && at->x >= 0) {
            put_ascii(at, text, length);
            text += length;
            continue;
        }

        /* A combining mark joins the cell before it, which must belong to this text. */
        const glyph next = glyph_at(text);
        const bool is_stray_mark = next.width == 0 && text == start;
        if (!is_stray_mark)
            put_glyph(at, &next);
        text += next.bytes;
    }
}

void put_in(pen *at, look shown, const char *text) {
    put_span(at, shown, text, text + strlen(text));
}

void put(pen *at, role style, const char *text) {
    put_in(at, ink_of(style), text);
}

void say(pen *at, role style, const char *format, ...) {
    char text[LONGEST_FORMATTED_TEXT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    put(at, style, text);
}

void repeat_in(pen *at, look shown, const char *glyph_text, int count) {
    const glyph repeated = glyph_at(glyph_text);
    const bool is_one_cell = repeated.width == 1 && glyph_text[repeated.bytes] == '\0';
    if (!is_one_cell) {
        for (int i = 0; i < count; i++)
            put_in(at, shown, glyph_text);
        return;
    }

    const int first = MAX(at->x, 0);
    const int end = MIN(at->x + count, at->area.w);
    at->x += MAX(count, 0);
    if (first >= end || !line_is_visible(at))
        return;

    cchar_t cell;
    ink_apply(shown);
    setcchar(&cell, repeated.shown, A_NORMAL, 0, NULL);
    mvhline_set(at->area.y + at->y, at->area.x + first, &cell, end - first);
}

void repeat(pen *at, role style, const char *glyph_text, int count) {
    repeat_in(at, ink_of(style), glyph_text, count);
}

/* Returns where the text must be cut to fit in `width` cells. */
static const char *end_of_fitting(const char *text, int width) {
    while (*text) {
        const glyph next = glyph_at(text);
        width -= next.width;
        if (width < 0)
            break;
        text += next.bytes;
    }
    return text;
}

/* Skips whole characters until they cover at least `width` cells. */
static const char *skip_cells(const char *text, int width) {
    while (*text && width > 0) {
        const glyph next = glyph_at(text);
        width -= next.width;
        text += next.bytes;
    }
    return text;
}

void put_short(pen *at, role style, int width, const char *text) {
    const int whole_width = text_width(text);
    if (whole_width <= width) {
        put(at, style, text);
        return;
    }
    if (width < 1)
        return;

    /* The ellipsis takes one cell. The text's start gets a third of the others. */
    const int kept_width = width - 1;
    const char *const head_end = end_of_fitting(text, kept_width / 3);
    const char *const tail = skip_cells(head_end, whole_width - kept_width);
    put_span(at, ink_of(style), text, head_end);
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
    const rect area = {.x = at->area.x + at->x, .y = at->area.y, .w = width, .h = at->area.h};
    return (pen){.area = area, .x = 0, .y = at->y};
}

/* Returns where the text breaks when it is written from the pen on. A word that is too long for a
 * whole line is cut, after one character at the least. */
static const char *line_break(const pen *at, const char *text) {
    const char *const end = end_of_fitting(text, room_right(at));
    if (!*end)
        return end;

    const char *space = end;
    while (space > text && *space != ' ')
        space--;

    /* On a line that has been begun, even the first word can move on to the next line. */
    if (space > text || at->x > 0)
        return space;
    if (end == text)
        return text + glyph_at(text).bytes;
    return end;
}

static void put_paragraph(pen *at, role style, const char *text) {
    do {
        const char *const end = line_break(at, text);
        put_span(at, ink_of(style), text, end);
        text = end + strspn(end, " ");

        const bool is_cut_off = *text && room_below(at) == 1;
        if (is_cut_off) {
            at->x = MIN(at->x, at->area.w - 1);
            put(at, style, "…");
        }
        next_line(at);
    } while (*text);
}

void paragraph(pen *at, role style, const char *format, ...) {
    char text[LONGEST_FORMATTED_TEXT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    put_paragraph(at, style, text);
}

int paragraph_height(const char *text, int width) {
    pen counter = pen_in((rect){.w = width});
    if (text[0])
        paragraph(&counter, TEXT, "%s", text);
    return counter.y;
}

bool canvas_mark(const char *text, rect area) {
    wchar_t wanted[64] = {0};
    if (mbstowcs(wanted, text, COUNT_OF(wanted) - 1) == (size_t)-1)
        return false;

    for (int y = area.y; y < area.y + area.h; y++) {
        wchar_t line[1024];
        if (mvinnwstr(y, 0, line, (int)COUNT_OF(line) - 1) == ERR)
            continue;
        const wchar_t *const found = wcsstr(line, wanted);
        if (!found)
            continue;

        const int x = wcswidth(line, (size_t)(found - line));
        pen at = pen_in((rect){x, y, text_width(text), 1});
        put(&at, SELECTED, text);
        return true;
    }
    return false;
}
