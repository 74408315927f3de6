#include "study/diagnosis/nearby_values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

/* A count up to this is doubled or halved by a step. */
static const double SMALL_COUNT = 100;
/* No factor leads away from 0, so the first step goes here, and each further one ten times as far.
 */
static const double FIRST_ABOVE_ZERO = 0.001;

static double rounded_to_one_digit(double value) {
    const short_text text = short_format("%.0e", value);
    number_parse(text.text, strlen(text.text), &value);
    return value;
}

static double step_number(const setting *entry, double present, int steps) {
    const bool is_count = entry->type == SET_COUNT;
    if (present == 0 && is_count)
        return steps;
    if (present == 0) {
        const double size = FIRST_ABOVE_ZERO * pow(10, abs(steps) - 1);
        return rounded_to_one_digit(copysign(size, steps));
    }

    /* A negative number rises by shrinking. */
    const int growth = present < 0 ? -steps : steps;
    if (is_count && present <= SMALL_COUNT)
        return floor(ldexp(present, growth));
    return rounded_to_one_digit(present * pow(10, growth / 2.0));
}

/* Doubles or halves each layer of a list such as "12x6". */
static void step_layers(const char *layers, int steps, setting_text *value) {
    while (*layers) {
        char *end;
        const double present = (double)strtoul(layers, &end, 10);
        const double units = floor(ldexp(present, steps));
        const char *const separator = *end ? "x" : "";
        text_append(value->text, sizeof value->text, "%.0f%s", CLAMP(units, 1, MAX_UNITS),
                    separator);
        layers = *end == 'x' ? end + 1 : end;
    }
}

bool nearby_value(const setting *entry, const retecs_settings *settings, int steps,
                  setting_text *value) {
    const setting_text present = setting_format(entry, settings);
    value->text[0] = '\0';
    if (entry->type == SET_LAYERS) {
        step_layers(present.text, steps, value);
        return value->text[0] != '\0';
    }
    if (entry->type != SET_NUMBER && entry->type != SET_COUNT)
        return false;

    double number;
    if (!number_parse(present.text, strlen(present.text), &number))
        return false;
    const double stepped = step_number(entry, number, steps);
    const double allowed = CLAMP(stepped, entry->low, entry->high);
    text_append(value->text, sizeof value->text, "%s", number_text(allowed).text);
    return true;
}
