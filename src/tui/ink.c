#include "tui/ink.h"

#include <curses.h>
#include <string.h>

#include "base/number.h"
#include "tui/palette.h"

enum { MOST_PAIRS = 4096, PALETTE_BLACK = 16, PALETTE_WHITE = 231, PALETTE_GREY = 243 };

/* Shapes need less contrast than letters do. */
static const double TEXT_CONTRAST = 3.75, SHAPE_CONTRAST = 2.5;

/* Curses has one screen, so its colours are kept here too. */
static struct {
    theme chosen;
    int colours;
    bool knows_background;
    uint32_t terminal_background;
    look looks[ROLE_TOTAL];
    short tints[ROLE_TOTAL], on_tints[ROLE_TOTAL];
    look ramp[LONGEST_RAMP];
    size_t ramp_length; /* 0 if the theme has no heat colours */
    /* Pairs are made as they are first needed. The indices are colours plus one, and 0 is no pair
     * yet. */
    short pair_of[PALETTE_SIZE + 1][PALETTE_SIZE + 1];
    look pairs[MOST_PAIRS];
    short pair_count;
} ink;

uint32_t ink_background_rgb(short colour) {
    if (colour >= 0)
        return palette_rgb(colour);
    return ink.knows_background ? ink.terminal_background : USUAL_BACKGROUND;
}

uint32_t ink_foreground_rgb(short colour) {
    if (colour >= 0)
        return palette_rgb(colour);
    return rgb_is_light(ink_background_rgb(TERMINAL_COLOUR)) ? RGB_BLACK : USUAL_FOREGROUND;
}

/* Yellow and cyan are lost on white. Each changes places with a darker colour, so that no two
 * become one. */
static short basic_colour_on_light(short colour) {
    switch (colour) {
    case COLOR_YELLOW:
        return COLOR_MAGENTA;
    case COLOR_MAGENTA:
        return COLOR_YELLOW;
    case COLOR_CYAN:
        return COLOR_BLUE;
    case COLOR_BLUE:
        return COLOR_CYAN;
    default:
        return colour;
    }
}

/* A theme that draws on the terminal's own background cannot know whether that is light. */
static look fit_to_background(look shown, role which) {
    const uint32_t background = ink_background_rgb(TERMINAL_COLOUR);
    if (shown.bg != TERMINAL_COLOUR || !rgb_is_light(background))
        return shown;
    if (ink.colours < PALETTE_SIZE) {
        shown.fg = basic_colour_on_light(shown.fg);
    } else if (shown.fg == TERMINAL_COLOUR && shown.style & STYLE_DIM &&
               ink.chosen.roles[SERIES].fg >= 0) {
        /* Some terminals dim text by darkening it, which does nothing to black. */
        shown.fg = PALETTE_GREY;
        shown.style &= ~(unsigned)STYLE_DIM;
    } else if (shown.fg >= BASIC_COLOURS) {
        const double contrast = which >= SERIES || which == BAR ? SHAPE_CONTRAST : TEXT_CONTRAST;
        shown.fg = palette_darkened_for(shown.fg, background, contrast);
    }
    return shown;
}

static short tint_of(look shown) {
    if (ink.colours < PALETTE_SIZE || !ink_has_colours())
        return UNSET_COLOUR;
    return palette_tint(ink_foreground_rgb(shown.fg), ink_background_rgb(ink.looks[TEXT].bg));
}

static short on_tint(look shown) {
    if (shown.fg == TERMINAL_COLOUR)
        return shown.fg;
    const bool on_light = rgb_is_light(ink_background_rgb(ink.looks[TEXT].bg));
    return palette_nearest(
        rgb_mix(palette_rgb(shown.fg), on_light ? RGB_BLACK : RGB_WHITE, on_light ? 0.15 : 0.35));
}

static look text_on(short colour) {
    if (ink.colours < PALETTE_SIZE) {
        const bool dark = colour == COLOR_BLACK || colour == COLOR_BLUE || colour == COLOR_RED ||
                          colour == COLOR_MAGENTA;
        return (look){dark ? COLOR_WHITE : COLOR_BLACK, colour, UNSET_COLOUR, 0};
    }
    return (look){rgb_is_light(palette_rgb(colour)) ? PALETTE_BLACK : PALETTE_WHITE, colour,
                  UNSET_COLOUR, 0};
}

/* With few colours, the theme's stops are the whole ramp. */
static void make_ramp(void) {
    short stops[HEAT_LEVELS];
    ink.ramp_length = 0;
    for (size_t i = 0; i < HEAT_LEVELS; i++) {
        stops[i] = theme_look(&ink.chosen, HEAT + (role)i, ink.colours).fg;
        if (stops[i] == TERMINAL_COLOUR)
            return;
    }
    short steps[LONGEST_RAMP];
    const bool smooth = ink.colours >= PALETTE_SIZE;
    ink.ramp_length = smooth ? palette_ramp(stops, HEAT_LEVELS, steps) : HEAT_LEVELS;
    for (size_t i = 0; i < ink.ramp_length; i++)
        ink.ramp[i] = text_on((short)(smooth ? steps[i] : stops[i]));
}

static short pair_for(look shown) {
    if (!ink.colours)
        return 0;
    short *const pair = &ink.pair_of[shown.fg + 1][shown.bg + 1];
    if (*pair)
        return *pair;
    if (ink.pair_count + 1 >= MIN(COLOR_PAIRS, MOST_PAIRS))
        return 1; /* that of plain text */
    *pair = ++ink.pair_count;
    ink.pairs[*pair] = shown;
    if (init_pair(*pair, shown.fg, shown.bg) == ERR) { /* this terminal has no default colours */
        init_pair(*pair, (short)(shown.fg < 0 ? COLOR_WHITE : shown.fg),
                  (short)MAX(shown.bg, COLOR_BLACK));
    }
    return *pair;
}

static void work_out_looks(void) {
    for (role which = 0; which < ROLE_TOTAL; which++)
        ink.looks[which] = fit_to_background(theme_look(&ink.chosen, which, ink.colours), which);
    for (role which = 0; which < ROLE_TOTAL; which++) {
        ink.tints[which] = tint_of(ink.looks[which]);
        ink.on_tints[which] = on_tint(ink.looks[which]);
    }
    make_ramp();
    bkgdset((chtype)' ' | (chtype)COLOR_PAIR(pair_for(ink.looks[TEXT])));
}

void ink_use_theme(const theme *chosen, int colours) {
    ink.chosen = *chosen;
    ink.colours = colours >= 8 && COLOR_PAIRS > ROLE_TOTAL ? colours : 0;
    memset(ink.pair_of, 0, sizeof ink.pair_of);
    ink.pair_count = 0;
    work_out_looks();
}

void ink_set_terminal_background(uint32_t rgb) {
    ink.knows_background = true;
    ink.terminal_background = rgb;
    work_out_looks();
}

look ink_of(role which) {
    return ink.looks[which];
}

bool ink_has_colours(void) {
    return ink.looks[SERIES].fg != ink.looks[SERIES + 1].fg;
}

short ink_tint(role which) {
    return ink.tints[which];
}

short ink_on_tint(role which) {
    return ink.on_tints[which];
}

static size_t step_of(double share, size_t steps) {
    return share > 0 ? MIN((size_t)(MIN(share, 1) * (double)steps), steps - 1) : 0;
}

bool ink_of_heat(double share, look *shown) {
    if (!ink.ramp_length)
        return false;
    *shown = ink.ramp[step_of(share, ink.ramp_length)];
    return true;
}

uint32_t ink_print_rgb(role which) {
    const look shown = theme_look(&ink.chosen, which, PALETTE_SIZE);
    const bool is_badge = shown.bg != theme_look(&ink.chosen, TEXT, PALETTE_SIZE).bg;
    const short colour = (short)(is_badge ? shown.bg : shown.fg);
    if (colour == TERMINAL_COLOUR)
        return shown.style & STYLE_DIM ? 0x999999 : 0x333333;
    return rgb_darkened_for(palette_rgb(colour), RGB_WHITE, SHAPE_CONTRAST);
}

/* Paper has every colour, so this ramp has no steps. A theme without one prints from white to dark
 * grey. */
uint32_t ink_print_heat_rgb(double share) {
    const double within = share > 0 ? MIN(share, 1) : 0;
    const size_t stop = step_of(within, HEAT_LEVELS - 1);
    const short from = theme_look(&ink.chosen, HEAT + (role)stop, PALETTE_SIZE).fg;
    const short to = theme_look(&ink.chosen, HEAT + (role)stop + 1, PALETTE_SIZE).fg;
    if (from == TERMINAL_COLOUR || to == TERMINAL_COLOUR)
        return rgb_mix(0xF4F4F4, 0x333333, within);
    return rgb_mix(palette_rgb(from), palette_rgb(to), within * (HEAT_LEVELS - 1) - (double)stop);
}

void ink_apply(look shown) {
    attr_t attributes = A_NORMAL;
    if (shown.style & STYLE_BOLD)
        attributes |= A_BOLD;
    if (shown.style & STYLE_DIM)
        attributes |= A_DIM;
    if (shown.style & STYLE_REVERSE)
        attributes |= A_REVERSE;
    if (shown.style & STYLE_UNDERLINE)
        attributes |= A_UNDERLINE;
    wattr_set(stdscr, attributes, pair_for(shown), NULL);
}

look ink_of_pair(int pair) {
    return pair >= 1 && pair <= ink.pair_count ? ink.pairs[pair] : ink.looks[TEXT];
}
