#include "tui/widgets/heat.h"

#include "tui/palette.h"
#include "tui/widgets/widgets.h"

enum { KEY_CELLS = 14, SHORT_KEY_CELLS = 7, WIDTH_FOR_KEY = 60, BASIC_BLACK = 0 };

static const char *shade_of(double share) {
    static const char *const shades[HEAT_LEVELS] = {"▁", "░", "▒", "▓", "█"};
    const int level = (int)(share_between(share, 0, 1) * HEAT_LEVELS);
    return shades[MIN(level, HEAT_LEVELS - 1)];
}

/* The shade is drawn in the colour of its background, so only a screenshot as text shows it. */
void draw_heat(pen *at, int count, double share) {
    look ink = ink_of(TEXT);
    const bool coloured = ink_of_heat(share, &ink);
    if (coloured)
        ink.fg = ink.bg;
    repeat_in(at, ink, shade_of(share), count);
}

static look marked_look(look ink) {
    ink.style |= STYLE_UNDERLINE;
    /* Basic black turns grey in bold. */
    if (ink.fg != BASIC_BLACK)
        ink.style |= STYLE_BOLD;
    return ink;
}

void draw_heat_cell(rect area, double share, const char *text, bool marked) {
    look ink = ink_of(TEXT);
    const bool coloured = ink_of_heat(share, &ink);
    const char *const filling = coloured ? " " : shade_of(share);
    for (pen line = pen_in(area); room_below(&line) > 0; next_line(&line))
        repeat_in(&line, ink, filling, area.w);

    const int width = text_width(text);
    pen at = {area, MAX((area.w - width + 1) / 2, 0), (area.h - 1) / 2};
    /* Where there is room, a blank on each side keeps the shades off the digits. */
    if (area.w >= width + 4) {
        pen margin = {area, at.x - 1, at.y};
        repeat_in(&margin, ink, " ", width + 2);
    }
    if (marked)
        ink = marked_look(ink);
    put_in(&at, ink, text);
}

void draw_heat_key(pen *at, const char *low, const char *high) {
    const int cells = at->area.w >= WIDTH_FOR_KEY ? KEY_CELLS : SHORT_KEY_CELLS;
    say(at, DIM, "%s ", low);
    for (int cell = 0; cell < cells; cell++)
        draw_heat(at, 1, (double)cell / (cells - 1));
    say(at, DIM, " %s", high);
}

grid_cell heat_figure_cell(double share, const char *text, double value) {
    if (!isfinite(value))
        return (grid_cell){0};
    const uint32_t fill = ink_print_heat_rgb(share);
    return (grid_cell){
        .present = true,
        .fill = fill,
        .ink = rgb_is_light(fill) ? RGB_BLACK : RGB_WHITE,
        .label = short_format("%s", text),
        .value = number_text(value),
    };
}

void heat_figure_key(grid_figure *map, const char *low, const char *high) {
    map->key_is_ramp = true;
    map->key_count = MOST_GRID_KEYS;
    for (size_t i = 0; i < MOST_GRID_KEYS; i++) {
        const double share = (double)i / (MOST_GRID_KEYS - 1);
        map->key[i] = (grid_cell){.present = true, .fill = ink_print_heat_rgb(share)};
    }
    map->key[0].value = short_format("%s", low);
    map->key[MOST_GRID_KEYS - 1].value = short_format("%s", high);
}
