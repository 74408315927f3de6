#include "study/terms.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool open_parts(term_series *self, const retecs_settings *settings, retecs_error *error) {
    for (size_t i = 0; i < self->split.count; i++)
        if (!reward_open_formula(&self->opened[i], self->split.parts[i].text, settings, error)) return false;
    return true;
}

term_series *terms_new(const retecs_history *history, const retecs_settings *settings, retecs_error *error) {
    term_series *self = allocate(1, sizeof *self, error);
    if (!self) return NULL;
    if (!settings->reward_function) formula_split(reward_formula(settings->reward), &self->split);
    self->cycles = history->cycles;
    self->means = allocate(self->split.count * self->cycles, sizeof *self->means, error);
    self->values = allocate(history->widest, sizeof *self->values, error);
    for (size_t i = 0; self->means && i < self->split.count * self->cycles; i++) self->means[i] = NAN;
    if (self->means && self->values && open_parts(self, settings, error)) return self;
    terms_free(self);
    return NULL;
}

void terms_free(term_series *self) {
    if (!self) return;
    for (size_t i = 0; i < self->split.count; i++) reward_close(&self->opened[i]);
    free(self->means);
    free(self->values);
    free(self);
}

void terms_observe(term_series *self, const retecs_run *run) {
    const retecs_record *const record = &run->record;
    for (size_t i = 0; i < self->split.count; i++) {
        if (!reward_cycle(&self->opened[i], run->history, record, run->scene.cycle, self->values, NULL)) continue;
        double mean = 0;
        for (size_t row = 0; row < record->count; row++) mean += self->values[row] / (double)record->count;
        self->means[i * self->cycles + record->cycle - 1] = mean;
    }
}

const double *terms_course(const term_series *self, size_t part) {
    return self->means + part * self->cycles;
}

bool terms_repeats(const term_series *self, size_t part) {
    for (size_t i = 0; i < part; i++)
        if (strcmp(self->split.parts[i].text, self->split.parts[part].text) == 0) return true;
    return false;
}
