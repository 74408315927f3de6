#include "study/diagnosis/reward_findings.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "study/diagnosis/reward_patterns.h"

/* docs/diagnosis.md states these. A cost counts if its interval lies above the first. */
static const double LEAST_COST = 0.03, CLEAR_MARGIN = 0.03, NARROW_INTERVAL = 0.012;
/* A part is a suspect if leaving it out wins back this much of the cost, and this much of what the
 * best part does. */
static const double SHARE_OF_COST = 1.0 / 3, SHARE_OF_BEST = 0.8;

bool has_sound_reward(check_context *self, experiment *which, bool *sound, retecs_error *error) {
    if (which->reward_is == UNJUDGED && !which->failed) {
        reward_watch seen;
        finding_list flaws = {0};
        retecs_run *const run =
            reward_watch_init(&seen, self->history, NULL)
                ? recipe_start(&which->recipe, self->trials.input, 0, QUICK_RUN, NULL)
                : NULL;
        bool ok = run != NULL;
        while (ok && !retecs_run_done(run))
            ok = trials_go_on(&self->trials, NULL) && reward_watch_step(&seen, run, NULL);
        if (ok)
            find_flaws(&seen, recipe_last(&which->recipe), &flaws);
        which->reward_is = ok && !flaws.count ? SOUND : FLAWED;
        retecs_run_free(run);
        reward_watch_free(&seen);
    }
    *sound = which->reward_is == SOUND;
    return trials_go_on(&self->trials, error);
}

/* Doubles the seeds until the cost is clearly on one side of the line, or is known closely. */
static bool measure_cost(check_context *self, experiment *plain, estimate *cost,
                         retecs_error *error) {
    for (size_t seeds = self->seeds;; seeds *= 2) {
        trials_want(&self->trials, self->base, SEARCH_SEEDS, seeds);
        trials_want(&self->trials, plain, SEARCH_SEEDS, seeds);
        if (!trials_run(&self->trials, error))
            return false;
        *cost = experiment_gain(plain, self->base, SEARCH_SEEDS, seeds);
        if (isnan(cost->mean) || surely_above(*cost, LEAST_COST + CLEAR_MARGIN) ||
            cost->ci95 < NARROW_INTERVAL || surely_below(*cost, LEAST_COST + CLEAR_MARGIN / 2) ||
            seeds >= self->trials.most_seeds)
            return true;
    }
}

/* A constant comes after all parts that have a variable. */
static size_t vagueness(const formula_part *part) {
    finding names = {0};
    finding_blame_variables(&names, part->text);
    return names.blame_count ? names.blame_count : MOST_BLAMED + 1;
}

/* Of the parts that leave a sound reward and do about as much harm as the worst, the one with the
 * fewest variables, and then the outermost. A `cost` of 0 means that only the flaw counts. */
static size_t choose_suspect(const diagnosis *result, double cost) {
    const formula_parts *const split = &result->terms->split;
    double best = 0;
    for (size_t i = 0; i < split->count; i++) {
        if (result->leaves_sound[i])
            best = fmax(best, result->gain_without[i].mean);
    }
    size_t suspect = SIZE_MAX;
    for (size_t i = 0; i < split->count; i++) {
        if (result->leaves_sound[i] &&
            (cost == 0 ||
             result->gain_without[i].mean >= fmax(SHARE_OF_BEST * best, SHARE_OF_COST * cost)) &&
            (suspect == SIZE_MAX ||
             vagueness(&split->parts[i]) < vagueness(&split->parts[suspect])))
            suspect = i;
    }
    return suspect;
}

static bool find_culprit(check_context *self, double cost, retecs_error *error) {
    diagnosis *const result = self->result;
    const formula_parts *const split = &result->terms->split;
    const size_t seeds = screening_seeds(self);
    experiment *without[MOST_PARTS];
    trials_want(&self->trials, self->base, SEARCH_SEEDS, seeds);
    for (size_t i = 0; i < split->count; i++) {
        without[i] = check_vary(self, "reward", split->parts[i].without, error);
        if (!without[i])
            return false;
        trials_want(&self->trials, without[i], SEARCH_SEEDS, seeds);
    }
    if (!trials_run(&self->trials, error))
        return false;

    for (size_t i = 0; i < split->count; i++) {
        result->gain_without[i] = experiment_gain(without[i], self->base, SEARCH_SEEDS, seeds);
        if (!has_sound_reward(self, without[i], &result->leaves_sound[i], error))
            return false;
    }
    size_t suspect = choose_suspect(result, cost);
    if (suspect == SIZE_MAX && self->reward_is_flawed)
        suspect = choose_suspect(result, 0);
    if (suspect >= split->count)
        return true;
    if (!check_confirm(self, without[suspect], &result->gain_without[suspect], error))
        return false;
    if (self->reward_is_flawed || surely_above(result->gain_without[suspect], 0))
        result->culprit = suspect;
    return true;
}

/* Two parts that do harm only together, or each as much as both. */
typedef struct {
    const formula_part *first;
    formula_part second; /* of what is left without the first */
    estimate gain;
} accomplices;

static bool try_pairs_with(check_context *self, const experiment *plain, const formula_part *first,
                           accomplices *best, retecs_error *error) {
    formula_parts rest;
    formula_split(first->without, &rest);
    const size_t seeds = screening_seeds(self);
    for (const formula_part *second = rest.parts;
         second < rest.parts + rest.count && !second->depth; second++) {
        experiment *const without = check_vary(self, "reward", second->without, error);
        if (without)
            trials_want(&self->trials, without, SEARCH_SEEDS, seeds);
        if (!without || !trials_run(&self->trials, error))
            return false;
        /* Where tcfail is what is left, the gain is known closely. */
        const estimate gain =
            experiment_gain(without, self->base, SEARCH_SEEDS,
                            without == plain ? self->result->reward_cost.count : seeds);
        bool sound = false;
        if (gain.mean > best->gain.mean && !has_sound_reward(self, without, &sound, error))
            return false;
        if (sound)
            *best = (accomplices){first, *second, gain};
    }
    return true;
}

/* Leaves `first` NULL if no pair of the outermost parts is to blame. */
static bool find_accomplices(check_context *self, const experiment *plain, double cost,
                             accomplices *best, retecs_error *error) {
    enum { MOST_TRIED = 5 };
    const formula_parts *const split = &self->result->terms->split;
    best->gain.mean = SHARE_OF_BEST * cost;
    for (size_t i = 0; i < MIN(split->count, MOST_TRIED) && !split->parts[i].depth; i++) {
        if (!try_pairs_with(self, plain, &split->parts[i], best, error))
            return false;
    }
    if (!best->first)
        return true;
    experiment *const without = check_vary(self, "reward", best->second.without, error);
    if (!without || (without != plain && !check_confirm(self, without, &best->gain, error)))
        return false;
    if (!surely_above(best->gain, 0))
        best->first = NULL;
    return true;
}

static void tell_culprit(const check_context *self, const accomplices *pair, finding *found) {
    const diagnosis *const result = self->result;
    if (pair->first) {
        text_append(
            found->text, sizeof found->text,
            " The culprits are '%.150s' and '%.150s': without both, as '%.150s', the run gains %s.",
            pair->first->text, pair->second.text, pair->second.without,
            estimate_text(pair->gain).text);
        return;
    }
    if (result->culprit == SIZE_MAX) {
        if (result->terms->split.count) {
            text_append(found->text, sizeof found->text,
                        " No one part of it can be left out to mend that.");
        }
        return;
    }
    const formula_part *const part = &result->terms->split.parts[result->culprit];
    const estimate gain = result->gain_without[result->culprit];
    text_append(found->text, sizeof found->text,
                " The culprit is the %s %s'%.200s': without it, as '%.200s', ",
                part_kind_name(part->kind), part->kind == PART_SIGN ? "of " : "", part->text,
                part->without);
    text_append(found->text, sizeof found->text,
                surely_above(gain, 0) ? "the run gains %s on fresh seeds."
                                      : "the reward is sound, though the score changes by only %s.",
                estimate_text(gain).text);
}

static void blame(const check_context *self, const accomplices *pair, finding *found) {
    const diagnosis *const result = self->result;
    if (pair->first)
        finding_blame_variables(found, pair->first->text);
    if (pair->first)
        finding_blame_variables(found, pair->second.text);
    if (result->culprit != SIZE_MAX)
        finding_blame_variables(found, result->terms->split.parts[result->culprit].text);
    const formula_parts *const split = &result->terms->split;
    const bool has_culprit = found->blame_count > 0;
    /* A part that the reward cannot do without is not to blame. */
    for (size_t i = 0; !has_culprit && result->culprit == SIZE_MAX && i < split->count; i++) {
        if (result->leaves_sound[i])
            finding_blame_variables(found, split->parts[i].text);
    }
    if (!found->blame_count)
        finding_blame_variables(found, settings_reward_formula(self->settings));
    if (!found->blame_count)
        finding_blame(found, "reward");
}

static void tell_cost(const check_context *self, const experiment *plain, finding *found) {
    const estimate cost = self->result->reward_cost;
    const double own = experiment_score(self->base, SEARCH_SEEDS, cost.count).mean;
    const double other = experiment_score(plain, SEARCH_SEEDS, cost.count).mean;
    if (surely_above(cost, 0)) {
        text_append(found->text, sizeof found->text,
                    "%s costs %s against tcfail (%.3f where that gets %.3f, over %zu seeds).",
                    found->text[0] ? " It" : "The reward", estimate_text(cost).text, own, other,
                    cost.count);
    } else {
        text_append(found->text, sizeof found->text,
                    " Its cost cannot be measured here, since the %.60s agent does no better under "
                    "tcfail (%.3f, against %.3f).",
                    self->settings->agent->name, other, own);
    }
}

/* `flaws` have been found in it, or it is costly, or both. */
static bool report_fault(check_context *self, experiment *plain, const finding_list *flaws,
                         retecs_error *error) {
    diagnosis *const result = self->result;
    const bool costly = surely_above(result->reward_cost, LEAST_COST);
    const double cost = costly ? result->reward_cost.mean : 0;
    accomplices pair = {0};
    if (!find_culprit(self, cost, error))
        return false;
    const bool mended = result->culprit != SIZE_MAX &&
                        result->gain_without[result->culprit].mean >= SHARE_OF_BEST * cost;
    if (costly && !mended && !find_accomplices(self, plain, cost, &pair, error))
        return false;
    if (pair.first)
        result->culprit = SIZE_MAX;
    if (pair.first)
        snprintf(self->mended, sizeof self->mended, "%s", pair.second.without);
    if (result->culprit != SIZE_MAX) {
        snprintf(self->mended, sizeof self->mended, "%s",
                 result->terms->split.parts[result->culprit].without);
    }
    finding_list *const findings = &result->findings;
    if (costly) {
        finding_add(findings, ABOUT_REWARD, "worse_than_tcfail", cost, check_example(self, plain),
                    "%s", "");
    }
    for (size_t i = 0; i < flaws->count; i++)
        findings->items[findings->count++] = flaws->items[i];
    if (plain != self->base)
        tell_cost(self, plain, findings->items);
    tell_culprit(self, &pair, findings->items);
    if (costly)
        name_patterns(self);
    const estimate behind = experiment_gain(self->random, self->base, SEARCH_SEEDS, self->seeds);
    if (costly && surely_above(behind, 0)) {
        finding_add(findings, ABOUT_REWARD, "worse_than_random", behind.mean,
                    check_example(self, self->random),
                    "Under this reward the agent does worse than Random, by %s.",
                    estimate_text(behind).text);
    }
    for (size_t i = 0; i < findings->count; i++)
        blame(self, &pair, &findings->items[i]);
    return true;
}

bool check_reward(check_context *self, retecs_error *error) {
    if (!settings_learn(self->settings))
        return true;
    diagnosis *const result = self->result;
    experiment *const plain = check_vary(self, "reward", "tcfail", error);
    if (!plain || (plain != self->base && !measure_cost(self, plain, &result->reward_cost, error)))
        return false;
    const experiment *const frozen =
        trials_experiment(&self->trials, self->recipe, false, 0, error);
    if (!frozen)
        return false;
    result->judged_reward = true;
    result->probed_reward = self->rewards.failures.tried + self->rewards.passes.tried > 0;
    result->learns_little =
        !surely_above(experiment_gain(plain, frozen, SEARCH_SEEDS, self->seeds), LEAST_COST);
    finding_list flaws = {0};
    find_flaws(&self->rewards, self->settings, &flaws);
    self->reward_is_flawed = flaws.count > 0;
    self->reward_at_fault = self->reward_is_flawed || surely_above(result->reward_cost, LEAST_COST);
    return !self->reward_at_fault || report_fault(self, plain, &flaws, error);
}

bool reconcile_culprit(check_context *self, retecs_error *error) {
    diagnosis *const result = self->result;
    if (!self->mended[0] || !result->remedy_count)
        return true;
    const remedy *const best = result->remedies;
    const formula_parts *const split = &result->terms->split;
    const experiment *const top = check_vary(self, best->setting.text, best->value, error);
    const experiment *const mended = top ? check_vary(self, "reward", self->mended, error) : NULL;
    if (!mended)
        return false;
    if (experiments_score_alike(top, mended))
        return true;
    finding *const found = result->findings.items;
    const bool is_reward = strcmp(best->setting.text, "reward") == 0;
    const char *why = is_reward ? "replaces the whole formula"
                                : "helps the agent in spite of this fault, and does not mend it";
    for (size_t i = 0; is_reward && i < split->count; i++) {
        if (strcmp(split->parts[i].without, best->value) == 0)
            why = "leaves out another part, which mends the reward too";
    }
    text_append(found->text, sizeof found->text, " The top remedy, %s %.100s, gains %.3f: it %s.",
                best->setting.text, best->value, best->gain.mean, why);
    return true;
}
