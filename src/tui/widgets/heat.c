#include "tui/widgets/heat.h"

#include "tui/palette.h"
#include "tui/widgets/widgets.h"

enum { KEY_CELLS = 14, SHORT_KEY_CELLS = 7, WIDTH_FOR_KEY = 60 };

static const char *shade_of(double share) {
    static const char *const shades[HEAT_LEVELS] = {"▁", "░", "▒", "▓", "█"};
    return shades[MIN((int)(share_between(share, 0, 1) * HEAT_LEVELS), HEAT_LEVELS - 1)];
}

/* A shade does not show on its own colour, but does in a screenshot as text. */
void draw_heat(pen *at, int count, double share) {
    look shown = ink_of(TEXT);
    if (ink_of_heat(share, &shown))
        shown.fg = shown.bg;
    repeat_in(at, shown, shade_of(share), count);
}

void draw_heat_cell(rect area, double share, const char *text, bool marked) {
    look shown = ink_of(TEXT);
    const bool coloured = ink_of_heat(share, &shown);
    for (pen at = pen_in(area); room_below(&at) > 0; next_line(&at))
        repeat_in(&at, shown, coloured ? " " : shade_of(share), area.w);
    const int width = text_width(text);
    pen at = {area, MAX((area.w - width + 1) / 2, 0), (area.h - 1) / 2};
    if (area.w >= width + 4) { /* a blank on each side keeps shades off the digits */
        at.x--;
        repeat_in(&at, shown, " ", width + 2);
        at.x -= width + 1;
    }
    if (marked)
        shown.style |= STYLE_UNDERLINE;
    if (marked && shown.fg != 0)
        shown.style |= STYLE_BOLD; /* basic black turns grey in bold */
    put_in(&at, shown, text);
}

void draw_heat_key(pen *at, const char *low, const char *high) {
    say(at, DIM, "%s ", low);
    const int cells = at->area.w >= WIDTH_FOR_KEY ? KEY_CELLS : SHORT_KEY_CELLS;
    for (int cell = 0; cell < cells; cell++)
        draw_heat(at, 1, (double)cell / (cells - 1));
    say(at, DIM, " %s", high);
}

grid_cell heat_figure_cell(double share, const char *text, double value) {
    if (!isfinite(value))
        return (grid_cell){0};
    const uint32_t fill = ink_print_heat_rgb(share);
    return (grid_cell){true, fill, rgb_is_light(fill) ? RGB_BLACK : RGB_WHITE,
                       short_format("%s", text), number_text(value)};
}

void heat_figure_key(grid_figure *drawn, const char *low, const char *high) {
    drawn->key_is_ramp = true;
    drawn->key_count = MOST_GRID_KEYS;
    for (size_t i = 0; i < MOST_GRID_KEYS; i++) {
        drawn->key[i] =
            (grid_cell){true, .fill = ink_print_heat_rgb((double)i / (MOST_GRID_KEYS - 1))};
    }
    drawn->key[0].value = short_format("%s", low);
    drawn->key[MOST_GRID_KEYS - 1].value = short_format("%s", high);
}
