/* The theme in use, as this terminal can show it: the looks, the tints and the heat ramp. */
#ifndef RETECS_TUI_INK_H
#define RETECS_TUI_INK_H

#include "tui/theme.h"

/* Screenshots show these for the terminal's own colours. The background is also assumed while the
 * terminal has not reported its own. */
enum { USUAL_FOREGROUND = 0xD0D0D0, USUAL_BACKGROUND = 0x16181D };

/* Takes a theme into use on a terminal with this many colours. With none, only styles such as bold
 * are used. */
void ink_use_theme(const theme *chosen, int colours);
/* Fits the theme to the background that the terminal has reported. */
void ink_set_terminal_background(uint32_t rgb);

look ink_of(role purpose);
/* Tells whether the series differ in colour. They do not under the theme `mono`, or on a terminal
 * without colours. */
bool ink_has_colours(void);
/* Returns the role's colour, faded toward the background; UNSET_COLOUR if the theme or the terminal
 * has no tints. */
short ink_tint(role purpose);
/* Returns the role's colour, made to stand out on a tint. Use it only where there are tints. */
short ink_on_tint(role purpose);
/* Makes a look with the ramp's colour for `share` as its background, and readable text. Returns
 * false if there is no ramp. */
bool ink_of_heat(double share, look *shown);

/* These turn a look's colour into 0xRRGGBB. They differ only for TERMINAL_COLOUR. */
uint32_t ink_foreground_rgb(short colour);
uint32_t ink_background_rgb(short colour);
/* Returns the role's colour for a figure, as 0xRRGGBB. It is darkened only if it would be lost on
 * white paper. */
uint32_t ink_print_rgb(role purpose);
/* Returns the ramp's colour for a figure, as 0xRRGGBB. */
uint32_t ink_print_heat_rgb(double share);

/* Makes curses write in this look from here on. */
void ink_apply(look shown);
/* Returns the colours of a curses pair. */
look ink_of_pair(int pair);

#endif
