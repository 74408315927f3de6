/* The 256 colours of a terminal, and the arithmetic on them: nearest colours, tints and ramps. */
#ifndef RETECS_TUI_PALETTE_H
#define RETECS_TUI_PALETTE_H

#include "base/base.h"

enum { BASIC_COLOURS = 16, PALETTE_SIZE = 256, LONGEST_RAMP = 64 };

/* Colours as 0xRRGGBB. */
enum { RGB_BLACK = 0x000000, RGB_WHITE = 0xFFFFFF };

/* Terminals choose the basic colours themselves. For those, this gives the ones of screenshots. */
uint32_t palette_rgb(int colour);
/* Never one of the basic colours. */
short palette_nearest(uint32_t rgb);
/* The one of the first eight with the same hue. Greys become black or white. */
short palette_nearest_basic(short colour);
/* A colour faded toward the background, with its hue kept. */
short palette_tint(uint32_t rgb, uint32_t background);
/* Fills `ramp` with the colours that lead through the stops by the smallest steps. Returns how
 * many. */
size_t palette_ramp(const short *stops, size_t count, short ramp[LONGEST_RAMP]);

/* `share` of the way from one colour to the other. */
uint32_t rgb_mix(uint32_t from, uint32_t to, double share);
/* As WCAG defines it: 1 for equal colours, 21 for black on white. */
double rgb_contrast(uint32_t one, uint32_t other);
bool rgb_is_light(uint32_t rgb);
/* The colour, made darker until it has this contrast on a light background. */
uint32_t rgb_darkened_for(uint32_t rgb, uint32_t background, double contrast);
/* The same within the palette. */
short palette_darkened_for(short colour, uint32_t background, double contrast);

#endif
