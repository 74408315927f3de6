#include "tui/palette.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"

/* After the basic colours come a cube of 6 × 6 × 6 colours, and then the greys. */
enum { CHANNELS = 3, CUBE_SIDE = 6, FIRST_GREY = 232 };

/* These are values of a channel, which runs from 0 to 255. */
enum {
    DARKEST_GREY = 8,
    GREY_STEP = 10,
    LEAST_COLOUR_SPREAD = 48, /* a colour whose channels lie closer together counts as grey */
    LIGHTEST_BLACK = 100,     /* among eight colours, a lighter grey is white */
    DARKENING_STEP = 8
};

static const int cube_levels[CUBE_SIDE] = {0, 95, 135, 175, 215, 255};

/* Red has the index 0, green 1 and blue 2. */
static int channel(uint32_t rgb, int index) {
    return (int)((rgb >> (16 - 8 * index)) & 0xFF);
}

static uint32_t rgb_of(int red, int green, int blue) {
    return (uint32_t)(red << 16 | green << 8 | blue);
}

static int highest_channel(uint32_t rgb) {
    return MAX(channel(rgb, 0), MAX(channel(rgb, 1), channel(rgb, 2)));
}

static int lowest_channel(uint32_t rgb) {
    return MIN(channel(rgb, 0), MIN(channel(rgb, 1), channel(rgb, 2)));
}

static bool is_grey(uint32_t rgb) {
    return highest_channel(rgb) - lowest_channel(rgb) < LEAST_COLOUR_SPREAD;
}

uint32_t palette_rgb(int colour) {
    static const uint32_t basic[BASIC_COLOURS] = {
        0x000000, 0xE05561, 0x5FBF6F, 0xD7AF5F, 0x5F9FEF, 0xC678DD, 0x4FC1CF, 0xD0D0D0,
        0x7F7F7F, 0xFF6E79, 0x87E097, 0xFFD787, 0x87BFFF, 0xE0A0F0, 0x87E5EF, 0xFFFFFF};
    if (colour < BASIC_COLOURS)
        return basic[colour];
    if (colour >= FIRST_GREY) {
        const int grey = DARKEST_GREY + GREY_STEP * (colour - FIRST_GREY);
        return rgb_of(grey, grey, grey);
    }

    const int place = colour - BASIC_COLOURS;
    const int red = cube_levels[place / (CUBE_SIDE * CUBE_SIDE)];
    const int green = cube_levels[place / CUBE_SIDE % CUBE_SIDE];
    const int blue = cube_levels[place % CUBE_SIDE];
    return rgb_of(red, green, blue);
}

static double squared_distance(uint32_t one, uint32_t other) {
    double sum = 0;
    for (int i = 0; i < CHANNELS; i++) {
        const int gap = channel(one, i) - channel(other, i);
        sum += gap * gap;
    }
    return sum;
}

/* Returns the colour at full strength, so that only its hue is left. A grey becomes black. */
static uint32_t pure_hue(uint32_t rgb) {
    const int low = lowest_channel(rgb);
    const int spread = highest_channel(rgb) - low;
    if (spread == 0)
        return RGB_BLACK;

    uint32_t pure = 0;
    for (int i = 0; i < CHANNELS; i++) {
        const int stretched = (channel(rgb, i) - low) * 255 / spread;
        pure = pure << 8 | (uint32_t)stretched;
    }
    return pure;
}

static short nearest(uint32_t rgb, double weight_of_hue) {
    short best = BASIC_COLOURS;
    double least = INFINITY;
    for (int colour = BASIC_COLOURS; colour < PALETTE_SIZE; colour++) {
        const uint32_t candidate = palette_rgb(colour);
        const double hue_distance = squared_distance(pure_hue(rgb), pure_hue(candidate));
        const double cost = squared_distance(rgb, candidate) + weight_of_hue * hue_distance;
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
    if (colour < LEAST_COLOURS)
        return colour;
    if (colour == DARK_GREY)
        return WHITE;
    if (colour < BASIC_COLOURS)
        return (short)(colour - LEAST_COLOURS);

    const uint32_t rgb = palette_rgb(colour);
    const int high = highest_channel(rgb);
    if (is_grey(rgb))
        return high > LIGHTEST_BLACK ? WHITE : BLACK;

    /* A channel counts if it is above the middle, and the highest always does. The cube's lowest
     * level above 0 is too dark to count beside a higher one. */
    const int middle = (high + lowest_channel(rgb)) / 2;
    const int threshold = MIN(MAX(middle, cube_levels[1]), high - 1);

    /* The number of a basic colour has a bit each for red, green and blue. */
    int basic = 0;
    for (int i = 0; i < CHANNELS; i++) {
        if (channel(rgb, i) > threshold)
            basic |= 1 << i;
    }
    return (short)basic;
}

short palette_tint(uint32_t rgb, uint32_t background) {
    /* The cube has few dark colours, so the nearest to a dark tint would mostly be a grey if the
     * hue had no weight. */
    const double weight_of_hue = is_grey(rgb) ? 0 : 0.3;
    const bool fades_further = rgb_is_light(background) || is_grey(rgb);
    const double fading = fades_further ? 0.68 : 0.55;
    return nearest(rgb_mix(rgb, background, fading), weight_of_hue);
}

typedef struct {
    int levels[CHANNELS];
} cube_place;

static int nearest_level(int value) {
    for (int level = CUBE_SIDE - 1; level > 0; level--) {
        const bool reaches_halfway = 2 * value >= cube_levels[level - 1] + cube_levels[level];
        if (reaches_halfway)
            return level;
    }
    return 0;
}

static cube_place place_in_cube(short colour) {
    cube_place place;
    for (int i = 0; i < CHANNELS; i++)
        place.levels[i] = nearest_level(channel(palette_rgb(colour), i));
    return place;
}

static short colour_at(cube_place place) {
    int offset = 0;
    for (int i = 0; i < CHANNELS; i++)
        offset = offset * CUBE_SIDE + place.levels[i];
    return (short)(BASIC_COLOURS + offset);
}

/* Ranks a channel's claim to move next, which is 0 at its goal. The channel that has furthest to go
 * comes first. Among equals, a strong channel rises first and a weak one sinks first, which keeps
 * the way clear of greys. */
static int claim_to_move(int level, int goal) {
    if (level == goal)
        return 0;

    const int tie_break = goal > level ? level : CUBE_SIDE - 1 - level;
    return CUBE_SIDE * abs(goal - level) + tie_break;
}

/* Moves one channel by one level. Returns false if the goal was reached already. */
static bool step_toward(cube_place *place, cube_place goal) {
    int chosen = 0;
    int highest_claim = 0;
    for (int i = 0; i < CHANNELS; i++) {
        const int claim = claim_to_move(place->levels[i], goal.levels[i]);
        if (claim > highest_claim) {
            highest_claim = claim;
            chosen = i;
        }
    }
    if (!highest_claim)
        return false;

    const int step = goal.levels[chosen] > place->levels[chosen] ? 1 : -1;
    place->levels[chosen] += step;
    return true;
}

size_t palette_ramp(const short *stops, size_t count, short ramp[LONGEST_RAMP]) {
    cube_place place = place_in_cube(stops[0]);
    ramp[0] = colour_at(place);

    size_t length = 1;
    for (size_t i = 1; i < count; i++) {
        const cube_place goal = place_in_cube(stops[i]);
        while (length < LONGEST_RAMP && step_toward(&place, goal))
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

/* Undoes the gamma curve of sRGB, for a channel from 0 to 1. */
static double linear_light(double value) {
    if (value <= 0.04045)
        return value / 12.92;
    return pow((value + 0.055) / 1.055, 2.4);
}

/* This is the relative luminance of WCAG. */
static double luminance(uint32_t rgb) {
    static const double weights[CHANNELS] = {0.2126, 0.7152, 0.0722};
    double sum = 0;
    for (int i = 0; i < CHANNELS; i++)
        sum += weights[i] * linear_light(channel(rgb, i) / 255.0);
    return sum;
}

double rgb_contrast(uint32_t one, uint32_t other) {
    const double ratio = (luminance(one) + 0.05) / (luminance(other) + 0.05);
    return MAX(ratio, 1 / ratio);
}

bool rgb_is_light(uint32_t rgb) {
    return rgb_contrast(rgb, RGB_BLACK) > rgb_contrast(rgb, RGB_WHITE);
}

/* Taking the same from each channel keeps a colour strong, where mixing it with black would dull
 * it. */
static uint32_t darker(uint32_t rgb) {
    uint32_t result = 0;
    for (int i = 0; i < CHANNELS; i++) {
        const int value = channel(rgb, i) - DARKENING_STEP;
        result = result << 8 | (uint32_t)MAX(value, 0);
    }
    return result;
}

uint32_t rgb_darkened_for(uint32_t rgb, uint32_t background, double contrast) {
    while (rgb != RGB_BLACK && rgb_contrast(rgb, background) < contrast)
        rgb = darker(rgb);
    return rgb;
}

short palette_darkened_for(short colour, uint32_t background, double contrast) {
    for (uint32_t rgb = palette_rgb(colour); rgb != RGB_BLACK; rgb = darker(rgb)) {
        colour = palette_nearest(rgb);
        if (rgb_contrast(palette_rgb(colour), background) >= contrast)
            break;
    }
    return colour;
}
