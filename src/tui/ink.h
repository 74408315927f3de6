/* The theme in use, as this terminal can show it: each role's look, the tints, and the heat ramp.
 */
#ifndef RETECS_TUI_INK_H
#define RETECS_TUI_INK_H

#include "tui/theme.h"

/* What screenshots show for the terminal's own colours. The background also stands for one that is
 * not known. */
enum { USUAL_FOREGROUND = 0xD0D0D0, USUAL_BACKGROUND = 0x16181D };

/* Takes a theme into use; with 0 colours only its styles. */
void ink_use_theme(const theme *chosen, int colours);
/* Fits the theme to the background that the terminal has reported. */
void ink_set_terminal_background(uint32_t rgb);

look ink_of(role which);
/* Whether the series differ in colour. They do not under `mono`, or on a terminal without colours.
 */
bool ink_has_colours(void);
/* The role's colour, faded toward the background. UNSET_COLOUR if the theme or the terminal has
 * none for it. */
short ink_tint(role which);
/* The role's colour, made to stand out on a tint. Only where there are tints. */
short ink_on_tint(role which);
/* The ramp's colour for `share` as the background, with readable text. False if there is no ramp.
 */
bool ink_of_heat(double share, look *shown);

/* Colours as 0xRRGGBB. The first two are what the terminal's own colours stand for. */
uint32_t ink_foreground_rgb(short colour);
uint32_t ink_background_rgb(short colour);
/* For a figure: the role's colour, darkened only if it would be lost on white paper. */
uint32_t ink_print_rgb(role which);
uint32_t ink_print_heat_rgb(double share);

/* Curses writes in this look from now on. */
void ink_apply(look shown);
/* The colours of a curses pair. */
look ink_of_pair(int pair);

#endif
