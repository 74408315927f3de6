#include "study/nearby.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

static const double SMALL_COUNT = 100, FIRST_ABOVE_ZERO = 0.001;

static double with_one_digit(double value) {
    const short_text text = short_format("%.0e", value);
    number_parse(text.text, strlen(text.text), &value);
    return value;
}

static double step_number(const setting *which, double now, int steps) {
    if (now == 0 && which->type == SET_COUNT) return steps;
    if (now == 0) return with_one_digit(copysign(FIRST_ABOVE_ZERO * pow(10, abs(steps) - 1), steps));
    if (now < 0) steps = -steps;
    if (which->type == SET_COUNT && now <= SMALL_COUNT) return floor(ldexp(now, steps));
    return with_one_digit(now * pow(10, steps / 2.0));
}

static void step_layers(const char *now, int steps, setting_text *value) {
    for (char *end; *now; now = end + (*end == 'x')) {
        const double units = floor(ldexp((double)strtoul(now, &end, 10), steps));
        text_append(value->text, sizeof value->text, "%.0f%s", CLAMP(units, 1, MAX_UNITS), *end ? "x" : "");
    }
}

bool nearby_value(const setting *which, const retecs_settings *settings, int steps, setting_text *value) {
    const setting_text now = setting_format(which, settings);
    double number;
    value->text[0] = '\0';
    if (which->type == SET_LAYERS) {
        step_layers(now.text, steps, value);
    } else if ((which->type == SET_NUMBER || which->type == SET_COUNT) &&
               number_parse(now.text, strlen(now.text), &number)) {
        const double stepped = step_number(which, number, steps);
        text_append(value->text, sizeof value->text, "%s", number_text(CLAMP(stepped, which->low, which->high)).text);
    }
    return value->text[0] != '\0';
}
