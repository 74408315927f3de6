#include "study/diagnosis/checks.h"

#include <stdlib.h>

#include "study/diagnosis/reward_flaws.h"

/* A run whose score deviates by more than this between seeds needs more of them. */
static const double WIDE_SPREAD = 0.025;
enum { WIDE_SPREAD_FACTOR = 3 };
/* Screening takes one in so many of the seeds, but no fewer than the least. */
enum { SCREENING_ONE_IN = 3, LEAST_SCREENING = 3 };

experiment *experiment_with_setting(check_context *self, const char *name, const char *value,
                                    retecs_error *error) {
    run_recipe *const recipe = allocate(1, sizeof *recipe, error);
    if (!recipe)
        return NULL;
    *recipe = *self->recipe;

    experiment *varied = &self->refused;
    if (recipe_change(recipe, name, value, NULL)) {
        varied = experiment_set_add(self->experiments, recipe, error);
    } else {
        varied->failed = true;
    }
    free(recipe);
    return varied;
}

experiment *experiment_without_learning(check_context *self, retecs_error *error) {
    const size_t learning_cycles = 0;
    return experiment_set_add_frozen(self->experiments, self->recipe, learning_cycles, error);
}

static size_t spread_factor(const check_context *self) {
    return self->result->score.deviation > WIDE_SPREAD ? WIDE_SPREAD_FACTOR : 1;
}

size_t screening_seeds(const check_context *self) {
    const size_t few = MAX(self->seeds / SCREENING_ONE_IN, LEAST_SCREENING);
    return MIN(self->seeds, few) * spread_factor(self);
}

size_t confirming_seeds(const check_context *self) {
    return self->seeds * spread_factor(self);
}

check_status run_with_base(check_context *self, experiment *other, seed_pool pool, size_t seeds,
                           retecs_error *error) {
    experiment_set_want(self->experiments, self->base, pool, seeds);
    experiment_set_want(self->experiments, other, pool, seeds);
    return experiment_set_run(self->experiments, error);
}

check_status gain_on_fresh_seeds(check_context *self, experiment *changed, estimate *gain,
                                 retecs_error *error) {
    const size_t seeds = confirming_seeds(self);
    const check_status status = run_with_base(self, changed, FRESH_SEEDS, seeds, error);
    if (status == CHECK_DONE)
        *gain = experiment_gain(changed, self->base, FRESH_SEEDS, seeds);
    return status;
}

static bool watch_to_end(const experiment_set *set, retecs_run *run, reward_watch *watch) {
    while (!retecs_run_done(run)) {
        if (experiment_set_is_cancelled(set))
            return false;
        if (!reward_watch_step(watch, run, NULL))
            return false;
    }
    return true;
}

static bool runs_without_flaws(const experiment_set *set, const run_recipe *recipe,
                               reward_watch *watch) {
    retecs_run *const run = recipe_start(recipe, set->input, 0, QUICK_RUN, NULL);
    if (!run)
        return false;
    const bool finished = watch_to_end(set, run, watch);
    retecs_run_free(run);
    if (!finished)
        return false;

    finding_list flaws = {0};
    find_flaws(watch, recipe_last(recipe), &flaws);
    return flaws.count == 0;
}

static reward_judgement judge_reward(const check_context *self, const run_recipe *recipe) {
    reward_watch watch;
    bool sound = false;
    if (reward_watch_init(&watch, self->history, NULL))
        sound = runs_without_flaws(self->experiments, recipe, &watch);
    reward_watch_free(&watch);
    return sound ? REWARD_SOUND : REWARD_FLAWED;
}

bool find_if_reward_is_sound(check_context *self, experiment *judged, bool *sound,
                             retecs_error *error) {
    if (judged->judgement == REWARD_UNJUDGED && !judged->failed)
        judged->judgement = judge_reward(self, &judged->recipe);
    *sound = judged->judgement == REWARD_SOUND;
    return experiment_set_may_go_on(self->experiments, error);
}

example costliest_example(const check_context *self, const experiment *better) {
    const size_t cycle = experiment_widest_gap(better, self->base, self->history->cycles);
    return loss_example(self->result->loss, cycle);
}

short_text estimate_text(estimate found) {
    return short_format("%.3f ± %.3f", found.mean, found.ci95);
}
