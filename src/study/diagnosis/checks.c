#include "study/diagnosis/checks.h"

#include <math.h>
#include <stdlib.h>

/* A run whose score deviates by more than this between seeds needs more of them. */
static const double WIDE_SPREAD = 0.025;
enum { LEAST_SCREENING = 3 };

experiment *check_vary(check_context *self, const char *name, const char *value,
                       retecs_error *error) {
    run_recipe *changed = allocate(1, sizeof *changed, error);
    if (!changed)
        return NULL;
    *changed = *self->recipe;
    self->refused.failed = true;
    experiment *const made = recipe_change(changed, name, value, NULL)
                                 ? trials_experiment(&self->trials, changed, false, SIZE_MAX, error)
                                 : &self->refused;
    free(changed);
    return made;
}

static size_t spread_factor(const check_context *self) {
    return self->result->score.deviation > WIDE_SPREAD ? 3 : 1;
}

size_t screening_seeds(const check_context *self) {
    return MIN(self->seeds, MAX(self->seeds / 3, LEAST_SCREENING)) * spread_factor(self);
}

size_t confirming_seeds(const check_context *self) {
    return self->seeds * spread_factor(self);
}

bool check_confirm(check_context *self, experiment *changed, estimate *gain, retecs_error *error) {
    const size_t seeds = confirming_seeds(self);
    trials_want(&self->trials, self->base, FRESH_SEEDS, seeds);
    trials_want(&self->trials, changed, FRESH_SEEDS, seeds);
    if (!trials_run(&self->trials, error))
        return false;
    *gain = experiment_gain(changed, self->base, FRESH_SEEDS, seeds);
    return true;
}

example check_example(const check_context *self, const experiment *better) {
    return loss_example(self->result->loss,
                        experiment_widest_gap(better, self->base, self->history->cycles));
}

short_text estimate_text(estimate found) {
    return short_format("%.3f ± %.3f", found.mean, found.ci95);
}
