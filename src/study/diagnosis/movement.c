#include "study/diagnosis/movement.h"

#include <math.h>
#include <stdlib.h>

bool movement_start(movement_watch *self, const run_recipe *recipe, const run_input *input,
                    retecs_error *error) {
    self->early = recipe_start(recipe, input, 0, FULL_RUN, error);
    if (!self->early)
        return false;
    self->early_policy = allocate(input->data->history->widest, sizeof *self->early_policy, error);
    if (!self->early_policy)
        return false;
    return retecs_run_step(self->early, error) != NULL;
}

static int compare_rows(const double *policy, size_t a, size_t b) {
    if (policy[a] > policy[b])
        return 1;
    return policy[a] < policy[b] ? -1 : 0;
}

void movement_observe(movement_watch *self, const retecs_run *run) {
    const bool in_last_quarter = 4 * run->done > 3 * run->history->cycles;
    if (!in_last_quarter)
        return;
    run->scene.settings->agent->policy(self->early->agent, &run->scene, self->early_policy);

    /* Each row of the first half is paired with one of the second. */
    const size_t half = run->record.count / 2;
    for (size_t row = 0; row < half; row++) {
        const int early_order = compare_rows(self->early_policy, row, row + half);
        const int late_order = compare_rows(run->record.policy, row, row + half);
        self->pairs++;
        if (early_order == late_order)
            self->pairs_alike++;
    }
}

double movement_same_order(const movement_watch *self) {
    return self->pairs ? (double)self->pairs_alike / (double)self->pairs : NAN;
}

void movement_free(movement_watch *self) {
    retecs_run_free(self->early);
    free(self->early_policy);
}
