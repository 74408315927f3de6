#include "study/diagnosis/reward_patterns.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/agent.h"

/* docs/diagnosis.md states these. */
static const double STEADY_SHARE = 0.9, LEAST_DRIFT = 0.25, OUTLIER_FACTOR = 20,
                    USUAL_QUANTILE = 0.9, IDLE_SHARE = 0.25;
enum { LEAST_DRIFT_CYCLES = 10, LEAST_PROBES = 5 };

typedef bool pattern(const check_context *self, finding_list *to);

static const formula_part *culprit_of(const check_context *self) {
    const diagnosis *const result = self->result;
    return result->culprit == SIZE_MAX ? NULL : &result->terms->split.parts[result->culprit];
}

static example first_of(const occasions *a, const occasions *b) {
    return a->count ? a->first : b->count ? b->first : (example){1, 0};
}

static const char *kind_of(const reward_watch *seen, const verdict_probes *probes) {
    return probes == &seen->failures ? "failures" : "passes";
}

static bool ignores_verdict(const reward_watch *seen, finding_list *to) {
    const size_t tried = seen->failures.tried + seen->passes.tried;
    const example where = first_of(&seen->failures.earns_same, &seen->passes.earns_same);
    const char *const id = "does_not_discriminate";
    if (tried < LEAST_PROBES ||
        seen->failures.earns_same.count + seen->passes.earns_same.count < tried)
        return false;
    if (seen->lowest == seen->highest) {
        return finding_add(to, ABOUT_REWARD, id, 1, where,
                           "The reward is constant, so it does not tell failing from passing "
                           "tests: every test gets %.4g in every cycle.",
                           seen->highest);
    }
    if (seen->failures.shared + seen->passes.shared) {
        return finding_add(to, ABOUT_REWARD, id, 1, where,
                           "The reward does not tell failing from passing tests: a failure changes "
                           "every test's reward alike, in all %zu cases tried.",
                           tried);
    }
    return finding_add(
        to, ABOUT_REWARD, id, 1, where,
        "The reward does not tell failing from passing tests: it never depends on this cycle's "
        "verdict. Each of %zu tests tried would have earned the same with the other verdict.",
        tried);
}

/* Failing mostly earns less; or it sometimes does, and never more. */
static bool wrong_sign(const reward_watch *seen, finding_list *to) {
    const verdict_probes *const failures = &seen->failures;
    const verdict_probes *const passes = &seen->passes;
    const bool never_more = failures->earns_less.count + failures->earns_same.count +
                                passes->earns_less.count + passes->earns_same.count ==
                            failures->tried + passes->tried;
    const verdict_probes *const most = !never_more                  ? informative_probes(seen)
                                       : failures->earns_less.count ? failures
                                                                    : passes;
    const size_t less = most->earns_less.count;
    return less && (never_more || 2 * less > most->tried) &&
           finding_add(to, ABOUT_REWARD, "wrong_sign", (double)less / (double)most->tried,
                       most->earns_less.first,
                       "The reward has the wrong sign, and favours passing tests: %zu of the %zu "
                       "%s tried earn more by passing than by failing.",
                       less, most->tried, kind_of(seen, most));
}

/* `share` is of what failing adds. */
static bool pays_for_not_running(const reward_watch *seen, double share, finding_list *to) {
    const place_probes *const idle = &seen->left_out;
    const double worth = informative_probes(seen)->worth;
    return 2 * idle->earns_more.count > idle->tried && idle->gain > share * fabs(worth) &&
           finding_add(to, ABOUT_REWARD, "pays_for_not_running", idle->gain, idle->earns_more.first,
                       "The reward pays for not running: a test that passed would have earned %.3g "
                       "more by being left out, where failing adds %.3g.",
                       idle->gain, worth);
}

static bool repays_priority(const reward_watch *seen, finding_list *to) {
    const double gain = seen->put_first.gain;
    const double worth = informative_probes(seen)->worth;
    const double slack = 1e-6;
    const bool follows =
        gain > 0 ? gain >= (1 - slack) * fabs(worth) : worth > 0 && -gain > (1 + slack) * worth;
    return seen->put_first.tried >= LEAST_PROBES && follows &&
           finding_add(to, ABOUT_REWARD, "repays_priority", gain, seen->put_first.first,
                       "The reward mostly %s the agent's own priority: a test that passes earns "
                       "%.3g %s for being put first rather than last, where failing adds %.3g.",
                       gain > 0 ? "repays" : "punishes", fabs(gain), gain > 0 ? "more" : "less",
                       worth);
}

static bool has_finding(const finding_list *list, const char *id) {
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->items[i].id, id) == 0)
            return true;
    }
    return false;
}

void find_flaws(const reward_watch *seen, const retecs_settings *settings, finding_list *to) {
    if (!ignores_verdict(seen, to))
        wrong_sign(seen, to);
    if (!pays_for_not_running(seen, 1 + 1e-6, to))
        repays_priority(seen, to);
    /* What one run has shown stays, unless a flaw above says the same with its cause. */
    finding_list shown = {0};
    quick_findings(&seen->quick, settings, &shown);
    const finding *const quick = shown.items;
    if (!shown.count || has_finding(to, quick->id) ||
        (strcmp(quick->id, "favours_passing") == 0 && has_finding(to, "wrong_sign")))
        return;
    finding_add(to, ABOUT_REWARD, quick->id, quick->value, quick->where, "%s", quick->text);
}

/* A reward that ignores some failures teaches the agent to find fewer of just those, so a large
 * minority counts. */
static bool ignores_many(const check_context *self, finding_list *to) {
    const verdict_probes *const seen = &self->rewards.failures;
    return 3 * seen->earns_same.count > seen->tried && !has_finding(to, "does_not_discriminate") &&
           finding_add(to, ABOUT_REWARD, "does_not_discriminate",
                       (double)seen->earns_same.count / (double)seen->tried, seen->earns_same.first,
                       "It often does not tell failing from passing tests: %zu of the %s tried "
                       "would have fared no worse by passing.",
                       seen->earns_same.count, counted(seen->tried, "failure").text);
}

static bool pays_a_little_for_not_running(const check_context *self, finding_list *to) {
    return !has_finding(to, "pays_for_not_running") &&
           pays_for_not_running(&self->rewards, IDLE_SHARE, to);
}

typedef struct {
    double early, late; /* the means of the first and the last third */
    bool steady; /* nearly every value differs the same way from the one half the series later */
    size_t last; /* cycle */
} trend;

/* Of the cycles that have a value. `values` is reordered. */
static trend trend_of(double *values, size_t cycles) {
    trend found = {0};
    size_t count = 0;
    size_t rises = 0;
    size_t falls = 0;
    for (size_t i = 0; i < cycles; i++) {
        if (isnan(values[i]))
            continue;
        values[count++] = values[i];
        found.last = i + 1;
    }
    if (count < LEAST_DRIFT_CYCLES)
        return found;
    const size_t half = count / 2;
    const size_t third = count / 3;
    for (size_t i = 0; i < half; i++) {
        rises += values[i + half] > values[i];
        falls += values[i + half] < values[i];
    }
    found.early = estimate_mean(values, third).mean;
    found.late = estimate_mean(values + count - third, third).mean;
    found.steady = (double)MAX(rises, falls) >= STEADY_SHARE * (double)half;
    return found;
}

typedef enum { OF_CULPRIT, OF_MEAN, OF_WORTH } drifting;

static bool drift_in(const check_context *self, drifting what, double *values, finding_list *to) {
    const size_t cycles = self->history->cycles;
    const formula_part *const part = culprit_of(self);
    if (what == OF_CULPRIT && !part)
        return false;
    for (size_t i = 0; i < cycles; i++) {
        const cycle_rewards *const cycle = &self->rewards.cycles[i];
        values[i] = what == OF_WORTH  ? cycle->worth
                    : what == OF_MEAN ? cycle->mean
                                      : terms_series(self->result->terms, self->result->culprit)[i];
    }
    const trend found = trend_of(values, cycles);
    const double change = fabs(found.late - found.early);
    /* The mean also follows how many failures are found, which moves it by less than one verdict is
     * worth. */
    if (!found.steady || change < LEAST_DRIFT * fmax(fabs(found.early), fabs(found.late)) ||
        (what == OF_MEAN && change < fabs(self->rewards.failures.worth)))
        return false;
    const char *const name = what == OF_WORTH  ? "what a failure earns"
                             : what == OF_MEAN ? "its mean"
                                               : part->text;
    return finding_add(to, ABOUT_REWARD, "drift", found.late - found.early,
                       loss_example(self->result->loss, found.last),
                       "It drifts: %.200s goes from %.3g in the first third of the cycles to %.3g "
                       "in the last, so the same result earns differently as time passes.",
                       name, found.early, found.late);
}

static bool drift(const check_context *self, finding_list *to) {
    double *values = allocate(self->history->cycles, sizeof *values, NULL);
    const bool found =
        values && (drift_in(self, OF_CULPRIT, values, to) || drift_in(self, OF_MEAN, values, to) ||
                   drift_in(self, OF_WORTH, values, to));
    free(values);
    return found;
}

static bool outlier(const check_context *self, finding_list *to) {
    const size_t cycles = self->history->cycles;
    double *largest = allocate(cycles, sizeof *largest, NULL);
    size_t paying = 0;
    for (size_t i = 0; largest && i < cycles; i++) {
        largest[i] = fmax(self->rewards.cycles[i].largest, 0);
        paying += largest[i] > 0;
    }
    uint32_t *order = largest && paying > 1 ? sorted_indices(largest, cycles, DESCENDING) : NULL;
    const size_t above = MAX((size_t)((1 - USUAL_QUANTILE) * (double)paying), 1);
    const bool found = order && largest[order[0]] >= OUTLIER_FACTOR * largest[order[above]];
    if (found) {
        finding_add(
            to, ABOUT_REWARD, "outlier", largest[order[0]] / largest[order[above]],
            (example){order[0] + 1, self->rewards.cycles[order[0]].its_row},
            "It has an outlier: in cycle %u a reward has the size %.3g, while in %zu of the %zu "
            "cycles with a reward none exceeds %.3g. Beside it, the others look alike.",
            order[0] + 1, largest[order[0]], paying - above, paying, largest[order[above]]);
    }
    free(largest);
    free(order);
    return found;
}

static bool swamped_verdict(const check_context *self, finding_list *to) {
    const reward_watch *const seen = &self->rewards;
    const double spread = sqrt(seen->others_squares / (double)MAX(seen->others, 1));
    const double size = fmax(spread, fabs(seen->others_mean));
    const formula_part *const part = culprit_of(self);
    return seen->failures.worth > 0 && 2 * size >= seen->failures.worth &&
           finding_add(to, ABOUT_REWARD, "swamps_verdict", size / seen->failures.worth,
                       check_example(self, self->sorting),
                       "%s%.200s swamps the verdict: failing adds %.3g, while the other rows get "
                       "%.3g on average, with a deviation of %.3g.",
                       part ? "The part " : "The rest of it", part ? part->text : "",
                       seen->failures.worth, seen->others_mean, spread);
}

static bool agents_remark(const check_context *self, finding_list *to) {
    const retecs_reward_remark *const remark =
        agent_description(self->settings->agent).reward_remark;
    if (!remark || !self->rewards.remarkable.count)
        return false;
    finding *const found =
        finding_add(to, ABOUT_REWARD, remark->id, self->rewards.highest,
                    self->rewards.remarkable.first, "%s: rewards reach %.4g, so %s.", remark->claim,
                    self->rewards.highest, remark->consequence);
    found->text[0] = (char)toupper((unsigned char)found->text[0]);
    return true;
}

static const struct {
    pattern *fits;
    bool last_resort; /* the earlier ones would say it better */
} patterns[] = {
    {drift, false},        {outlier, false},        {pays_a_little_for_not_running, false},
    {ignores_many, false}, {swamped_verdict, true}, {agents_remark, false}};

void name_patterns(const check_context *self) {
    bool named = false;
    for (size_t i = 0; i < self->result->findings.count; i++)
        named |= !strstr("worse_than_tcfail favours_passing", self->result->findings.items[i].id);
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        if (!named || !patterns[i].last_resort)
            named |= patterns[i].fits(self, &self->result->findings);
    }
}
