#include "study/reward_findings.h"

#include <math.h>
#include <string.h>

#include "study/reward_patterns.h"

/* docs/diagnosis.md states these. A cost counts if its interval lies above the first. */
static const double LEAST_COST = 0.03, CLEAR_MARGIN = 0.03, NARROW_INTERVAL = 0.012;
/* A part is a suspect if leaving it out wins back this much of the cost, and this much of what the best part does. */
static const double SHARE_OF_COST = 1.0 / 3, SHARE_OF_BEST = 0.8;

/* Doubles the seeds until the cost is clearly on one side of the line, or is known closely. */
static bool measure_cost(inquiry *self, variant *plain, estimate *cost, retecs_error *error) {
    for (size_t seeds = self->seeds;; seeds *= 2) {
        trials_want(&self->lab, self->base, SEARCH_SEEDS, seeds);
        trials_want(&self->lab, plain, SEARCH_SEEDS, seeds);
        if (!trials_run(&self->lab, error)) return false;
        *cost = variant_gain(plain, self->base, SEARCH_SEEDS, seeds);
        if (isnan(cost->mean) || surely_above(*cost, LEAST_COST + CLEAR_MARGIN) || cost->ci95 < NARROW_INTERVAL ||
            surely_below(*cost, LEAST_COST + CLEAR_MARGIN / 2) || seeds >= self->lab.most_seeds)
            return true;
    }
}

/* A constant comes after all parts that have a variable. */
static size_t vagueness(const formula_part *part) {
    finding names = {0};
    finding_blame_variables(&names, part->text);
    return names.blame_count ? names.blame_count : MOST_BLAMED + 1;
}

/* Of the parts that do about as much harm as the worst, the one with the fewest variables, and then the outermost. */
static size_t choose_suspect(const diagnosis *result, double cost) {
    const formula_parts *const split = &result->terms->split;
    double best = 0;
    for (size_t i = 0; i < split->count; i++) best = fmax(best, result->gain_without[i].mean);
    size_t suspect = SIZE_MAX;
    for (size_t i = 0; i < split->count; i++)
        if (result->gain_without[i].mean >= fmax(SHARE_OF_BEST * best, SHARE_OF_COST * cost) &&
            (suspect == SIZE_MAX || vagueness(&split->parts[i]) < vagueness(&split->parts[suspect])))
            suspect = i;
    return suspect;
}

static bool find_culprit(inquiry *self, double cost, retecs_error *error) {
    diagnosis *const result = self->result;
    const formula_parts *const split = &result->terms->split;
    const size_t seeds = inquiry_screening_seeds(self);
    variant *without[MOST_PARTS];
    trials_want(&self->lab, self->base, SEARCH_SEEDS, seeds);
    for (size_t i = 0; i < split->count; i++) {
        without[i] = inquiry_vary(self, "reward", split->parts[i].without, error);
        if (!without[i]) return false;
        trials_want(&self->lab, without[i], SEARCH_SEEDS, seeds);
    }
    if (!trials_run(&self->lab, error)) return false;
    for (size_t i = 0; i < split->count; i++)
        result->gain_without[i] = variant_gain(without[i], self->base, SEARCH_SEEDS, seeds);
    const size_t suspect = choose_suspect(result, cost);
    if (suspect >= split->count) return true;
    if (!inquiry_confirm(self, without[suspect], &result->gain_without[suspect], error)) return false;
    if (surely_above(result->gain_without[suspect], 0)) result->culprit = suspect;
    return true;
}

/* Two parts that do harm only together, or each as much as both. */
typedef struct {
    const formula_part *first;
    formula_part second; /* of what is left without the first */
    estimate gain;
} accomplices;

static bool try_pairs_with(inquiry *self, const formula_part *first, accomplices *best, retecs_error *error) {
    formula_parts rest;
    formula_split(first->without, &rest);
    const size_t seeds = inquiry_screening_seeds(self);
    for (const formula_part *second = rest.parts; second < rest.parts + rest.count && !second->depth; second++) {
        variant *const without = inquiry_vary(self, "reward", second->without, error);
        if (without) trials_want(&self->lab, without, SEARCH_SEEDS, seeds);
        if (!without || !trials_run(&self->lab, error)) return false;
        const estimate gain = variant_gain(without, self->base, SEARCH_SEEDS, seeds);
        if (gain.mean > best->gain.mean) *best = (accomplices){first, *second, gain};
    }
    return true;
}

/* Leaves `first` NULL if no pair of the outermost parts is to blame. */
static bool find_accomplices(inquiry *self, double cost, accomplices *best, retecs_error *error) {
    enum { MOST_TRIED = 5 };
    const formula_parts *const split = &self->result->terms->split;
    best->gain.mean = SHARE_OF_BEST * cost;
    for (size_t i = 0; i < MIN(split->count, MOST_TRIED) && !split->parts[i].depth; i++)
        if (!try_pairs_with(self, &split->parts[i], best, error)) return false;
    if (!best->first) return true;
    variant *const without = inquiry_vary(self, "reward", best->second.without, error);
    if (!without || !inquiry_confirm(self, without, &best->gain, error)) return false;
    if (!surely_above(best->gain, 0)) best->first = NULL;
    return true;
}

static void tell_culprit(const inquiry *self, const accomplices *pair, finding *found) {
    const diagnosis *const result = self->result;
    if (pair->first) {
        text_append(found->text, sizeof found->text,
                    " The culprits are '%.150s' and '%.150s': without both, as '%.150s', the run gains %s.",
                    pair->first->text, pair->second.text, pair->second.without, estimate_text(pair->gain).text);
        return;
    }
    if (result->culprit == SIZE_MAX) {
        if (result->terms->split.count)
            text_append(found->text, sizeof found->text, " Leaving out any one part of it did not mend that.");
        return;
    }
    const formula_part *const part = &result->terms->split.parts[result->culprit];
    text_append(found->text, sizeof found->text,
                " The culprit is the %s %s'%.200s': without it, as '%.200s', the run gains %s.",
                part_kind_name(part->kind), part->kind == PART_SIGN ? "of " : "", part->text, part->without,
                estimate_text(result->gain_without[result->culprit]).text);
}

static void blame(const inquiry *self, const accomplices *pair, finding *found) {
    const diagnosis *const result = self->result;
    if (pair->first) finding_blame_variables(found, pair->first->text);
    if (pair->first) finding_blame_variables(found, pair->second.text);
    if (result->culprit != SIZE_MAX) finding_blame_variables(found, result->terms->split.parts[result->culprit].text);
    if (!found->blame_count && !self->settings->reward_function)
        finding_blame_variables(found, reward_formula(self->settings->reward));
    if (!found->blame_count) finding_blame(found, "reward");
}

bool check_reward(inquiry *self, retecs_error *error) {
    if (!settings_learn(self->settings)) return true;
    variant *const plain = inquiry_vary(self, "reward", "tcfail", error);
    if (plain == self->base) return true;
    estimate cost;
    if (!plain || !measure_cost(self, plain, &cost, error)) return false;
    if (!surely_above(cost, LEAST_COST)) return true;
    self->reward_at_fault = true;
    accomplices pair = {0};
    if (!find_culprit(self, cost.mean, error)) return false;
    const size_t culprit = self->result->culprit;
    const bool mended = culprit != SIZE_MAX && self->result->gain_without[culprit].mean >= SHARE_OF_BEST * cost.mean;
    if (!mended && !find_accomplices(self, cost.mean, &pair, error)) return false;

    finding_list *const findings = &self->result->findings;
    const size_t first = findings->count;
    tell_culprit(self, &pair,
                 finding_add(findings, ABOUT_REWARD, "worse_than_tcfail", cost.mean, inquiry_example(self, plain),
                             "The reward costs %s against tcfail (%.3f where that gets %.3f, over %zu seeds).",
                             estimate_text(cost).text, variant_score(self->base, SEARCH_SEEDS, cost.count).mean,
                             variant_score(plain, SEARCH_SEEDS, cost.count).mean, cost.count));
    name_patterns(self);
    const estimate behind = variant_gain(self->random, self->base, SEARCH_SEEDS, self->seeds);
    if (surely_above(behind, 0))
        finding_add(findings, ABOUT_REWARD, "worse_than_random", behind.mean, inquiry_example(self, self->random),
                    "Under this reward the agent does worse than Random, by %s.", estimate_text(behind).text);
    for (size_t i = first; i < findings->count; i++) blame(self, &pair, &findings->items[i]);
    return true;
}
