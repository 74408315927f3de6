#include "report/figure.h"

#include <math.h>

#include "report/plot.h"

void round_range(double *low, double *high, double *step) {
    if (!(*low <= *high)) *low = *high = 0;
    const double span = MAX(*high - *low, 0.02), power = pow(10, floor(log10(span / 5)));
    *step = power * (span / power <= 6 ? 1 : span / power <= 12 ? 2 : span / power <= 30 ? 5 : 10);
    *low = floor(*low / *step + 1e-9) * *step;
    *high = MAX(ceil(*high / *step - 1e-9) * *step, *low + *step);
}

void figure_range(const figure *drawn, double *low, double *high, double *step) {
    const bool fitted = drawn->kind == FIGURE_POINTS || drawn->kind == FIGURE_LINES;
    *low = fitted ? INFINITY : 0;
    *high = fitted ? -INFINITY : drawn->kind == FIGURE_COURSE ? 1.0F : 0.0F;
    for (const figure_series *line = drawn->series; line < drawn->series + drawn->count; line++) {
        for (size_t i = 0; i < drawn->points; i++) {
            const double spread = line->spread && !isnan(line->spread[i]) ? line->spread[i] : 0;
            const double value = line->values[i];
            const double least = drawn->of_shares ? fmin(0, value) : -INFINITY,
                         most = drawn->of_shares ? fmax(1, value) : INFINITY;
            if (!isnan(value))
                widen_range((double[]){fmax(value - spread, least), fmin(value + spread, most)}, 2, low, high);
        }
    }
    round_range(low, high, step);
}
