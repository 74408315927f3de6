#include "study/diagnosis/reward_findings.h"

#include <math.h>
#include <string.h>

#include "study/diagnosis/culprit.h"
#include "study/diagnosis/reward_flaws.h"
#include "study/diagnosis/reward_patterns.h"

/* A cost counts if its interval lies above this, as docs/diagnosis.md states. */
static const double LEAST_COST = 0.03;
/* More seeds are taken until the cost is clear of that line, or its interval is this narrow. */
static const double CLEAR_MARGIN = 0.03;
static const double NARROW_INTERVAL = 0.012;

static bool is_costly(const diagnosis *result) {
    return surely_above(result->reward_cost, LEAST_COST);
}

static bool cost_is_settled(estimate cost) {
    if (isnan(cost.mean) || cost.ci95 < NARROW_INTERVAL)
        return true;
    return surely_above(cost, LEAST_COST + CLEAR_MARGIN) ||
           surely_below(cost, LEAST_COST + CLEAR_MARGIN / 2);
}

/* Estimates the result's `reward_cost`, and doubles the seeds until it is settled. */
static check_status estimate_cost(check_context *self, experiment *tcfail, retecs_error *error) {
    estimate *const cost = &self->result->reward_cost;
    for (size_t seeds = self->seeds;; seeds *= 2) {
        const check_status status = run_with_base(self, tcfail, SEARCH_SEEDS, seeds, error);
        if (status != CHECK_DONE)
            return status;
        *cost = experiment_gain(tcfail, self->base, SEARCH_SEEDS, seeds);
        if (cost_is_settled(*cost) || seeds >= self->experiments->most_seeds)
            return CHECK_DONE;
    }
}

static void tell_cost(const check_context *self, const experiment *tcfail, finding *found) {
    const estimate cost = self->result->reward_cost;
    const double score = experiment_score(self->base, SEARCH_SEEDS, cost.count).mean;
    const double tcfail_score = experiment_score(tcfail, SEARCH_SEEDS, cost.count).mean;
    if (surely_above(cost, 0)) {
        const char *const subject = found->text[0] ? " It" : "The reward";
        text_append(found->text, sizeof found->text,
                    "%s costs %s against tcfail (%.3f where that gets %.3f, over %zu seeds).",
                    subject, estimate_text(cost).text, score, tcfail_score, cost.count);
    } else {
        text_append(found->text, sizeof found->text,
                    " Its cost cannot be measured here, since the %.60s agent does no better under "
                    "tcfail (%.3f, against %.3f).",
                    self->settings->agent->name, tcfail_score, score);
    }
}

static void tell_single_culprit(const diagnosis *result, finding *found) {
    const formula_part *const part = diagnosis_culprit(result);
    const estimate gain = result->gain_without[result->culprit];
    const char *const preposition = part->kind == PART_SIGN ? "of " : "";
    text_append(found->text, sizeof found->text,
                " The culprit is the %s %s'%.200s': without it, as '%.200s', ",
                part_kind_name(part->kind), preposition, part->text, part->without);
    if (surely_above(gain, 0)) {
        text_append(found->text, sizeof found->text, "the run gains %s on fresh seeds.",
                    estimate_text(gain).text);
    } else {
        text_append(found->text, sizeof found->text,
                    "the reward is sound, though the score changes by only %s.",
                    estimate_text(gain).text);
    }
}

static void tell_culprits(const diagnosis *result, const culprit_pair *pair, finding *found) {
    if (pair->first) {
        text_append(
            found->text, sizeof found->text,
            " The culprits are '%.150s' and '%.150s': without both, as '%.150s', the run gains %s.",
            pair->first->text, pair->second.text, pair->second.without,
            estimate_text(pair->gain).text);
    } else if (result->culprit != NO_CULPRIT) {
        tell_single_culprit(result, found);
    } else if (result->terms->split.count) {
        text_append(found->text, sizeof found->text,
                    " No one part of it can be left out to mend that.");
    }
}

/* A part that the reward cannot do without is not to blame, so this blames the others. */
static void blame_needless_parts(const diagnosis *result, finding *found) {
    const formula_parts *const split = &result->terms->split;
    for (size_t i = 0; i < split->count; i++) {
        if (result->leaves_sound[i])
            finding_blame_variables(found, split->parts[i].text);
    }
}

static void blame_culprits(const check_context *self, const culprit_pair *pair, finding *found) {
    if (pair->first) {
        finding_blame_variables(found, pair->first->text);
        finding_blame_variables(found, pair->second.text);
    }
    if (self->result->culprit != NO_CULPRIT) {
        finding_blame_variables(found, diagnosis_culprit(self->result)->text);
    } else if (!found->blame_count) {
        blame_needless_parts(self->result, found);
    }
    finding_blame_whole_reward(found, self->settings);
}

static void find_worse_than_random(const check_context *self) {
    const estimate behind = experiment_gain(self->random, self->base, SEARCH_SEEDS, self->seeds);
    if (!surely_above(behind, 0))
        return;
    finding_add(&self->result->findings, ABOUT_REWARD, "worse_than_random", behind.mean,
                costliest_example(self, self->random),
                "Under this reward the agent does worse than Random, by %s.",
                estimate_text(behind).text);
}

/* Adds the findings about a reward that has `flaws`, or is costly, or both. */
static check_status report_fault(check_context *self, const experiment *tcfail,
                                 const finding_list *flaws, retecs_error *error) {
    diagnosis *const result = self->result;
    const bool costly = is_costly(result);
    const double cost = costly ? result->reward_cost.mean : 0;
    culprit_pair pair;
    const check_status status = find_culprits(self, tcfail, cost, &pair, error);
    if (status != CHECK_DONE)
        return status;

    /* The first finding, whichever it is, goes on to tell the cost and the culprits. The one about
     * the cost has no other text. */
    finding_list *const findings = &result->findings;
    if (costly) {
        finding_add(findings, ABOUT_REWARD, "worse_than_tcfail", cost,
                    costliest_example(self, tcfail), "%s", "");
    }
    for (size_t i = 0; i < flaws->count; i++)
        findings->items[findings->count++] = flaws->items[i];
    if (tcfail != self->base)
        tell_cost(self, tcfail, &findings->items[0]);
    tell_culprits(result, &pair, &findings->items[0]);

    if (costly) {
        name_patterns(self);
        find_worse_than_random(self);
    }
    for (size_t i = 0; i < findings->count; i++)
        blame_culprits(self, &pair, &findings->items[i]);
    return CHECK_DONE;
}

check_status check_reward(check_context *self, retecs_error *error) {
    if (!settings_allow_learning(self->settings))
        return CHECK_DONE;
    experiment *const tcfail = experiment_with_setting(self, "reward", "tcfail", error);
    if (!tcfail)
        return CHECK_FAILED;
    if (tcfail != self->base) {
        const check_status status = estimate_cost(self, tcfail, error);
        if (status != CHECK_DONE)
            return status;
    }

    const experiment *const frozen = experiment_without_learning(self, error);
    if (!frozen)
        return CHECK_FAILED;
    const estimate gain_from_tcfail = experiment_gain(tcfail, frozen, SEARCH_SEEDS, self->seeds);
    diagnosis *const result = self->result;
    result->judged_reward = true;
    result->probed_reward = verdicts_probed(&self->rewards) > 0;
    result->learns_little = !surely_above(gain_from_tcfail, LEAST_COST);

    finding_list flaws = {0};
    find_flaws(&self->rewards, self->settings, &flaws);
    self->reward_is_flawed = flaws.count > 0;
    self->reward_at_fault = self->reward_is_flawed || is_costly(result);
    if (!self->reward_at_fault)
        return CHECK_DONE;
    return report_fault(self, tcfail, &flaws, error);
}

/* What a remedy does, where it is not the removal of the culprit. */
static const char *effect_of_remedy(const diagnosis *result, const remedy *change) {
    if (strcmp(change->setting.text, "reward") != 0)
        return "helps the agent in spite of this fault, and does not mend it";
    const formula_parts *const split = &result->terms->split;
    for (size_t i = 0; i < split->count; i++) {
        if (strcmp(split->parts[i].without, change->value) == 0)
            return "leaves out another part, which mends the reward too";
    }
    return "replaces the whole formula";
}

check_status reconcile_culprit(check_context *self, retecs_error *error) {
    diagnosis *const result = self->result;
    if (!self->mended[0] || !result->remedy_count)
        return CHECK_DONE;
    const remedy *const best = &result->remedies[0];
    const experiment *const remedied =
        experiment_with_setting(self, best->setting.text, best->value, error);
    if (!remedied)
        return CHECK_FAILED;
    const experiment *const mended = experiment_with_setting(self, "reward", self->mended, error);
    if (!mended)
        return CHECK_FAILED;
    if (experiments_score_alike(remedied, mended))
        return CHECK_DONE;

    finding *const found = &result->findings.items[0];
    text_append(found->text, sizeof found->text, " The top remedy, %s %.100s, gains %.3f: it %s.",
                best->setting.text, best->value, best->gain.mean, effect_of_remedy(result, best));
    return CHECK_DONE;
}
