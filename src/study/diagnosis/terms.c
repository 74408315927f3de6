#include "study/diagnosis/terms.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool open_parts(term_series *self, const retecs_history *history, retecs_error *error) {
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
    term_series *self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->settings = *settings;
    formula_split(settings_reward_formula(settings), &self->split);
    self->cycles = history->cycles;
    self->means = allocate(self->split.count * self->cycles, sizeof *self->means, error);
    for (size_t i = 0; self->means && i < self->split.count * self->cycles; i++)
        self->means[i] = NAN;
    if (self->means && open_parts(self, history, error))
        return self;
    terms_free(self);
    return NULL;
}

void terms_free(term_series *self) {
    if (!self)
        return;
    for (size_t i = 0; i < self->split.count; i++)
        reward_close(self->opened[i]);
    free(self->means);
    free(self);
}

/* A part may be undefined where the formula guards it, as 1/rank is for a row that did not run. */
void terms_observe(term_series *self, const retecs_run *run) {
    const retecs_record *const record = &run->record;
    for (size_t i = 0; i < self->split.count; i++) {
        if (!reward_begin(self->opened[i], (reward_scene){record, run->scene.cycle, false}))
            continue;
        double sum = 0;
        double finite = 0;
        for (size_t row = 0; row < record->count; row++) {
            const double value = reward_formula_value(self->opened[i], row);
            if (isfinite(value))
                sum += value / (double)record->count;
            if (isfinite(value))
                finite++;
        }
        if (finite > 0) {
            self->means[i * self->cycles + record->cycle - 1] =
                sum * ((double)record->count / finite);
        }
    }
}

const double *terms_series(const term_series *self, size_t part) {
    return self->means + part * self->cycles;
}
