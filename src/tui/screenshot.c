#include "tui/screenshot.h"

#include <curses.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "engine/settings/values.h"
#include "io/text/text.h"
#include "report/picture.h"
#include "tui/palette.h"

static const double CELL_WIDTH = 8.43, CELL_HEIGHT = 16, MARGIN = 8;

typedef struct {
    char text[CCHARW_MAX * MB_LEN_MAX + 1];
    wchar_t code;
    int width;
    uint32_t fg, bg;
    attr_t style;
    bool reversed;
} cell;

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
    const look shown = ink_of_pair(pair);
    const uint32_t fg = ink_foreground_rgb(shown.fg);
    const uint32_t bg = ink_background_rgb(shown.bg);
    result.reversed = result.style & A_REVERSE;
    result.fg = result.reversed ? bg : fg;
    result.bg = result.reversed ? fg : bg;
    if (result.style & A_DIM)
        result.fg = rgb_mix(result.fg, result.bg, 0.4);
    result.style &= A_BOLD | A_UNDERLINE;
    return result;
}

/* A bar that hangs from the top of its cell is a rising block in reverse video, which text does not
 * have. */
static const char *as_text(const cell *shown) {
    if (!shown->reversed || shown->code < L'▁' || shown->code > L'▇')
        return shown->text;
    return shown->code >= L'▆' ? "▔" : "▀";
}

static void write_text(FILE *out) {
    for (int y = 0; y < LINES; y++) {
        for (int x = 0, spaces = 0; x < COLS;) {
            const cell next = cell_at(x, y);
            x += next.width;
            const bool blank = strcmp(next.text, " ") == 0;
            if (!blank)
                fprintf(out, "%*s%s", spaces, "", as_text(&next));
            spaces = blank ? spaces + 1 : 0;
        }
        fputc('\n', out);
    }
}

char *screenshot_text(void) {
    char *text = NULL;
    size_t size;
    FILE *const out = open_memstream(&text, &size);
    if (!out)
        return NULL;
    write_text(out);
    if (fclose(out) == 0)
        return text;
    free(text);
    return NULL;
}

/* Places are in cells, from the corner of the picture. */
static void write_rect(FILE *out, double x, double y, double width, double height,
                       uint32_t colour) {
    fprintf(out, "<rect x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2f\" fill=\"#%06x\"/>",
            MARGIN + x * CELL_WIDTH, MARGIN + y * CELL_HEIGHT, width * CELL_WIDTH,
            height * CELL_HEIGHT, colour);
}

/* Braille, blocks and lines are drawn as shapes, since fonts leave gaps in them or lack them. */
static bool is_braille(wchar_t code) {
    return code >= 0x2800 && code <= 0x28FF;
}

static bool is_block(wchar_t code) {
    return (code >= L'▀' && code <= L'▏') || (code >= L'░' && code <= L'▕');
}

enum { ARM_LEFT = 1, ARM_RIGHT = 2, ARM_UP = 4, ARM_DOWN = 8, HEAVY = 16, ROUNDED = 32 };

/* The arms that a line's glyph has, from the middle of its cell. 0 for any other glyph. */
static unsigned arms_of(wchar_t code) {
    static const struct {
        wchar_t plain, heavy, rounded;
        unsigned arms;
    } lines[] = {{L'─', L'━', 0, ARM_LEFT | ARM_RIGHT},
                 {L'│', L'┃', 0, ARM_UP | ARM_DOWN},
                 {L'┌', L'┏', L'╭', ARM_RIGHT | ARM_DOWN},
                 {L'┐', L'┓', L'╮', ARM_LEFT | ARM_DOWN},
                 {L'└', L'┗', L'╰', ARM_RIGHT | ARM_UP},
                 {L'┘', L'┛', L'╯', ARM_LEFT | ARM_UP},
                 {0, L'╸', 0, ARM_LEFT},
                 {L'┬', 0, 0, ARM_LEFT | ARM_RIGHT | ARM_DOWN},
                 {L'┴', 0, 0, ARM_LEFT | ARM_RIGHT | ARM_UP}};
    for (size_t i = 0; code && i < COUNT_OF(lines); i++) {
        if (code == lines[i].plain)
            return lines[i].arms;
        if (code == lines[i].heavy)
            return lines[i].arms | HEAVY;
        if (code == lines[i].rounded)
            return lines[i].arms | ROUNDED;
    }
    return 0;
}

static bool is_shape(wchar_t code) {
    return is_braille(code) || is_block(code) || arms_of(code);
}

static void write_braille(FILE *out, const cell *dots, int x, int y) {
    static const int rows[] = {0, 1, 2, 0, 1, 2, 3, 3};
    static const int columns[] = {0, 0, 0, 1, 1, 1, 0, 1};
    fprintf(out, "<path stroke=\"#%06x\" stroke-width=\"3\" stroke-linecap=\"round\" d=\"",
            dots->fg);
    for (int bit = 0; bit < 8; bit++) {
        if (dots->code >> bit & 1) {
            fprintf(out, "M%.1f %.0fh0", MARGIN + (x + 0.25 + columns[bit] / 2.0) * CELL_WIDTH,
                    MARGIN + (y + 0.125 + rows[bit] / 4.0) * CELL_HEIGHT);
        }
    }
    fputs("\"/>", out);
}

static void write_block(FILE *out, const cell *block, int x, int y, int count) {
    const wchar_t code = block->code;
    if (code >= L'░' && code <= L'▓') {
        write_rect(out, x, y, count, 1, rgb_mix(block->bg, block->fg, (code - L'░' + 1) / 4.0));
    } else if (code == L'▀' || code == L'▔') {
        write_rect(out, x, y, count, code == L'▀' ? 0.5 : 0.125, block->fg);
    } else if (code == L'▕') {
        write_rect(out, x + 0.875, y, 0.125, 1, block->fg);
    } else if (code <= L'█') {
        const double height = (code - L'▀') / 8.0;
        write_rect(out, x, y + 1 - height, count, height, block->fg);
    } else {
        write_rect(out, x, y, (L'▏' + 1 - code) / 8.0, 1, block->fg);
    }
}

static void write_line(FILE *out, const cell *line, int x, int y, int count) {
    const unsigned arms = arms_of(line->code);
    const double left = MARGIN + x * CELL_WIDTH;
    const double right = left + count * CELL_WIDTH;
    const double centre = left + CELL_WIDTH / 2;
    const double top = MARGIN + y * CELL_HEIGHT;
    const double bottom = top + CELL_HEIGHT;
    const double middle = top + CELL_HEIGHT / 2;
    const double from = arms & ARM_LEFT ? left : centre;
    const double to = arms & ARM_RIGHT ? right : centre;
    const bool is_corner = !(arms & ARM_LEFT) != !(arms & ARM_RIGHT) && arms & (ARM_UP | ARM_DOWN);
    fprintf(out, "<path fill=\"none\" stroke=\"#%06x\" stroke-width=\"%s\" d=\"", line->fg,
            arms & HEAVY ? "3" : "1.3");
    if (is_corner) {
        const double edge = arms & ARM_UP ? top : bottom;
        const double bend = arms & ROUNDED ? (edge + middle) / 2 : middle;
        fprintf(out, "M%.2f %.0fQ%.2f %.0f %.2f %.0fV%.0f", arms & ARM_LEFT ? left : right, middle,
                centre, middle, centre, bend, edge);
    } else {
        if (from < to)
            fprintf(out, "M%.2f %.0fH%.2f", from, middle, to);
        if (arms & (ARM_UP | ARM_DOWN)) {
            fprintf(out, "M%.2f %.0fV%.0f", centre, arms & ARM_UP ? top : middle,
                    arms & ARM_DOWN ? bottom : middle);
        }
    }
    fputs("\"/>", out);
}

/* Several of these side by side are one shape. */
static bool is_full_width(wchar_t code) {
    return code == L'─' || code == L'━' || (code >= L'▀' && code <= L'█') ||
           (code >= L'░' && code <= L'▔');
}

static bool continues(const cell *first, const cell *next) {
    if (first->fg != next->fg || first->bg != next->bg || first->style != next->style ||
        first->width != next->width)
        return false;
    if (is_shape(first->code))
        return is_full_width(first->code) && next->code == first->code;
    return !is_shape(next->code);
}

/* Browsers drop leading spaces and merge the others, whatever the picture asks for. So each stretch
 * of words that are parted by single spaces is placed by itself. */
static void write_words(FILE *out, rect area, int x, int y, int end) {
    while (x < end) {
        const cell first = cell_at(x, y);
        if (first.code == L' ') {
            x++;
            continue;
        }
        int stop = x + first.width;
        for (int next = stop; next < end && next <= stop + 1; next += first.width) {
            if (cell_at(next, y).code != L' ')
                stop = next + first.width;
        }
        fprintf(out, "<text x=\"%.2f\" y=\"%.1f\" textLength=\"%.2f\" fill=\"#%06x\"%s%s>",
                MARGIN + (x - area.x) * CELL_WIDTH, MARGIN + (y - area.y + 0.78) * CELL_HEIGHT,
                (stop - x) * CELL_WIDTH, first.fg,
                first.style & A_BOLD ? " font-weight=\"bold\"" : "",
                first.style & A_UNDERLINE ? " text-decoration=\"underline\"" : "");
        for (; x < stop; x += first.width)
            write_markup(out, cell_at(x, y).text);
        fputs("</text>", out);
    }
}

/* Writes the cells from `x` on that look alike, and returns where they end. */
static int write_run(FILE *out, rect area, int x, int y, uint32_t page) {
    const cell first = cell_at(x, y);
    int end = x + first.width;
    while (end < area.x + area.w) {
        const cell next = cell_at(end, y);
        if (!continues(&first, &next))
            break;
        end += next.width;
    }
    const int column = x - area.x;
    const int line = y - area.y;
    if (first.bg != page)
        write_rect(out, column, line, end - x, 1, first.bg);
    if (is_braille(first.code)) {
        write_braille(out, &first, column, line);
    } else if (is_block(first.code)) {
        write_block(out, &first, column, line, end - x);
    } else if (arms_of(first.code)) {
        write_line(out, &first, column, line, end - x);
    } else {
        write_words(out, area, x, y, end);
    }
    return end;
}

/* Blurred edges would show as seams between the cells of a solid shape. */
static void write_svg(FILE *out, rect area) {
    const uint32_t page = ink_background_rgb(ink_of(TEXT).bg);
    const double width = area.w * CELL_WIDTH + 2 * MARGIN;
    const double height = area.h * CELL_HEIGHT + 2 * MARGIN;
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" viewBox=\"0 "
            "0 %.0f %.0f\" font-family=\"DejaVu Sans Mono,Menlo,Consolas,monospace\" "
            "font-size=\"14\" shape-rendering=\"crispEdges\">\n"
            "<style>path{shape-rendering:auto}</style>\n"
            "<rect width=\"100%%\" height=\"100%%\" rx=\"6\" fill=\"#%06x\"/>\n",
            width, height, width, height, page);
    for (int y = area.y; y < area.y + area.h; y++) {
        for (int x = area.x; x < area.x + area.w;)
            x = write_run(out, area, x, y, page);
        fputc('\n', out);
    }
    fputs("</svg>\n", out);
}

bool screenshot_write(const char *path, retecs_error *error) {
    picture file;
    if (!picture_open(&file, path, error))
        return false;
    if (picture_ending(path)[0]) {
        write_svg(file.svg, (rect){0, 0, COLS, LINES});
    } else {
        write_text(file.svg);
    }
    return picture_close(&file, true, error);
}

bool screenshot_write_part(const char *path, rect area, retecs_error *error) {
    char whole[MAX_PATH + sizeof ".svg"];
    snprintf(whole, sizeof whole, "%s%s", path, picture_ending(path)[0] ? "" : ".svg");
    picture file;
    if (!picture_open(&file, whole, error))
        return false;
    write_svg(file.svg, area);
    return picture_close(&file, true, error);
}
