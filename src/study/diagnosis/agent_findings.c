#include "study/diagnosis/agent_findings.h"

#include <math.h>
#include <string.h>

/* docs/diagnosis.md states these. */
static const double NO_GAIN = 0.02, REAL_GAIN = 0.03, FAULT_GAIN = 0.05, ROOM = 0.05,
                    SAME_ORDER = 0.9, MOSTLY_DEAD = 0.9, MOSTLY_FLAT = 0.5;
enum { LEAST_INFORMATIVE_CYCLES = 3 };

static bool may_blame_learning(const check_context *self) {
    return settings_learn(self->settings) && !self->reward_at_fault;
}

static const setting *setting_of(const check_context *self, const remedy *cure) {
    return settings_find(self->settings, cure->setting.text, NULL);
}

static void blame_remedies(const check_context *self, finding *found) {
    const diagnosis *const result = self->result;
    for (const remedy *cure = result->remedies; cure < result->remedies + result->remedy_count;
         cure++) {
        if (cure->gain.mean >= REAL_GAIN && setting_of(self, cure)->type != SET_REWARD)
            finding_blame(found, cure->setting.text);
    }
    if (!found->blame_count)
        finding_blame(found, "agent");
}

bool check_policy(check_context *self, retecs_error *error) {
    const policy_watch *const seen = &self->policy;
    const retecs_agent_type *const agent = self->settings->agent;
    finding_list *const findings = &self->result->findings;
    if (self->reward_at_fault || agent == self->random->recipe.settings->agent ||
        agent->flags & RETECS_SEES_VERDICTS)
        return true;
    if (seen->dead_units && (double)seen->dead_units >= MOSTLY_DEAD * (double)seen->hidden_units) {
        finding *const found = finding_add(
            findings, ABOUT_AGENT, "dead_units",
            (double)seen->dead_units / (double)seen->hidden_units,
            loss_example(self->result->loss, self->history->cycles),
            "At the end, %zu of the network's %zu hidden units%s are dead: no state in its memory "
            "activates them, so they no longer learn. Too high a learning rate does that.",
            seen->dead_units, seen->hidden_units, seen->has_more_layers ? " in one layer" : "");
        finding_blame(found, "learning-rate");
    }
    if (seen->informative >= LEAST_INFORMATIVE_CYCLES &&
        (double)seen->flat >= MOSTLY_FLAT * (double)seen->informative) {
        blame_remedies(
            self, finding_add(
                      findings, ABOUT_AGENT, "same_priority",
                      (double)seen->flat / (double)seen->informative, seen->first_flat,
                      "The %s agent gives nearly every test the same priority, even those that "
                      "have just failed, in %zu of %zu late cycles. Chance then decides the order.",
                      agent->name, seen->flat, seen->informative));
    }
    return true;
}

bool check_against_random(check_context *self, retecs_error *error) {
    const double oracle = loss_account_of(self->result->loss).oracle.napfd;
    if (self->reward_at_fault || self->settings->agent == self->random->recipe.settings->agent ||
        oracle - self->result->random_score.mean < ROOM)
        return true;
    estimate lead;
    for (size_t seeds = self->seeds;; seeds *= 2) {
        trials_want(&self->trials, self->base, SEARCH_SEEDS, seeds);
        trials_want(&self->trials, self->random, SEARCH_SEEDS, seeds);
        if (!trials_run(&self->trials, error))
            return false;
        lead = experiment_gain(self->base, self->random, SEARCH_SEEDS, seeds);
        if (surely_above(lead, 0) || surely_below(lead, REAL_GAIN) ||
            seeds >= self->trials.most_seeds)
            break;
    }
    if (surely_above(lead, 0) || !(lead.mean < NO_GAIN))
        return true;
    blame_remedies(
        self,
        finding_add(
            &self->result->findings, ABOUT_AGENT, "no_better_than_random", lead.mean,
            check_example(self, self->random),
            "The %s agent is %s than Random: %.3f against %.3f, a difference of %s over %zu seeds.",
            self->settings->agent->name, surely_below(lead, -REAL_GAIN) ? "worse" : "no better",
            experiment_score(self->base, SEARCH_SEEDS, lead.count).mean,
            experiment_score(self->random, SEARCH_SEEDS, lead.count).mean, estimate_text(lead).text,
            lead.count));
    return true;
}

bool check_learning(check_context *self, retecs_error *error) {
    const estimate gain = self->result->learning_gain;
    if (!may_blame_learning(self) || !gain.count || !surely_below(gain, -FAULT_GAIN))
        return true;
    const experiment *const frozen =
        trials_experiment(&self->trials, self->recipe, false, 0, error);
    if (!frozen)
        return false;
    finding_blame(
        finding_add(
            &self->result->findings, ABOUT_AGENT, "learning_hurts", -gain.mean,
            check_example(self, frozen),
            "The %s agent's learning does harm: it scores %.3f ± %.3f more with --learn off.",
            self->settings->agent->name, -gain.mean, gain.ci95),
        "learn");
    return true;
}

/* Whether the remedy's value lies above the present one. */
static bool raises(const check_context *self, const remedy *cure) {
    const setting_text now = setting_format(setting_of(self, cure), self->settings);
    double before;
    double after;
    return number_parse(now.text, strlen(now.text), &before) &&
           number_parse(cure->value, strlen(cure->value), &after) && after > before;
}

static bool trains_more(const check_context *self, const remedy *cure) {
    return setting_of(self, cure)->effect ==
           (raises(self, cure) ? RETECS_MORE_TRAINING : RETECS_LESS_TRAINING);
}

static bool explores_less(const check_context *self, const remedy *cure) {
    return setting_of(self, cure)->effect == RETECS_MORE_EXPLORATION && !raises(self, cure);
}

/* A finding that the remedies of one kind prove, and that blames their settings. */
static bool find_from_remedies(check_context *self,
                               bool (*is_of_kind)(const check_context *, const remedy *),
                               const char *id, const char *claim, retecs_error *error) {
    diagnosis *const result = self->result;
    finding *found = NULL;
    for (const remedy *cure = result->remedies; cure < result->remedies + result->remedy_count;
         cure++) {
        if (cure->gain.mean < FAULT_GAIN || !is_of_kind(self, cure))
            continue;
        const experiment *const better = check_vary(self, cure->setting.text, cure->value, error);
        if (!better)
            return false;
        if (!found) {
            found = finding_add(&result->findings, ABOUT_AGENT, id, cure->gain.mean,
                                check_example(self, better),
                                "The %s agent %s: %s %.40s in place of %.40s gains %s.",
                                self->settings->agent->name, claim, cure->setting.text, cure->value,
                                setting_format(setting_of(self, cure), self->settings).text,
                                estimate_text(cure->gain).text);
        }
        finding_blame(found, cure->setting.text);
    }
    return true;
}

bool check_training(check_context *self, retecs_error *error) {
    return !may_blame_learning(self) ||
           find_from_remedies(self, trains_more, "undertrained",
                              "is undertrained, since more training helps", error);
}

bool check_noise(check_context *self, retecs_error *error) {
    return self->reward_at_fault ||
           find_from_remedies(self, explores_less, "ruled_by_noise",
                              "is ruled by its own noise, since exploring less helps", error);
}

/* Standing still is a fault only where a fixed rule does better. */
bool check_movement(check_context *self, retecs_error *error) {
    const estimate behind = experiment_gain(self->sorting, self->base, SEARCH_SEEDS, self->seeds);
    if (!may_blame_learning(self) || !(self->same_order >= SAME_ORDER) ||
        !surely_above(behind, REAL_GAIN))
        return true;
    experiment *const frozen = trials_experiment(&self->trials, self->recipe, false, 1, error);
    estimate gain;
    if (!frozen || !check_confirm(self, frozen, &gain, error))
        return false;
    gain.mean = 0 - gain.mean;
    if (!surely_below(gain, REAL_GAIN))
        return true;
    blame_remedies(
        self, finding_add(
                  &self->result->findings, ABOUT_AGENT, "barely_moved", self->same_order,
                  check_example(self, self->sorting),
                  "The %s agent has barely moved from its start: late in the run it orders %.0f%% "
                  "of pairs of tests as it did after cycle 1, and all its learning since gains %s.",
                  self->settings->agent->name, 100 * self->same_order, estimate_text(gain).text));
    return true;
}

/* An agent has forgotten if its earlier self does better in the later cycles than it does. */
bool check_forgetting(check_context *self, retecs_error *error) {
    enum { STOPS = 3 };
    if (!may_blame_learning(self) || self->history->cycles <= STOPS)
        return true;
    const size_t seeds = screening_seeds(self);
    experiment *frozen[STOPS];
    experiment *best = NULL;
    for (size_t i = 0; i < STOPS; i++) {
        frozen[i] = trials_experiment(&self->trials, self->recipe, false,
                                      self->history->cycles * (i + 1) / (STOPS + 1), error);
        if (!frozen[i])
            return false;
        trials_want(&self->trials, frozen[i], SEARCH_SEEDS, seeds);
    }
    if (!trials_run(&self->trials, error))
        return false;
    estimate gain = {.mean = NO_GAIN / 2};
    for (size_t i = 0; i < STOPS; i++) {
        const estimate screened = experiment_gain(frozen[i], self->base, SEARCH_SEEDS, seeds);
        if (!(screened.mean > gain.mean))
            continue;
        gain = screened;
        best = frozen[i];
    }
    if (!best)
        return true;
    if (!check_confirm(self, best, &gain, error))
        return false;
    if (!surely_above(gain, 0) || gain.mean < NO_GAIN)
        return true;
    blame_remedies(self, finding_add(&self->result->findings, ABOUT_AGENT, "has_forgotten",
                                     gain.mean, check_example(self, best),
                                     "The %s agent has forgotten: had it stopped learning after "
                                     "cycle %zu, the run would score %s more.",
                                     self->settings->agent->name, best->frozen_after,
                                     estimate_text(gain).text));
    return true;
}
