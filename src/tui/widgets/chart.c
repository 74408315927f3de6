#include "tui/widgets/chart.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { LEAST_SPAN = 10, MOST_SPAN = 50 };

bool chart_begin(chart *self, const explorer_model *model, const char *quantity, value_kind kind) {
    *self = (chart){.quantity = quantity, .kind = kind, .cycles = model->history->cycles};
    snprintf(self->title, sizeof self->title, "%s", quantity);
    return RESIZE(self->storage, self->cycles * 2 * MOST_SERIES);
}

bool chart_begin_metric(chart *self, const explorer_model *model, const metric *which) {
    if (!chart_begin(self, model, which->title, which->is_share ? SHARE_VALUES : ANY_VALUES)) return false;
    snprintf(self->title, sizeof self->title, "%s, mean of the last %zu %scycles", which->title, chart_mean_span(self),
             which == &measures[NRPA] ? "" : "failing ");
    return true;
}

void chart_free(chart *self) {
    free(self->storage);
}

series *chart_add(chart *self, series line) {
    self->count = MIN(self->count, MOST_SERIES - 1);
    line.values = self->storage + 2 * self->count * self->cycles;
    for (size_t i = 0; i < line.count; i++) line.values[i] = NAN;
    self->lines[self->count] = line;
    return &self->lines[self->count++];
}

series *chart_add_band(chart *self, series line) {
    series *const band = chart_add(self, line);
    band->upper = band->values + self->cycles;
    for (size_t i = 0; i < band->count; i++) band->upper[i] = NAN;
    return band;
}

series *chart_add_metric(chart *self, series line, const metric *which, const cycle_score *cycles) {
    series *const added = chart_add(self, line);
    for (size_t i = 0; i < line.count; i++) added->values[i] = which->value(&cycles[i]);
    if (line.style != PLOT_DOTS) chart_smooth(self, added->values, line.count);
    return added;
}

size_t chart_mean_span(const chart *self) {
    return CLAMP(self->cycles / 120 * 10, LEAST_SPAN, MOST_SPAN);
}

void chart_smooth(const chart *self, double *values, size_t count) {
    double scratch[MOST_SPAN];
    moving_mean(values, count, chart_mean_span(self), scratch);
}
