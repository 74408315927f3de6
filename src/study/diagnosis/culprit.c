#include "study/diagnosis/culprit.h"

#include <math.h>
#include <stdio.h>

/* A part is a suspect if leaving it out wins back this share of the cost, and this share of what
 * leaving out the worst part does. */
static const double SHARE_OF_COST = 1.0 / 3;
static const double SHARE_OF_BEST = 0.8;
/* Leaving out parts mends the reward if it wins back this share of the cost. */
static const double MOST_OF_COST = 0.8;

/* The fewer variables a part has, the more it explains. A constant explains least of all. */
static size_t vagueness(const formula_part *part) {
    finding variables = {0};
    finding_blame_variables(&variables, part->text);
    return variables.blame_count ? variables.blame_count : MOST_BLAMED + 1;
}

/* The most that is gained by leaving out a part without which the reward is sound. */
static double best_sound_gain(const diagnosis *result) {
    double best = 0;
    for (size_t i = 0; i < result->terms->split.count; i++) {
        if (result->leaves_sound[i])
            best = fmax(best, result->gain_without[i].mean);
    }
    return best;
}

/* Of the parts that leave a sound reward and do about as much harm as the worst, it chooses the one
 * with the fewest variables, and then the outermost. With a `cost` of 0, only the flaw counts. */
static size_t choose_suspect(const diagnosis *result, double cost) {
    const formula_parts *const split = &result->terms->split;
    const double least_gain = fmax(SHARE_OF_BEST * best_sound_gain(result), SHARE_OF_COST * cost);
    size_t suspect = NO_CULPRIT;
    size_t least_vagueness = SIZE_MAX;
    for (size_t i = 0; i < split->count; i++) {
        const bool gains_enough = cost == 0 || result->gain_without[i].mean >= least_gain;
        if (!result->leaves_sound[i] || !gains_enough)
            continue;
        const size_t its_vagueness = vagueness(&split->parts[i]);
        if (its_vagueness < least_vagueness) {
            least_vagueness = its_vagueness;
            suspect = i;
        }
    }
    return suspect;
}

/* Runs the reward without each part on a few seeds. That fills the result's `gain_without` and
 * `leaves_sound`. */
static check_status screen_parts(check_context *self, retecs_error *error) {
    diagnosis *const result = self->result;
    const formula_parts *const split = &result->terms->split;
    const size_t count = split->count;
    const size_t seeds = screening_seeds(self);
    experiment *without[MOST_PARTS];
    experiment_set_want(self->experiments, self->base, SEARCH_SEEDS, seeds);
    for (size_t i = 0; i < count; i++) {
        without[i] = experiment_with_setting(self, "reward", split->parts[i].without, error);
        if (!without[i])
            return CHECK_FAILED;
        experiment_set_want(self->experiments, without[i], SEARCH_SEEDS, seeds);
    }
    const check_status status = experiment_set_run(self->experiments, error);
    if (status != CHECK_DONE)
        return status;

    for (size_t i = 0; i < count; i++) {
        result->gain_without[i] = experiment_gain(without[i], self->base, SEARCH_SEEDS, seeds);
        if (!find_if_reward_is_sound(self, without[i], &result->leaves_sound[i], error))
            return CHECK_FAILED;
    }
    return CHECK_DONE;
}

static check_status find_single_culprit(check_context *self, double cost, retecs_error *error) {
    diagnosis *const result = self->result;
    check_status status = screen_parts(self, error);
    if (status != CHECK_DONE)
        return status;
    size_t suspect = choose_suspect(result, cost);
    if (suspect == NO_CULPRIT && self->reward_is_flawed)
        suspect = choose_suspect(result, 0);
    if (suspect == NO_CULPRIT)
        return CHECK_DONE;

    const formula_part *const part = &result->terms->split.parts[suspect];
    experiment *const without = experiment_with_setting(self, "reward", part->without, error);
    if (!without)
        return CHECK_FAILED;
    status = gain_on_fresh_seeds(self, without, &result->gain_without[suspect], error);
    if (status != CHECK_DONE)
        return status;
    if (self->reward_is_flawed || surely_above(result->gain_without[suspect], 0))
        result->culprit = suspect;
    return CHECK_DONE;
}

/* The pair becomes `*best` if leaving it out gains more than that, and leaves a sound reward. */
static check_status try_pair(check_context *self, const experiment *tcfail,
                             const formula_part *first, const formula_part *second,
                             culprit_pair *best, retecs_error *error) {
    experiment *const without = experiment_with_setting(self, "reward", second->without, error);
    if (!without)
        return CHECK_FAILED;
    size_t seeds = screening_seeds(self);
    const check_status status = run_with_base(self, without, SEARCH_SEEDS, seeds, error);
    if (status != CHECK_DONE)
        return status;

    /* Where tcfail is what is left, all the seeds that measured the reward's cost can be used. */
    if (without == tcfail)
        seeds = self->result->reward_cost.count;
    const estimate gain = experiment_gain(without, self->base, SEARCH_SEEDS, seeds);
    if (!(gain.mean > best->gain.mean))
        return CHECK_DONE;

    bool sound;
    if (!find_if_reward_is_sound(self, without, &sound, error))
        return CHECK_FAILED;
    if (sound)
        *best = (culprit_pair){.first = first, .second = *second, .gain = gain};
    return CHECK_DONE;
}

/* How many parts are parts of the whole formula. They come before those nested in them. */
static size_t count_outermost(const formula_parts *split) {
    size_t count = 0;
    while (count < split->count && split->parts[count].depth == 0)
        count++;
    return count;
}

static check_status try_pairs_with(check_context *self, const experiment *tcfail,
                                   const formula_part *first, culprit_pair *best,
                                   retecs_error *error) {
    formula_parts rest;
    formula_split(first->without, &rest);
    const size_t outermost = count_outermost(&rest);
    for (size_t i = 0; i < outermost; i++) {
        const check_status status = try_pair(self, tcfail, first, &rest.parts[i], best, error);
        if (status != CHECK_DONE)
            return status;
    }
    return CHECK_DONE;
}

/* Drops the pair unless it surely gains. If only tcfail is left without it, that gain has been
 * measured already, as the reward's cost. */
static check_status confirm_pair(check_context *self, const experiment *tcfail, culprit_pair *pair,
                                 retecs_error *error) {
    experiment *const without =
        experiment_with_setting(self, "reward", pair->second.without, error);
    if (!without)
        return CHECK_FAILED;
    if (without != tcfail) {
        const check_status status = gain_on_fresh_seeds(self, without, &pair->gain, error);
        if (status != CHECK_DONE)
            return status;
    }
    if (!surely_above(pair->gain, 0))
        pair->first = NULL;
    return CHECK_DONE;
}

/* Looks among the outermost parts for a pair whose removal wins back most of the cost. */
static check_status find_pair(check_context *self, const experiment *tcfail, double cost,
                              culprit_pair *best, retecs_error *error) {
    enum { MOST_TRIED = 5 };
    const formula_parts *const split = &self->result->terms->split;
    const size_t outermost = count_outermost(split);
    best->gain.mean = MOST_OF_COST * cost;
    for (size_t i = 0; i < MIN(outermost, MOST_TRIED); i++) {
        const check_status status = try_pairs_with(self, tcfail, &split->parts[i], best, error);
        if (status != CHECK_DONE)
            return status;
    }
    if (!best->first)
        return CHECK_DONE;
    return confirm_pair(self, tcfail, best, error);
}

static bool culprit_explains_cost(const diagnosis *result, double cost) {
    if (result->culprit == NO_CULPRIT)
        return false;
    return result->gain_without[result->culprit].mean >= MOST_OF_COST * cost;
}

check_status find_culprits(check_context *self, const experiment *tcfail, double cost,
                           culprit_pair *pair, retecs_error *error) {
    diagnosis *const result = self->result;
    *pair = (culprit_pair){0};
    check_status status = find_single_culprit(self, cost, error);
    if (status != CHECK_DONE)
        return status;
    if (cost > 0 && !culprit_explains_cost(result, cost)) {
        status = find_pair(self, tcfail, cost, pair, error);
        if (status != CHECK_DONE)
            return status;
    }

    const formula_part *last_left_out = diagnosis_culprit(result);
    if (pair->first) {
        result->culprit = NO_CULPRIT;
        last_left_out = &pair->second;
    }
    if (last_left_out)
        snprintf(self->mended, sizeof self->mended, "%s", last_left_out->without);
    return CHECK_DONE;
}
