#include "study/diagnosis/terms.h"

#include <math.h>
#include <stdlib.h>

static bool open_parts(term_series *self, const retecs_history *history, retecs_error *error) {
    const size_t mean_count = self->split.count * self->cycles;
    self->means = allocate(mean_count, sizeof *self->means, error);
    if (!self->means)
        return false;
    for (size_t i = 0; i < mean_count; i++)
        self->means[i] = NAN;

    for (size_t i = 0; i < self->split.count; i++) {
        self->opened[i] =
            reward_open_formula(self->split.parts[i].text, false, history, &self->settings, error);
        if (!self->opened[i])
            return false;
    }
    return true;
}

term_series *terms_new(const retecs_history *history, const retecs_settings *settings,
                       retecs_error *error) {
    term_series *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->settings = *settings;
    self->cycles = history->cycles;
    formula_split(settings_reward_formula(settings), &self->split);
    if (!open_parts(self, history, error)) {
        terms_free(self);
        return NULL;
    }
    return self;
}

void terms_free(term_series *self) {
    if (!self)
        return;
    for (size_t i = 0; i < self->split.count; i++)
        reward_close(self->opened[i]);
    free(self->means);
    free(self);
}

/* A part's mean over the rows where it is finite, or NaN if there is none. It may be undefined
 * where the formula guards it, as 1/rank is for a row that did not run. */
static double mean_where_finite(reward *part, size_t rows) {
    /* Each value is divided before it is added, so that the sum cannot overflow. */
    double sum = 0;
    double finite_rows = 0;
    for (size_t row = 0; row < rows; row++) {
        const double value = reward_formula_value(part, row);
        if (!isfinite(value))
            continue;
        sum += value / (double)rows;
        finite_rows++;
    }
    return finite_rows > 0 ? sum * ((double)rows / finite_rows) : NAN;
}

void terms_observe(term_series *self, const retecs_run *run) {
    const retecs_record *const record = &run->record;
    const reward_scene scene = {.record = record, .cycle = run->scene.cycle};
    for (size_t i = 0; i < self->split.count; i++) {
        double *const series = self->means + i * self->cycles;
        if (reward_begin(self->opened[i], scene))
            series[record->cycle - 1] = mean_where_finite(self->opened[i], record->count);
    }
}

const double *terms_series(const term_series *self, size_t part) {
    return self->means + part * self->cycles;
}
