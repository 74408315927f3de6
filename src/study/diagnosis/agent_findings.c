#include "study/diagnosis/agent_findings.h"

#include <string.h>

/* docs/diagnosis.md states these thresholds. The first four are differences in NAPFD. */
static const double NO_GAIN = 0.02;    /* less than this is as good as nothing */
static const double REAL_GAIN = 0.03;  /* this much is worth having */
static const double FAULT_GAIN = 0.05; /* leaving this much unused is a fault */
static const double LEAST_ROOM = 0.05; /* between Random and the oracle */
static const double SAME_ORDER = 0.9;  /* a share of pairs of rows */
static const double MOSTLY_DEAD = 0.9; /* a share of a layer's units */
static const double MOSTLY_FLAT = 0.5; /* a share of the informative cycles */
enum { LEAST_INFORMATIVE_CYCLES = 3 };

static bool may_blame_learning(const check_context *self) {
    return settings_allow_learning(self->settings) && !self->reward_at_fault;
}

static bool agent_is_random(const check_context *self) {
    return self->settings->agent == self->random->recipe.settings[0].agent;
}

static const setting *setting_of(const check_context *self, const remedy *change) {
    return settings_find(self->settings, change->setting.text, NULL);
}

/* Blames the agent's settings for which a remedy really gains, or else the agent as a whole. */
static void blame_remedies(const check_context *self, finding *found) {
    for (size_t i = 0; i < self->result->remedy_count; i++) {
        const remedy *const change = &self->result->remedies[i];
        if (change->gain.mean >= REAL_GAIN && setting_of(self, change)->type != SET_REWARD)
            finding_blame(found, change->setting.text);
    }
    if (!found->blame_count)
        finding_blame(found, "agent");
}

static void find_dead_units(const check_context *self) {
    const policy_watch *const watch = &self->policy;
    const double dead = (double)watch->dead_units;
    const double all = (double)watch->hidden_units;
    if (!watch->dead_units || dead < MOSTLY_DEAD * all)
        return;

    const example last_cycle = loss_example(self->result->loss, self->history->cycles);
    const char *const in_layer = watch->has_more_layers ? " in one layer" : "";
    finding *const found = finding_add(
        &self->result->findings, ABOUT_AGENT, "dead_units", dead / all, last_cycle,
        "At the end, %zu of the network's %zu hidden units%s are dead: no state in its memory "
        "activates them, so they no longer learn. Too high a learning rate does that.",
        watch->dead_units, watch->hidden_units, in_layer);
    finding_blame(found, "learning-rate");
}

static void find_flat_policy(const check_context *self) {
    const policy_watch *const watch = &self->policy;
    const double flat = (double)watch->flat.count;
    const double all = (double)watch->informative_cycles;
    if (watch->informative_cycles < LEAST_INFORMATIVE_CYCLES || flat < MOSTLY_FLAT * all)
        return;

    finding *const found = finding_add(
        &self->result->findings, ABOUT_AGENT, "same_priority", flat / all, watch->flat.first,
        "The %s agent gives nearly every test the same priority, even those that "
        "have just failed, in %zu of %zu late cycles. Chance then decides the order.",
        self->settings->agent->name, watch->flat.count, watch->informative_cycles);
    blame_remedies(self, found);
}

check_status check_policy(check_context *self, retecs_error *error) {
    const bool sees_verdicts = self->settings->agent->flags & RETECS_SEES_VERDICTS;
    if (self->reward_at_fault || agent_is_random(self) || sees_verdicts)
        return CHECK_DONE;
    find_dead_units(self);
    find_flat_policy(self);
    return CHECK_DONE;
}

/* Doubles the seeds until the lead over Random is surely there, or surely too small to matter. */
static check_status estimate_lead_over_random(check_context *self, estimate *lead,
                                              retecs_error *error) {
    for (size_t seeds = self->seeds;; seeds *= 2) {
        const check_status status = run_with_base(self, self->random, SEARCH_SEEDS, seeds, error);
        if (status != CHECK_DONE)
            return status;
        *lead = experiment_gain(self->base, self->random, SEARCH_SEEDS, seeds);
        const bool is_settled = surely_above(*lead, 0) || surely_below(*lead, REAL_GAIN);
        if (is_settled || seeds >= self->experiments->most_seeds)
            return CHECK_DONE;
    }
}

static void report_no_lead(const check_context *self, estimate lead) {
    const char *const relation = surely_below(lead, -REAL_GAIN) ? "worse" : "no better";
    const double score = experiment_score(self->base, SEARCH_SEEDS, lead.count).mean;
    const double random_score = experiment_score(self->random, SEARCH_SEEDS, lead.count).mean;
    finding *const found = finding_add(
        &self->result->findings, ABOUT_AGENT, "no_better_than_random", lead.mean,
        costliest_example(self, self->random),
        "The %s agent is %s than Random: %.3f against %.3f, a difference of %s over %zu seeds.",
        self->settings->agent->name, relation, score, random_score, estimate_text(lead).text,
        lead.count);
    blame_remedies(self, found);
}

check_status check_against_random(check_context *self, retecs_error *error) {
    const double oracle_score = loss_account_of(self->result->loss).oracle.napfd;
    const double room = oracle_score - self->result->random_score.mean;
    if (self->reward_at_fault || agent_is_random(self) || room < LEAST_ROOM)
        return CHECK_DONE;

    estimate lead;
    const check_status status = estimate_lead_over_random(self, &lead, error);
    if (status != CHECK_DONE)
        return status;
    if (lead.mean < NO_GAIN && !surely_above(lead, 0))
        report_no_lead(self, lead);
    return CHECK_DONE;
}

check_status check_learning(check_context *self, retecs_error *error) {
    const estimate gain = self->result->learning_gain;
    if (!may_blame_learning(self) || !gain.count || !surely_below(gain, -FAULT_GAIN))
        return CHECK_DONE;
    const experiment *const frozen = experiment_without_learning(self, error);
    if (!frozen)
        return CHECK_FAILED;

    finding *const found = finding_add(
        &self->result->findings, ABOUT_AGENT, "learning_hurts", -gain.mean,
        costliest_example(self, frozen),
        "The %s agent's learning does harm: it scores %.3f ± %.3f more with --learn off.",
        self->settings->agent->name, -gain.mean, gain.ci95);
    finding_blame(found, "learn");
    return CHECK_DONE;
}

/* Whether the remedy's value is a number above the present one. */
static bool raises_value(const check_context *self, const remedy *change) {
    const setting_text present = setting_format(setting_of(self, change), self->settings);
    double before;
    double after;
    if (!number_parse(present.text, strlen(present.text), &before))
        return false;
    if (!number_parse(change->value, strlen(change->value), &after))
        return false;
    return after > before;
}

/* A setting's effect says what raising it does, so lowering it does the opposite. */
static bool trains_more(const check_context *self, const remedy *change) {
    const retecs_setting_effect effect = setting_of(self, change)->effect;
    if (raises_value(self, change))
        return effect == RETECS_MORE_TRAINING;
    return effect == RETECS_LESS_TRAINING;
}

static bool explores_less(const check_context *self, const remedy *change) {
    return setting_of(self, change)->effect == RETECS_MORE_EXPLORATION &&
           !raises_value(self, change);
}

/* A fault that is proved by a remedy of one kind which gains much. */
typedef struct {
    const char *id;
    const char *claim;
    bool (*is_proof)(const check_context *self, const remedy *change);
} proved_fault;

/* Adds one finding, which quotes the best such remedy and blames the settings of them all. */
static check_status find_from_remedies(check_context *self, const proved_fault *fault,
                                       retecs_error *error) {
    diagnosis *const result = self->result;
    finding *found = NULL;
    for (size_t i = 0; i < result->remedy_count; i++) {
        const remedy *const change = &result->remedies[i];
        if (change->gain.mean < FAULT_GAIN || !fault->is_proof(self, change))
            continue;
        const char *const name = change->setting.text;
        const experiment *const better = experiment_with_setting(self, name, change->value, error);
        if (!better)
            return CHECK_FAILED;

        if (!found) {
            const setting_text present = setting_format(setting_of(self, change), self->settings);
            found = finding_add(&result->findings, ABOUT_AGENT, fault->id, change->gain.mean,
                                costliest_example(self, better),
                                "The %s agent %s: %s %.40s in place of %.40s gains %s.",
                                self->settings->agent->name, fault->claim, name, change->value,
                                present.text, estimate_text(change->gain).text);
        }
        finding_blame(found, name);
    }
    return CHECK_DONE;
}

check_status check_training(check_context *self, retecs_error *error) {
    static const proved_fault undertrained = {
        .id = "undertrained",
        .claim = "is undertrained, since more training helps",
        .is_proof = trains_more,
    };
    if (!may_blame_learning(self))
        return CHECK_DONE;
    return find_from_remedies(self, &undertrained, error);
}

check_status check_noise(check_context *self, retecs_error *error) {
    static const proved_fault noisy = {
        .id = "ruled_by_noise",
        .claim = "is ruled by its own noise, since exploring less helps",
        .is_proof = explores_less,
    };
    if (self->reward_at_fault)
        return CHECK_DONE;
    return find_from_remedies(self, &noisy, error);
}

check_status check_movement(check_context *self, retecs_error *error) {
    const bool stands_still = self->same_order >= SAME_ORDER;
    if (!may_blame_learning(self) || !stands_still)
        return CHECK_DONE;
    /* Standing still is a fault only where a fixed rule does better. */
    const estimate behind = experiment_gain(self->sorting, self->base, SEARCH_SEEDS, self->seeds);
    if (!surely_above(behind, REAL_GAIN))
        return CHECK_DONE;

    const size_t learning_cycles = 1;
    experiment *const frozen =
        experiment_set_add_frozen(self->experiments, self->recipe, learning_cycles, error);
    if (!frozen)
        return CHECK_FAILED;
    estimate gain;
    const check_status status = gain_on_fresh_seeds(self, frozen, &gain, error);
    if (status != CHECK_DONE)
        return status;

    /* Learning gains what freezing loses. A plain minus would print a gain of 0 as -0. */
    gain.mean = 0 - gain.mean;
    if (!surely_below(gain, REAL_GAIN))
        return CHECK_DONE;
    finding *const found = finding_add(
        &self->result->findings, ABOUT_AGENT, "barely_moved", self->same_order,
        costliest_example(self, self->sorting),
        "The %s agent has barely moved from its start: late in the run it orders %.0f%% "
        "of pairs of tests as it did after cycle 1, and all its learning since gains %s.",
        self->settings->agent->name, 100 * self->same_order, estimate_text(gain).text);
    blame_remedies(self, found);
    return CHECK_DONE;
}

/* Learning is stopped after a quarter, a half and three quarters of the cycles. */
enum { STOPS = 3 };

/* Sets `*best` to the stop that gains most on a few seeds, or to NULL if none is promising. */
static check_status screen_stops(check_context *self, experiment **best, retecs_error *error) {
    const size_t seeds = screening_seeds(self);
    experiment *frozen[STOPS];
    for (size_t i = 0; i < STOPS; i++) {
        const size_t cycles = self->history->cycles * (i + 1) / (STOPS + 1);
        frozen[i] = experiment_set_add_frozen(self->experiments, self->recipe, cycles, error);
        if (!frozen[i])
            return CHECK_FAILED;
        experiment_set_want(self->experiments, frozen[i], SEARCH_SEEDS, seeds);
    }
    const check_status status = experiment_set_run(self->experiments, error);
    if (status != CHECK_DONE)
        return status;

    *best = NULL;
    double to_beat = NO_GAIN / 2;
    for (size_t i = 0; i < STOPS; i++) {
        const double gain = experiment_gain(frozen[i], self->base, SEARCH_SEEDS, seeds).mean;
        if (gain > to_beat) {
            to_beat = gain;
            *best = frozen[i];
        }
    }
    return CHECK_DONE;
}

/* An agent has forgotten if its earlier self does better in the later cycles than it does. */
check_status check_forgetting(check_context *self, retecs_error *error) {
    if (!may_blame_learning(self) || self->history->cycles <= STOPS)
        return CHECK_DONE;
    experiment *best = NULL;
    check_status status = screen_stops(self, &best, error);
    if (status != CHECK_DONE)
        return status;
    if (!best)
        return CHECK_DONE;

    estimate gain;
    status = gain_on_fresh_seeds(self, best, &gain, error);
    if (status != CHECK_DONE)
        return status;
    if (!surely_above(gain, 0) || gain.mean < NO_GAIN)
        return CHECK_DONE;

    finding *const found = finding_add(
        &self->result->findings, ABOUT_AGENT, "has_forgotten", gain.mean,
        costliest_example(self, best),
        "The %s agent has forgotten: had it stopped learning after cycle %zu, the run would score "
        "%s more.",
        self->settings->agent->name, best->treatment.learning_cycles, estimate_text(gain).text);
    blame_remedies(self, found);
    return CHECK_DONE;
}
