#include "study/diagnosis/baselines.h"

check_status score_baselines(check_context *self, retecs_error *error) {
    self->base = experiment_set_add(self->experiments, self->recipe, error);
    if (!self->base)
        return CHECK_FAILED;
    experiment_set_want(self->experiments, self->base, SEARCH_SEEDS, self->seeds);
    experiment_set_want(self->experiments, self->random, SEARCH_SEEDS, self->seeds);
    experiment_set_want(self->experiments, self->sorting, SEARCH_SEEDS, self->seeds);
    const check_status status = experiment_set_run(self->experiments, error);
    if (status != CHECK_DONE)
        return status;

    diagnosis *const result = self->result;
    result->score = experiment_score(self->base, SEARCH_SEEDS, self->seeds);
    result->random_score = experiment_score(self->random, SEARCH_SEEDS, self->seeds);
    result->sorting_score = experiment_score(self->sorting, SEARCH_SEEDS, self->seeds);
    return CHECK_DONE;
}

/* Estimates what the base gains over an experiment. If that one fails, `*gain` stays as it is. */
static check_status score_gain_over(check_context *self, experiment *other, estimate *gain,
                                    retecs_error *error) {
    const check_status status = run_with_base(self, other, SEARCH_SEEDS, self->seeds, error);
    if (status == CHECK_DONE && !other->failed)
        *gain = experiment_gain(self->base, other, SEARCH_SEEDS, self->seeds);
    return status;
}

check_status score_learning(check_context *self, retecs_error *error) {
    if (!settings_allow_learning(self->settings))
        return CHECK_DONE;
    experiment *const frozen = experiment_without_learning(self, error);
    if (!frozen)
        return CHECK_FAILED;
    return score_gain_over(self, frozen, &self->result->learning_gain, error);
}

check_status score_changed_files(check_context *self, retecs_error *error) {
    if (!self->history->changes || (self->settings->without & WITHOUT_CHANGES))
        return CHECK_DONE;
    run_recipe recipe = *self->recipe;
    for (size_t i = 0; i < recipe.stages; i++)
        recipe.settings[i].without |= WITHOUT_CHANGES;

    experiment *const without_changes = experiment_set_add(self->experiments, &recipe, error);
    if (!without_changes)
        return CHECK_FAILED;
    return score_gain_over(self, without_changes, &self->result->changes_gain, error);
}
