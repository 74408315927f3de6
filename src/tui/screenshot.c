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

/* These are in the picture's pixels. */
static const double CELL_WIDTH = 8.43, CELL_HEIGHT = 16, MARGIN = 8;
/* The baseline of text lies this share of the way down its cell. */
static const double BASELINE = 0.78;
/* Dim text is faded this share of the way toward its background. */
static const double DIMMING = 0.4;

typedef struct {
    char text[CCHARW_MAX * MB_LEN_MAX + 1]; /* its character, with any combining marks */
    wchar_t code;                           /* the character alone */
    int width;                              /* in columns */
    uint32_t fg, bg;                        /* as seen, after reversing and dimming */
    attr_t style;                           /* only bold and underline */
    bool reversed;
} cell;

static void set_appearance(cell *result, attr_t attributes, short pair) {
    const look shown = ink_of_pair(pair);
    const uint32_t fg = ink_foreground_rgb(shown.fg);
    const uint32_t bg = ink_background_rgb(shown.bg);
    result->reversed = attributes & A_REVERSE;
    result->fg = result->reversed ? bg : fg;
    result->bg = result->reversed ? fg : bg;

    if (attributes & A_DIM)
        result->fg = rgb_mix(result->fg, result->bg, DIMMING);
    result->style = attributes & (A_BOLD | A_UNDERLINE);
}

static cell cell_at(int x, int y) {
    cchar_t stored;
    wchar_t characters[CCHARW_MAX + 1] = {0};
    attr_t attributes = A_NORMAL;
    short pair = 0;
    mvin_wch(y, x, &stored);
    getcchar(&stored, characters, &attributes, &pair, NULL);

    cell result = {.code = characters[0], .width = MAX(wcwidth(characters[0]), 1)};
    if (wcstombs(result.text, characters, sizeof result.text - 1) == (size_t)-1)
        snprintf(result.text, sizeof result.text, "?");
    set_appearance(&result, attributes, pair);
    return result;
}

/* A bar that hangs from the top of its cell is drawn as a rising block in reverse video. Plain text
 * has no reverse video, so it gets the nearest hanging block. */
static const char *as_text(const cell *shown) {
    if (!shown->reversed || shown->code < L'▁' || shown->code > L'▇')
        return shown->text;
    return shown->code >= L'▆' ? "▔" : "▀";
}

/* Spaces are held back until something follows them, so that the line does not end in any. */
static void write_text_line(FILE *out, int y) {
    int spaces = 0;
    int x = 0;
    while (x < COLS) {
        const cell next = cell_at(x, y);
        if (strcmp(next.text, " ") == 0) {
            spaces++;
        } else {
            fprintf(out, "%*s%s", spaces, "", as_text(&next));
            spaces = 0;
        }
        x += next.width;
    }
    fputc('\n', out);
}

static void write_text(FILE *out) {
    for (int y = 0; y < LINES; y++)
        write_text_line(out, y);
}

char *screenshot_text(void) {
    char *text = NULL;
    size_t size;
    FILE *const out = open_memstream(&text, &size);
    if (!out)
        return NULL;

    write_text(out);
    if (fclose(out) != 0) {
        free(text);
        return NULL;
    }
    return text;
}

/* These turn a place in cells, from the corner of the pictured area, into pixels. */
static double pixel_x(double x) {
    return MARGIN + x * CELL_WIDTH;
}

static double pixel_y(double y) {
    return MARGIN + y * CELL_HEIGHT;
}

/* The place and the size are in cells. */
static void write_rect(FILE *out, double x, double y, double width, double height,
                       uint32_t colour) {
    fprintf(out, "<rect x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2f\" fill=\"#%06x\"/>",
            pixel_x(x), pixel_y(y), width * CELL_WIDTH, height * CELL_HEIGHT, colour);
}

static bool is_braille(wchar_t code) {
    return code >= 0x2800 && code <= 0x28FF;
}

static bool is_block(wchar_t code) {
    return (code >= L'▀' && code <= L'▏') || (code >= L'░' && code <= L'▕');
}

enum { ARM_LEFT = 1, ARM_RIGHT = 2, ARM_UP = 4, ARM_DOWN = 8, HEAVY = 16, ROUNDED = 32 };

/* Returns the arms that a line's glyph stretches out from the middle of its cell, with HEAVY or
 * ROUNDED if it is that. Any other glyph has 0. */
static unsigned arms_of(wchar_t code) {
    static const struct {
        wchar_t plain, heavy, rounded;
        unsigned arms;
    } lines[] = {
        {L'─', L'━', 0, ARM_LEFT | ARM_RIGHT},
        {L'│', L'┃', 0, ARM_UP | ARM_DOWN},
        {L'┌', L'┏', L'╭', ARM_RIGHT | ARM_DOWN},
        {L'┐', L'┓', L'╮', ARM_LEFT | ARM_DOWN},
        {L'└', L'┗', L'╰', ARM_RIGHT | ARM_UP},
        {L'┘', L'┛', L'╯', ARM_LEFT | ARM_UP},
        {0, L'╸', 0, ARM_LEFT},
        {L'┬', 0, 0, ARM_LEFT | ARM_RIGHT | ARM_DOWN},
        {L'┴', 0, 0, ARM_LEFT | ARM_RIGHT | ARM_UP},
    };

    /* In the table, a 0 stands for a form that does not exist. */
    if (code == 0)
        return 0;
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        if (code == lines[i].plain)
            return lines[i].arms;
        if (code == lines[i].heavy)
            return lines[i].arms | HEAVY;
        if (code == lines[i].rounded)
            return lines[i].arms | ROUNDED;
    }
    return 0;
}

/* Braille, blocks and lines are drawn as shapes, since fonts leave gaps in them or lack them. */
static bool is_shape(wchar_t code) {
    return is_braille(code) || is_block(code) || arms_of(code);
}

static void write_braille(FILE *out, const cell *dots, int x, int y) {
    /* Each of the character's low bits is a dot, in a grid of four rows and two columns. */
    static const int rows[] = {0, 1, 2, 0, 1, 2, 3, 3};
    static const int columns[] = {0, 0, 0, 1, 1, 1, 0, 1};

    fprintf(out, "<path stroke=\"#%06x\" stroke-width=\"3\" stroke-linecap=\"round\" d=\"",
            dots->fg);
    for (size_t bit = 0; bit < COUNT_OF(rows); bit++) {
        if (!(dots->code & (1 << bit)))
            continue;
        const double dot_x = x + 0.25 + columns[bit] / 2.0;
        const double dot_y = y + 0.125 + rows[bit] / 4.0;
        fprintf(out, "M%.1f %.0fh0", pixel_x(dot_x), pixel_y(dot_y));
    }
    fputs("\"/>", out);
}

/* Unicode has the shades in order of quarters, the rising blocks in order of eighths, and then the
 * blocks at the left, which shrink by eighths. */
static void write_block(FILE *out, const cell *block, int x, int y, int count) {
    const double eighth = 0.125;
    const wchar_t code = block->code;
    if (code >= L'░' && code <= L'▓') {
        const double shade = (code - L'░' + 1) / 4.0;
        write_rect(out, x, y, count, 1, rgb_mix(block->bg, block->fg, shade));
    } else if (code == L'▀') {
        write_rect(out, x, y, count, 0.5, block->fg);
    } else if (code == L'▔') {
        write_rect(out, x, y, count, eighth, block->fg);
    } else if (code == L'▕') {
        write_rect(out, x + 1 - eighth, y, eighth, 1, block->fg);
    } else if (code <= L'█') {
        const double height = (code - L'▁' + 1) * eighth;
        write_rect(out, x, y + 1 - height, count, height, block->fg);
    } else {
        const double width = (L'▏' - code + 1) * eighth;
        write_rect(out, x, y, width, 1, block->fg);
    }
}

/* These are the edges of a line's cells, and the point in its first cell where the arms meet, in
 * pixels. */
typedef struct {
    double left, centre, right;
    double top, middle, bottom;
} line_bounds;

static bool is_corner(unsigned arms) {
    const bool has_left = arms & ARM_LEFT;
    const bool has_right = arms & ARM_RIGHT;
    return has_left != has_right && (arms & (ARM_UP | ARM_DOWN));
}

static void write_corner_path(FILE *out, unsigned arms, const line_bounds *bounds) {
    const double start_x = (arms & ARM_LEFT) ? bounds->left : bounds->right;
    const double end_y = (arms & ARM_UP) ? bounds->top : bounds->bottom;
    const double bend_y = (arms & ROUNDED) ? (end_y + bounds->middle) / 2 : bounds->middle;
    fprintf(out, "M%.2f %.0fQ%.2f %.0f %.2f %.0fV%.0f", start_x, bounds->middle, bounds->centre,
            bounds->middle, bounds->centre, bend_y, end_y);
}

static void write_straight_paths(FILE *out, unsigned arms, const line_bounds *bounds) {
    if (arms & (ARM_LEFT | ARM_RIGHT)) {
        const double from = (arms & ARM_LEFT) ? bounds->left : bounds->centre;
        const double to = (arms & ARM_RIGHT) ? bounds->right : bounds->centre;
        fprintf(out, "M%.2f %.0fH%.2f", from, bounds->middle, to);
    }
    if (arms & (ARM_UP | ARM_DOWN)) {
        const double from = (arms & ARM_UP) ? bounds->top : bounds->middle;
        const double to = (arms & ARM_DOWN) ? bounds->bottom : bounds->middle;
        fprintf(out, "M%.2f %.0fV%.0f", bounds->centre, from, to);
    }
}

static void write_line(FILE *out, const cell *line, int x, int y, int count) {
    const double left = pixel_x(x);
    const double top = pixel_y(y);
    const line_bounds bounds = {
        .left = left,
        .centre = left + CELL_WIDTH / 2,
        .right = left + count * CELL_WIDTH,
        .top = top,
        .middle = top + CELL_HEIGHT / 2,
        .bottom = top + CELL_HEIGHT,
    };

    const unsigned arms = arms_of(line->code);
    const char *const thickness = (arms & HEAVY) ? "3" : "1.3";
    fprintf(out, "<path fill=\"none\" stroke=\"#%06x\" stroke-width=\"%s\" d=\"", line->fg,
            thickness);
    if (is_corner(arms)) {
        write_corner_path(out, arms, &bounds);
    } else {
        write_straight_paths(out, arms, &bounds);
    }
    fputs("\"/>", out);
}

/* Tells whether a shape is the same across its cell's width, so that several side by side make one
 * shape. */
static bool is_full_width(wchar_t code) {
    const bool is_level_line = code == L'─' || code == L'━';
    const bool is_level_block = code >= L'▀' && code <= L'█';
    const bool is_shade_or_top = code >= L'░' && code <= L'▔';
    return is_level_line || is_level_block || is_shade_or_top;
}

/* Tells whether `next` can be written in one element with `first`. */
static bool continues(const cell *first, const cell *next) {
    const bool same_colours = first->fg == next->fg && first->bg == next->bg;
    if (!same_colours || first->style != next->style || first->width != next->width)
        return false;
    if (is_shape(first->code))
        return is_full_width(first->code) && next->code == first->code;
    return !is_shape(next->code);
}

/* A phrase is words with single spaces between them. Returns where the one that starts at `x` ends,
 * which is at `limit` at the latest. */
static int phrase_end(int x, int y, int limit) {
    const int width = cell_at(x, y).width;
    int end = x + width;
    for (int next = end; next < limit && next <= end + 1; next += width) {
        if (cell_at(next, y).code != L' ')
            end = next + width;
    }
    return end;
}

static void write_phrase(FILE *out, rect area, int x, int y, int end) {
    const cell first = cell_at(x, y);
    const char *const bold = (first.style & A_BOLD) ? " font-weight=\"bold\"" : "";
    const char *const underline =
        (first.style & A_UNDERLINE) ? " text-decoration=\"underline\"" : "";

    fprintf(out, "<text x=\"%.2f\" y=\"%.1f\" textLength=\"%.2f\" fill=\"#%06x\"%s%s>",
            pixel_x(x - area.x), pixel_y(y - area.y + BASELINE), (end - x) * CELL_WIDTH, first.fg,
            bold, underline);
    for (int column = x; column < end; column += first.width)
        write_markup(out, cell_at(column, y).text);
    fputs("</text>", out);
}

/* Browsers drop leading spaces and merge the others, whatever the picture asks for. So each phrase
 * is placed by itself. */
static void write_words(FILE *out, rect area, int x, int y, int end) {
    while (x < end) {
        if (cell_at(x, y).code == L' ') {
            x++;
            continue;
        }
        const int stop = phrase_end(x, y, end);
        write_phrase(out, area, x, y, stop);
        x = stop;
    }
}

/* Writes the cells from `x` on that look alike, and returns where they end. */
static int write_stretch(FILE *out, rect area, int x, int y, uint32_t background) {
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
    const int count = end - x;
    if (first.bg != background)
        write_rect(out, column, line, count, 1, first.bg);

    if (is_braille(first.code)) {
        write_braille(out, &first, column, line);
    } else if (is_block(first.code)) {
        write_block(out, &first, column, line, count);
    } else if (arms_of(first.code)) {
        write_line(out, &first, column, line, count);
    } else {
        write_words(out, area, x, y, end);
    }
    return end;
}

/* The picture asks for crisp edges, since blurred ones would show as seams between the cells of a
 * solid shape. */
static void write_svg(FILE *out, rect area) {
    const uint32_t background = ink_background_rgb(ink_of(TEXT).bg);
    const double width = area.w * CELL_WIDTH + 2 * MARGIN;
    const double height = area.h * CELL_HEIGHT + 2 * MARGIN;
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" viewBox=\"0 "
            "0 %.0f %.0f\" font-family=\"DejaVu Sans Mono,Menlo,Consolas,monospace\" "
            "font-size=\"14\" shape-rendering=\"crispEdges\">\n"
            "<style>path{shape-rendering:auto}</style>\n"
            "<rect width=\"100%%\" height=\"100%%\" rx=\"6\" fill=\"#%06x\"/>\n",
            width, height, width, height, background);

    for (int y = area.y; y < area.y + area.h; y++) {
        int x = area.x;
        while (x < area.x + area.w)
            x = write_stretch(out, area, x, y, background);
        fputc('\n', out);
    }
    fputs("</svg>\n", out);
}

static bool names_picture(const char *path) {
    return picture_ending(path)[0] != '\0';
}

bool screenshot_write(const char *path, retecs_error *error) {
    picture file;
    if (!picture_open(&file, path, error))
        return false;

    if (names_picture(path)) {
        write_svg(file.svg, (rect){0, 0, COLS, LINES});
    } else {
        write_text(file.svg);
    }
    return picture_close(&file, true, error);
}

bool screenshot_write_part(const char *path, rect area, retecs_error *error) {
    const char *const added_ending = names_picture(path) ? "" : ".svg";
    char full_path[MAX_PATH + sizeof ".svg"];
    snprintf(full_path, sizeof full_path, "%s%s", path, added_ending);

    picture file;
    if (!picture_open(&file, full_path, error))
        return false;
    write_svg(file.svg, area);
    return picture_close(&file, true, error);
}
