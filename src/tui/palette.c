#include "tui/palette.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"

/* After the basic colours come a cube of 6 × 6 × 6 colours, and then the greys. */
enum { CHANNELS = 3, CUBE_SIDE = 6, FIRST_GREY = 232, DARKENING_STEP = 8 };

static const int cube_levels[CUBE_SIDE] = {0, 95, 135, 175, 215, 255};

static int channel(uint32_t rgb, int index) {
    return (int)(rgb >> (16 - 8 * index) & 0xFF);
}

static int highest_channel(uint32_t rgb) {
    return MAX(channel(rgb, 0), MAX(channel(rgb, 1), channel(rgb, 2)));
}

static int lowest_channel(uint32_t rgb) {
    return MIN(channel(rgb, 0), MIN(channel(rgb, 1), channel(rgb, 2)));
}

static bool is_grey(uint32_t rgb) {
    return highest_channel(rgb) - lowest_channel(rgb) < 48;
}

uint32_t palette_rgb(int colour) {
    static const uint32_t basic[BASIC_COLOURS] = {
        0x000000, 0xE05561, 0x5FBF6F, 0xD7AF5F, 0x5F9FEF, 0xC678DD, 0x4FC1CF, 0xD0D0D0,
        0x7F7F7F, 0xFF6E79, 0x87E097, 0xFFD787, 0x87BFFF, 0xE0A0F0, 0x87E5EF, 0xFFFFFF};
    if (colour < BASIC_COLOURS)
        return basic[colour];
    if (colour >= FIRST_GREY)
        return (uint32_t)(8 + 10 * (colour - FIRST_GREY)) * 0x010101U;
    const int place = colour - BASIC_COLOURS;
    const int red = cube_levels[place / (CUBE_SIDE * CUBE_SIDE)];
    const int green = cube_levels[place / CUBE_SIDE % CUBE_SIDE];
    const int blue = cube_levels[place % CUBE_SIDE];
    return (uint32_t)(red << 16 | green << 8 | blue);
}

static double distance(uint32_t one, uint32_t other) {
    double sum = 0;
    for (int i = 0; i < CHANNELS; i++) {
        const int gap = channel(one, i) - channel(other, i);
        sum += gap * gap;
    }
    return sum;
}

/* The colour at full strength, so that only its hue is left. */
static uint32_t pure_hue(uint32_t rgb) {
    const int low = lowest_channel(rgb);
    const int span = highest_channel(rgb) - low;
    uint32_t pure = 0;
    for (int i = 0; i < CHANNELS && span > 0; i++)
        pure = pure << 8 | (uint32_t)((channel(rgb, i) - low) * 255 / span);
    return pure;
}

static short nearest(uint32_t rgb, double weight_of_hue) {
    short best = BASIC_COLOURS;
    double least = INFINITY;
    for (int colour = BASIC_COLOURS; colour < PALETTE_SIZE; colour++) {
        const uint32_t candidate = palette_rgb(colour);
        const double cost =
            distance(rgb, candidate) + weight_of_hue * distance(pure_hue(rgb), pure_hue(candidate));
        if (cost < least) {
            least = cost;
            best = (short)colour;
        }
    }
    return best;
}

short palette_nearest(uint32_t rgb) {
    return nearest(rgb, 0);
}

short palette_nearest_basic(short colour) {
    enum { BLACK = 0, WHITE = 7, DARK_GREY = 8 };
    if (colour == DARK_GREY)
        return WHITE;
    if (colour < BASIC_COLOURS)
        return (short)(colour < DARK_GREY ? colour : colour - DARK_GREY);
    const uint32_t rgb = palette_rgb(colour);
    if (is_grey(rgb))
        return highest_channel(rgb) > 100 ? WHITE : BLACK;
    /* The cube's lowest level is too dark to count beside a higher one. */
    const int high = highest_channel(rgb);
    const int middle = MIN(MAX((high + lowest_channel(rgb)) / 2, cube_levels[1]), high - 1);
    int basic = 0;
    for (int i = 0; i < CHANNELS; i++)
        basic |= (channel(rgb, i) > middle) << i;
    return (short)basic;
}

short palette_tint(uint32_t rgb, uint32_t background) {
    /* The cube has few dark colours, so the nearest to a dark tint is mostly a grey. */
    const double weight_of_hue = is_grey(rgb) ? 0 : 0.3;
    const double fading = rgb_is_light(background) || is_grey(rgb) ? 0.68 : 0.55;
    return nearest(rgb_mix(rgb, background, fading), weight_of_hue);
}

typedef struct {
    int levels[CHANNELS];
} cube_place;

static cube_place place_in_cube(short colour) {
    cube_place place = {{0}};
    for (int i = 0; i < CHANNELS; i++) {
        const int value = channel(palette_rgb(colour), i);
        for (int level = 1; level < CUBE_SIDE; level++) {
            if (2 * value >= cube_levels[level - 1] + cube_levels[level])
                place.levels[i] = level;
        }
    }
    return place;
}

static short colour_at(cube_place place) {
    int offset = 0;
    for (int i = 0; i < CHANNELS; i++)
        offset = offset * CUBE_SIDE + place.levels[i];
    return (short)(BASIC_COLOURS + offset);
}

/* Moves the channel that has furthest to go by one level. False if the goal is reached.
 * Of equals, a strong channel rises first and a weak one sinks first, which keeps the way clear of
 * greys. */
static bool step_toward(cube_place *place, cube_place goal) {
    int chosen = 0;
    int highest_claim = 0;
    for (int i = 0; i < CHANNELS; i++) {
        const int level = place->levels[i];
        const int gap = goal.levels[i] - level;
        const int claim = CUBE_SIDE * abs(gap) + (gap > 0 ? level : CUBE_SIDE - 1 - level);
        if (gap && claim > highest_claim) {
            highest_claim = claim;
            chosen = i;
        }
    }
    if (!highest_claim)
        return false;
    place->levels[chosen] += goal.levels[chosen] > place->levels[chosen] ? 1 : -1;
    return true;
}

size_t palette_ramp(const short *stops, size_t count, short ramp[LONGEST_RAMP]) {
    cube_place place = place_in_cube(stops[0]);
    size_t length = 0;
    ramp[length++] = colour_at(place);
    for (size_t i = 1; i < count; i++) {
        while (length < LONGEST_RAMP && step_toward(&place, place_in_cube(stops[i])))
            ramp[length++] = colour_at(place);
    }
    return length;
}

uint32_t rgb_mix(uint32_t from, uint32_t to, double share) {
    uint32_t mixed = 0;
    for (int i = 0; i < CHANNELS; i++) {
        const double value = channel(from, i) + share * (channel(to, i) - channel(from, i));
        mixed = mixed << 8 | (uint32_t)lround(value);
    }
    return mixed;
}

static double luminance(uint32_t rgb) {
    static const double weights[CHANNELS] = {0.2126, 0.7152, 0.0722};
    double sum = 0;
    for (int i = 0; i < CHANNELS; i++) {
        const double value = channel(rgb, i) / 255.0;
        sum += weights[i] * (value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4));
    }
    return sum;
}

double rgb_contrast(uint32_t one, uint32_t other) {
    const double ratio = (luminance(one) + 0.05) / (luminance(other) + 0.05);
    return MAX(ratio, 1 / ratio);
}

bool rgb_is_light(uint32_t rgb) {
    return rgb_contrast(rgb, RGB_BLACK) > rgb_contrast(rgb, RGB_WHITE);
}

static uint32_t darker(uint32_t rgb, int amount) {
    uint32_t result = 0;
    for (int i = 0; i < CHANNELS; i++)
        result = result << 8 | (uint32_t)MAX(channel(rgb, i) - amount, 0);
    return result;
}

/* Taking the same from each channel keeps a colour strong, where mixing it with black would dull
 * it. */
uint32_t rgb_darkened_for(uint32_t rgb, uint32_t background, double contrast) {
    while (rgb != RGB_BLACK && rgb_contrast(rgb, background) < contrast)
        rgb = darker(rgb, DARKENING_STEP);
    return rgb;
}

short palette_darkened_for(short colour, uint32_t background, double contrast) {
    for (uint32_t rgb = palette_rgb(colour); rgb != RGB_BLACK; rgb = darker(rgb, DARKENING_STEP)) {
        colour = palette_nearest(rgb);
        if (rgb_contrast(palette_rgb(colour), background) >= contrast)
            break;
    }
    return colour;
}
