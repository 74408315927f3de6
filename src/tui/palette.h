/* The 256 colours of a terminal, and the arithmetic on them: nearest colours, tints and ramps. */
#ifndef RETECS_TUI_PALETTE_H
#define RETECS_TUI_PALETTE_H

#include "base/base.h"

enum { BASIC_COLOURS = 16, PALETTE_SIZE = 256, LONGEST_RAMP = 64 };

/* A terminal with colours has at least these: the first half of the basic colours. The second half
 * are their bright forms. */
enum { LEAST_COLOURS = 8 };

/* What is named `rgb` here is 0xRRGGBB. A `colour` is a number in the palette. */
enum { RGB_BLACK = 0x000000, RGB_WHITE = 0xFFFFFF };

/* Returns what a colour looks like. Terminals choose the basic colours themselves, so for those it
 * gives what screenshots show. */
uint32_t palette_rgb(int colour);
/* Finds the nearest colour of the palette, leaving out the basic ones. */
short palette_nearest(uint32_t rgb);
/* Finds the colour with the same hue among the first eight. Greys become black or white. */
short palette_nearest_basic(short colour);
/* Fades a colour toward the background, and keeps its hue. */
short palette_tint(uint32_t rgb, uint32_t background);
/* Fills `ramp` with the colours that lead through the stops by the smallest steps, and returns how
 * many they are. */
size_t palette_ramp(const short *stops, size_t count, short ramp[LONGEST_RAMP]);

/* Returns the colour that lies `share` of the way from one colour to the other. */
uint32_t rgb_mix(uint32_t from, uint32_t to, double share);
/* Returns the contrast as WCAG defines it: 1 for equal colours, 21 for black on white. */
double rgb_contrast(uint32_t one, uint32_t other);
bool rgb_is_light(uint32_t rgb);
/* Darkens a colour until it has this contrast on a light background. */
uint32_t rgb_darkened_for(uint32_t rgb, uint32_t background, double contrast);
/* Darkens as rgb_darkened_for does, but to a colour of the palette. */
short palette_darkened_for(short colour, uint32_t background, double contrast);

#endif
