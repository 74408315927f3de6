#include "tui/ink.h"

#include <curses.h>
#include <string.h>

#include "base/number.h"
#include "tui/palette.h"

enum { MOST_PAIRS = 4096, PALETTE_BLACK = 16, PALETTE_WHITE = 231, PALETTE_GREY = 243 };

/* Shapes need less contrast than letters do. */
static const double TEXT_CONTRAST = 3.75, SHAPE_CONTRAST = 2.5;

/* A colour that is to stand out on a tint is mixed with this share of black or white. */
static const double DARKENING_ON_LIGHT = 0.15, LIGHTENING_ON_DARK = 0.35;

/* A figure is printed in these greys where the theme has no colours of its own. */
enum { PRINTED_PALE = 0xF4F4F4, PRINTED_DIM = 0x999999, PRINTED_DARK = 0x333333 };

/* The first pair that is made is that of plain text. */
enum { TEXT_PAIR = 1 };

/* Curses has only one screen, so its colours are global too. */
static struct {
    theme chosen;
    int colours; /* how many the terminal has; 0 if it has too few */
    bool knows_background;
    uint32_t terminal_background;

    look looks[ROLE_TOTAL];
    short tints[ROLE_TOTAL], on_tints[ROLE_TOTAL];
    look ramp[LONGEST_RAMP];
    size_t ramp_length; /* 0 if the theme has no heat colours */

    /* Pairs are made as they are first needed, and a 0 here means that there is none yet. The
     * indices are the foreground and the background plus one, since TERMINAL_COLOUR is -1. */
    short pair_of[PALETTE_SIZE + 1][PALETTE_SIZE + 1];
    look pairs[MOST_PAIRS];
    short pair_count;
} ink;

uint32_t ink_background_rgb(short colour) {
    if (colour >= 0)
        return palette_rgb(colour);
    return ink.knows_background ? ink.terminal_background : USUAL_BACKGROUND;
}

static bool terminal_is_light(void) {
    return rgb_is_light(ink_background_rgb(TERMINAL_COLOUR));
}

uint32_t ink_foreground_rgb(short colour) {
    if (colour >= 0)
        return palette_rgb(colour);
    return terminal_is_light() ? RGB_BLACK : USUAL_FOREGROUND;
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

/* Makes a look readable on a light terminal. A theme that draws on the terminal's own background
 * cannot know whether that is light. */
static look fit_to_background(look shown, role purpose) {
    if (shown.bg != TERMINAL_COLOUR || !terminal_is_light())
        return shown;

    const bool is_dim_text = shown.fg == TERMINAL_COLOUR && (shown.style & STYLE_DIM);
    const bool theme_has_colours = ink.chosen.roles[SERIES].fg >= 0;
    if (ink.colours < PALETTE_SIZE) {
        shown.fg = basic_colour_on_light(shown.fg);
    } else if (is_dim_text && theme_has_colours) {
        /* Some terminals dim text by darkening it, which does nothing to black. */
        shown.fg = PALETTE_GREY;
        shown.style &= ~(unsigned)STYLE_DIM;
    } else if (shown.fg >= BASIC_COLOURS) {
        const bool is_shape = purpose >= SERIES || purpose == BAR;
        const double contrast = is_shape ? SHAPE_CONTRAST : TEXT_CONTRAST;
        shown.fg = palette_darkened_for(shown.fg, ink_background_rgb(TERMINAL_COLOUR), contrast);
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

    const uint32_t rgb = palette_rgb(shown.fg);
    if (rgb_is_light(ink_background_rgb(ink.looks[TEXT].bg)))
        return palette_nearest(rgb_mix(rgb, RGB_BLACK, DARKENING_ON_LIGHT));
    return palette_nearest(rgb_mix(rgb, RGB_WHITE, LIGHTENING_ON_DARK));
}

/* Returns black or white, whichever can be read on the background. */
static short readable_on(short background) {
    if (ink.colours >= PALETTE_SIZE)
        return rgb_is_light(palette_rgb(background)) ? PALETTE_BLACK : PALETTE_WHITE;

    const bool is_dark = background == COLOR_BLACK || background == COLOR_BLUE ||
                         background == COLOR_RED || background == COLOR_MAGENTA;
    return is_dark ? COLOR_WHITE : COLOR_BLACK;
}

static void set_ramp(const short *colours, size_t count) {
    for (size_t i = 0; i < count; i++)
        ink.ramp[i] = (look){.fg = readable_on(colours[i]), .bg = colours[i], .fg8 = UNSET_COLOUR};
    ink.ramp_length = count;
}

static void make_ramp(void) {
    ink.ramp_length = 0;
    short stops[HEAT_LEVELS];
    for (size_t i = 0; i < HEAT_LEVELS; i++) {
        stops[i] = theme_look(&ink.chosen, HEAT + (role)i, ink.colours).fg;
        if (stops[i] == TERMINAL_COLOUR)
            return;
    }

    /* With few colours, the theme's stops are the whole ramp. */
    if (ink.colours < PALETTE_SIZE) {
        set_ramp(stops, HEAT_LEVELS);
        return;
    }
    short steps[LONGEST_RAMP];
    const size_t count = palette_ramp(stops, HEAT_LEVELS, steps);
    set_ramp(steps, count);
}

static short make_pair(look shown) {
    ink.pair_count++;
    const short pair = ink.pair_count;
    ink.pairs[pair] = shown;

    /* A terminal without default colours refuses those, and gets white on black for them. */
    if (init_pair(pair, shown.fg, shown.bg) == ERR) {
        const int fg = shown.fg < 0 ? COLOR_WHITE : shown.fg;
        const int bg = shown.bg < 0 ? COLOR_BLACK : shown.bg;
        init_pair(pair, (short)fg, (short)bg);
    }
    return pair;
}

static short pair_for(look shown) {
    if (!ink.colours)
        return 0;

    short *const pair = &ink.pair_of[shown.fg + 1][shown.bg + 1];
    if (*pair)
        return *pair;
    if (ink.pair_count + 1 >= MIN(COLOR_PAIRS, MOST_PAIRS))
        return TEXT_PAIR;
    *pair = make_pair(shown);
    return *pair;
}

static void work_out_looks(void) {
    for (role purpose = 0; purpose < ROLE_TOTAL; purpose++) {
        const look in_theme = theme_look(&ink.chosen, purpose, ink.colours);
        ink.looks[purpose] = fit_to_background(in_theme, purpose);
    }

    /* A tint depends on the looks of other roles, so all looks must be known first. */
    for (role purpose = 0; purpose < ROLE_TOTAL; purpose++) {
        ink.tints[purpose] = tint_of(ink.looks[purpose]);
        ink.on_tints[purpose] = on_tint(ink.looks[purpose]);
    }
    make_ramp();

    const short text_pair = pair_for(ink.looks[TEXT]);
    bkgdset((chtype)' ' | (chtype)COLOR_PAIR(text_pair));
}

void ink_use_theme(const theme *chosen, int colours) {
    const bool has_enough = colours >= LEAST_COLOURS && COLOR_PAIRS > ROLE_TOTAL;
    ink.chosen = *chosen;
    ink.colours = has_enough ? colours : 0;
    memset(ink.pair_of, 0, sizeof ink.pair_of);
    ink.pair_count = 0;
    work_out_looks();
}

void ink_set_terminal_background(uint32_t rgb) {
    ink.knows_background = true;
    ink.terminal_background = rgb;
    work_out_looks();
}

look ink_of(role purpose) {
    return ink.looks[purpose];
}

bool ink_has_colours(void) {
    return ink.looks[SERIES].fg != ink.looks[SERIES + 1].fg;
}

short ink_tint(role purpose) {
    return ink.tints[purpose];
}

short ink_on_tint(role purpose) {
    return ink.on_tints[purpose];
}

/* Holds a share between 0 and 1. NaN becomes 0. */
static double bounded_share(double share) {
    return share > 0 ? MIN(share, 1) : 0;
}

static size_t step_of(double share, size_t steps) {
    const size_t step = (size_t)(bounded_share(share) * (double)steps);
    return MIN(step, steps - 1);
}

bool ink_of_heat(double share, look *shown) {
    if (!ink.ramp_length)
        return false;
    *shown = ink.ramp[step_of(share, ink.ramp_length)];
    return true;
}

uint32_t ink_print_rgb(role purpose) {
    const look shown = theme_look(&ink.chosen, purpose, PALETTE_SIZE);

    /* A role with a background of its own is known by that colour. */
    const bool is_badge = shown.bg != theme_look(&ink.chosen, TEXT, PALETTE_SIZE).bg;
    const short colour = (short)(is_badge ? shown.bg : shown.fg);
    if (colour == TERMINAL_COLOUR)
        return (shown.style & STYLE_DIM) ? PRINTED_DIM : PRINTED_DARK;
    return rgb_darkened_for(palette_rgb(colour), RGB_WHITE, SHAPE_CONTRAST);
}

/* Paper has every colour, so this ramp has no steps. A theme without a ramp prints from white to
 * dark grey. */
uint32_t ink_print_heat_rgb(double share) {
    const double heat = bounded_share(share);
    const size_t stop = step_of(heat, HEAT_LEVELS - 1);
    const short from = theme_look(&ink.chosen, HEAT + (role)stop, PALETTE_SIZE).fg;
    const short to = theme_look(&ink.chosen, HEAT + (role)stop + 1, PALETTE_SIZE).fg;
    if (from == TERMINAL_COLOUR || to == TERMINAL_COLOUR)
        return rgb_mix(PRINTED_PALE, PRINTED_DARK, heat);

    const double beyond_stop = heat * (HEAT_LEVELS - 1) - (double)stop;
    return rgb_mix(palette_rgb(from), palette_rgb(to), beyond_stop);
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
    if (pair < 1 || pair > ink.pair_count)
        return ink.looks[TEXT];
    return ink.pairs[pair];
}
