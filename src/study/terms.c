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
    for (size_t i = 0; self->means && i < self->split.count * self->cycles; i++) self->means[i] = NAN;
    if (self->means && open_parts(self, settings, error)) return self;
    terms_free(self);
    return NULL;
}

void terms_free(term_series *self) {
    if (!self) return;
    for (size_t i = 0; i < self->split.count; i++) reward_close(&self->opened[i]);
    free(self->means);
    free(self);
}

typedef struct {
    const reward *part;
    double share, sum;
    size_t finite;
} averaging;

/* A part may be undefined where the formula guards it, as 1/rank is for a row that did not run. */
static void add_row(void *context, uint32_t row, const retecs_reward_input *input) {
    averaging *const self = context;
    const double value = self->part->function(input, self->part->context);
    if (!isfinite(value)) return;
    self->sum += value * self->share;
    self->finite++;
}

void terms_observe(term_series *self, const retecs_run *run) {
    const retecs_record *const record = &run->record;
    for (size_t i = 0; i < self->split.count; i++) {
        averaging mean = {&self->opened[i], 1 / (double)record->count, 0, 0};
        reward_visit_rows(record, run->scene.cycle, self->opened[i].history, add_row, &mean);
        if (mean.finite)
            self->means[i * self->cycles + record->cycle - 1] =
                mean.sum * ((double)record->count / (double)mean.finite);
    }
}

const double *terms_course(const term_series *self, size_t part) {
    return self->means + part * self->cycles;
}
