#include "tui/screenshot.h"

#include <curses.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "io/text/text.h"
#include "report/picture.h"
#include "tui/canvas.h"

static const double CELL_WIDTH = 8.43, CELL_HEIGHT = 16, MARGIN = 8;
enum { DEFAULT_FG = 0xD0D0D0, DEFAULT_BG = 0x16181D };

typedef struct {
    char text[CCHARW_MAX * MB_LEN_MAX + 1];
    wchar_t code;
    int width;
    uint32_t fg, bg;
    attr_t style;
} cell;

static uint32_t rgb_or(short colour, uint32_t otherwise) {
    return colour < 0 ? otherwise : palette_rgb(colour);
}

static uint32_t halfway(uint32_t a, uint32_t b) {
    return (a >> 1 & 0x7F7F7F) + (b >> 1 & 0x7F7F7F);
}

static cell cell_at(int x, int y) {
    cchar_t stored;
    wchar_t characters[CCHARW_MAX + 1] = {0};
    short pair = 0;
    cell result = {0};
    mvin_wch(y, x, &stored);
    getcchar(&stored, characters, &result.style, &pair, NULL);
    if (wcstombs(result.text, characters, sizeof result.text - 1) == (size_t)-1)
        snprintf(result.text, sizeof result.text, "?");
    result.code = characters[0];
    result.width = MAX(wcwidth(result.code), 1);
    const look shown = canvas_look_of_pair(pair);
    const uint32_t fg = rgb_or(shown.fg, DEFAULT_FG), bg = rgb_or(shown.bg, DEFAULT_BG);
    result.fg = result.style & A_REVERSE ? bg : fg;
    result.bg = result.style & A_REVERSE ? fg : bg;
    if (result.style & A_DIM) result.fg = halfway(result.fg, halfway(result.bg, halfway(result.fg, result.bg)));
    result.style &= A_BOLD | A_UNDERLINE;
    return result;
}

static void write_text(FILE *out) {
    for (int y = 0; y < LINES; y++) {
        for (int x = 0, spaces = 0; x < COLS;) {
            const cell next = cell_at(x, y);
            x += next.width;
            const bool blank = strcmp(next.text, " ") == 0;
            if (!blank) fprintf(out, "%*s%s", spaces, "", next.text);
            spaces = blank ? spaces + 1 : 0;
        }
        fputc('\n', out);
    }
}

char *screenshot_text(void) {
    char *text = NULL;
    size_t size;
    FILE *const out = open_memstream(&text, &size);
    if (!out) return NULL;
    write_text(out);
    if (fclose(out) == 0) return text;
    free(text);
    return NULL;
}

static void write_rect(FILE *out, double x, double y, double width, double height, uint32_t colour) {
    fprintf(out, "<rect x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2f\" fill=\"#%06x\"/>", MARGIN + x * CELL_WIDTH,
            MARGIN + y * CELL_HEIGHT, width * CELL_WIDTH, height * CELL_HEIGHT, colour);
}

/* Braille and blocks are drawn as shapes, since fonts leave gaps in them or lack them. */
static bool is_braille(wchar_t code) {
    return code >= 0x2800 && code <= 0x28FF;
}

static bool is_block(wchar_t code) {
    return code >= 0x2581 && code <= 0x258F;
}

static void write_braille(FILE *out, const cell *dots, int x, int y) {
    static const int rows[] = {0, 1, 2, 0, 1, 2, 3, 3}, columns[] = {0, 0, 0, 1, 1, 1, 0, 1};
    fprintf(out, "<path stroke=\"#%06x\" d=\"", dots->fg);
    for (int bit = 0; bit < 8; bit++)
        if (dots->code >> bit & 1)
            fprintf(out, "M%.1f %.0fh0", MARGIN + (x + 0.25 + columns[bit] / 2.0) * CELL_WIDTH,
                    MARGIN + (y + 0.125 + rows[bit] / 4.0) * CELL_HEIGHT);
    fputs("\"/>", out);
}

static void write_block(FILE *out, const cell *block, int x, int y, int count) {
    const double height = block->code <= 0x2588 ? (block->code - 0x2580) / 8.0 : 1;
    const double width = block->code <= 0x2588 ? count : (0x2590 - block->code) / 8.0;
    write_rect(out, x, y + 0.94 - height * 0.88, width, height * 0.88, block->fg);
}

static bool continues(const cell *first, const cell *next) {
    if (first->fg != next->fg || first->bg != next->bg || first->style != next->style || first->width != next->width)
        return false;
    if (is_block(first->code)) return first->code <= 0x2588 && next->code == first->code;
    return !is_braille(first->code) && !is_braille(next->code) && !is_block(next->code);
}

/* Writes the cells from `x` on that look alike, and returns where they end. */
static int write_run(FILE *out, int x, int y, uint32_t page) {
    const cell first = cell_at(x, y);
    int end = x + first.width, inked = first.code == L' ' ? x : end;
    for (cell next; end < COLS && (next = cell_at(end, y), continues(&first, &next));) {
        end += next.width;
        if (next.code != L' ') inked = end;
    }
    if (first.bg != page) write_rect(out, x, y, end - x + 0.05, 1, first.bg);
    if (is_braille(first.code)) {
        write_braille(out, &first, x, y);
    } else if (is_block(first.code)) {
        write_block(out, &first, x, y, end - x);
    } else if (inked > x) {
        fprintf(out, "<text x=\"%.2f\" y=\"%.1f\" textLength=\"%.2f\" fill=\"#%06x\"%s%s>", MARGIN + x * CELL_WIDTH,
                MARGIN + (y + 0.78) * CELL_HEIGHT, (inked - x) * CELL_WIDTH, first.fg,
                first.style & A_BOLD ? " font-weight=\"bold\"" : "",
                first.style & A_UNDERLINE ? " text-decoration=\"underline\"" : "");
        for (; x < inked; x += first.width) write_markup(out, cell_at(x, y).text);
        fputs("</text>", out);
    }
    return end;
}

static void write_svg(FILE *out) {
    const uint32_t page = rgb_or(canvas_look_of_pair(0).bg, DEFAULT_BG);
    const double width = COLS * CELL_WIDTH + 2 * MARGIN, height = LINES * CELL_HEIGHT + 2 * MARGIN;
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" viewBox=\"0 0 %.0f %.0f\" "
            "xml:space=\"preserve\" "
            "font-family=\"DejaVu Sans Mono,Menlo,Consolas,monospace\" font-size=\"14\" stroke-width=\"2.6\" "
            "stroke-linecap=\"round\">\n"
            "<rect width=\"100%%\" height=\"100%%\" rx=\"6\" fill=\"#%06x\"/>\n",
            width, height, width, height, page);
    for (int y = 0; y < LINES; y++) {
        for (int x = 0; x < COLS;) x = write_run(out, x, y, page);
        fputc('\n', out);
    }
    fputs("</svg>\n", out);
}

bool screenshot_write(const char *path, retecs_error *error) {
    picture file;
    if (!picture_open(&file, path, error)) return false;
    (picture_ending(path)[0] ? write_svg : write_text)(file.svg);
    return picture_close(&file, true, error);
}
