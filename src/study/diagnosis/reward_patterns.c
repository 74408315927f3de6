#include "study/diagnosis/reward_patterns.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/agent.h"
#include "study/diagnosis/reward_flaws.h"

/* docs/diagnosis.md states these thresholds. */
static const double STEADY_SHARE = 0.9;   /* of a drifting series moves the same way */
static const double LEAST_DRIFT = 0.25;   /* as a share of the series' size */
static const double OUTLIER_FACTOR = 20;  /* times the usual size of a reward */
static const double USUAL_QUANTILE = 0.9; /* of the cycles stay within the usual size */
static const double IDLE_SHARE = 0.25;    /* of what failing adds, paid for not running */
enum { LEAST_DRIFT_CYCLES = 10 };

/* Adds a finding if its pattern fits, and returns whether it did. */
typedef bool pattern_finder(const check_context *self, finding_list *findings);

/* A reward that ignores some failures teaches the agent to find fewer of just those, so a large
 * minority counts. */
static bool find_ignored_failures(const check_context *self, finding_list *findings) {
    const verdict_probes *const failures = &self->rewards.failures;
    const occasions *const ignored = &failures->earns_same;
    const bool over_a_third = 3 * ignored->count > failures->tried;
    if (!over_a_third || finding_list_has(findings, "does_not_discriminate"))
        return false;

    const double share = (double)ignored->count / (double)failures->tried;
    finding_add(findings, ABOUT_REWARD, "does_not_discriminate", share, ignored->first,
                "It often does not tell failing from passing tests: %zu of the %s tried "
                "would have fared no worse by passing.",
                ignored->count, counted(failures->tried, "failure").text);
    return true;
}

static bool find_small_pay_for_not_running(const check_context *self, finding_list *findings) {
    if (finding_list_has(findings, "pays_for_not_running"))
        return false;
    return find_pay_for_not_running(&self->rewards, IDLE_SHARE, findings);
}

typedef struct {
    double early, late; /* the means of the first and the last third */
    /* Nearly every value differs in the same direction from the one half the series later. */
    bool is_steady;
    size_t last_cycle; /* that has a value */
} trend;

/* The trend over the cycles that have a value. Those values are moved to the front. */
static trend trend_of(double *values, size_t cycles) {
    trend found = {0};
    size_t count = 0;
    for (size_t i = 0; i < cycles; i++) {
        if (isnan(values[i]))
            continue;
        values[count++] = values[i];
        found.last_cycle = i + 1;
    }
    if (count < LEAST_DRIFT_CYCLES)
        return found;

    const size_t half = count / 2;
    size_t rises = 0;
    size_t falls = 0;
    for (size_t i = 0; i < half; i++) {
        if (values[i + half] > values[i]) {
            rises++;
        } else if (values[i + half] < values[i]) {
            falls++;
        }
    }
    found.is_steady = (double)MAX(rises, falls) >= STEADY_SHARE * (double)half;

    const size_t third = count / 3;
    found.early = estimate_mean(values, third).mean;
    found.late = estimate_mean(values + count - third, third).mean;
    return found;
}

/* Adds a finding if a series with a value for each cycle drifts, by at least `least_change`. */
static bool find_drift_in(const check_context *self, const char *name, double *values,
                          double least_change, finding_list *findings) {
    const trend found = trend_of(values, self->history->cycles);
    const double change = fabs(found.late - found.early);
    const double size = fmax(fabs(found.early), fabs(found.late));
    if (!found.is_steady || change < LEAST_DRIFT * size || change < least_change)
        return false;
    finding_add(findings, ABOUT_REWARD, "drift", found.late - found.early,
                loss_example(self->result->loss, found.last_cycle),
                "It drifts: %.200s goes from %.3g in the first third of the cycles to %.3g "
                "in the last, so the same result earns differently as time passes.",
                name, found.early, found.late);
    return true;
}

/* Tries the culprit, the mean reward and a failure's worth in turn. `values` is scratch space. */
static bool find_first_drift(const check_context *self, double *values, finding_list *findings) {
    const diagnosis *const result = self->result;
    const size_t cycles = self->history->cycles;
    const formula_part *const culprit = diagnosis_culprit(result);
    if (culprit) {
        memcpy(values, terms_series(result->terms, result->culprit), cycles * sizeof *values);
        if (find_drift_in(self, culprit->text, values, 0, findings))
            return true;
    }

    /* The mean also follows how many failures are found, which moves it by less than one verdict is
     * worth. */
    for (size_t i = 0; i < cycles; i++)
        values[i] = self->rewards.cycles[i].mean;
    if (find_drift_in(self, "its mean", values, fabs(self->rewards.failures.worth), findings))
        return true;

    for (size_t i = 0; i < cycles; i++)
        values[i] = self->rewards.cycles[i].worth;
    return find_drift_in(self, "what a failure earns", values, 0, findings);
}

static bool find_drift(const check_context *self, finding_list *findings) {
    double *const values = allocate(self->history->cycles, sizeof *values, NULL);
    if (!values)
        return false;
    const bool found = find_first_drift(self, values, findings);
    free(values);
    return found;
}

/* `sizes` holds the size of each cycle's largest reward, which is above 0 in `paying` of them. */
static bool find_outlier_in(const check_context *self, const double *sizes, size_t paying,
                            finding_list *findings) {
    if (paying < 2)
        return false;
    uint32_t *const order = sorted_indices(sizes, self->history->cycles, DESCENDING);
    if (!order)
        return false;
    const size_t above_usual = MAX((size_t)((1 - USUAL_QUANTILE) * (double)paying), 1);
    const uint32_t index = order[0];
    const double largest = sizes[index];
    const double usual = sizes[order[above_usual]];
    free(order);
    if (largest < OUTLIER_FACTOR * usual)
        return false;

    const example where = {.cycle = index + 1, .row = self->rewards.cycles[index].largest_row};
    finding_add(
        findings, ABOUT_REWARD, "outlier", largest / usual, where,
        "It has an outlier: in cycle %u a reward has the size %.3g, while in %zu of the %zu "
        "cycles with a reward none exceeds %.3g. Beside it, the others look alike.",
        index + 1, largest, paying - above_usual, paying, usual);
    return true;
}

static bool find_outlier(const check_context *self, finding_list *findings) {
    double *const sizes = allocate(self->history->cycles, sizeof *sizes, NULL);
    if (!sizes)
        return false;
    size_t paying = 0;
    for (size_t i = 0; i < self->history->cycles; i++) {
        /* This makes 0 of the NaN of a cycle that was not watched. */
        sizes[i] = fmax(self->rewards.cycles[i].largest, 0);
        if (sizes[i] > 0)
            paying++;
    }
    const bool found = find_outlier_in(self, sizes, paying, findings);
    free(sizes);
    return found;
}

static bool find_swamped_verdict(const check_context *self, finding_list *findings) {
    const reward_watch *const watch = &self->rewards;
    const double worth = watch->failures.worth;
    const double deviation = sqrt(watch->others_squares / (double)MAX(watch->others, 1));
    const double size = fmax(deviation, fabs(watch->others_mean));
    const bool is_swamped = worth > 0 && 2 * size >= worth;
    if (!is_swamped)
        return false;

    const formula_part *const culprit = diagnosis_culprit(self->result);
    const char *const subject = culprit ? "The part " : "The rest of it";
    const char *const part_text = culprit ? culprit->text : "";
    finding_add(findings, ABOUT_REWARD, "swamps_verdict", size / worth,
                costliest_example(self, self->sorting),
                "%s%.200s swamps the verdict: failing adds %.3g, while the other rows get "
                "%.3g on average, with a deviation of %.3g.",
                subject, part_text, worth, watch->others_mean, deviation);
    return true;
}

/* An agent may have a remark of its own about rewards from some size up. */
static bool find_agents_remark(const check_context *self, finding_list *findings) {
    const reward_watch *const watch = &self->rewards;
    const retecs_reward_remark *const remark =
        agent_description(self->settings->agent).reward_remark;
    if (!remark || !watch->remarkable.count)
        return false;
    finding *const found = finding_add(findings, ABOUT_REWARD, remark->id, watch->highest,
                                       watch->remarkable.first, "%s: rewards reach %.4g, so %s.",
                                       remark->claim, watch->highest, remark->consequence);
    found->text[0] = (char)toupper((unsigned char)found->text[0]);
    return true;
}

static const struct {
    pattern_finder *find;
    bool is_last_resort; /* it is tried only if no cause has been named yet */
} patterns[] = {
    {.find = find_drift},
    {.find = find_outlier},
    {.find = find_small_pay_for_not_running},
    {.find = find_ignored_failures},
    {.find = find_swamped_verdict, .is_last_resort = true},
    {.find = find_agents_remark},
};

/* Two findings only say that there is harm, and all others say why. */
static bool names_a_cause(const finding_list *findings) {
    for (size_t i = 0; i < findings->count; i++) {
        const char *const id = findings->items[i].id;
        if (strcmp(id, "worse_than_tcfail") != 0 && strcmp(id, "favours_passing") != 0)
            return true;
    }
    return false;
}

void name_patterns(const check_context *self) {
    finding_list *const findings = &self->result->findings;
    bool has_cause = names_a_cause(findings);
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        if (has_cause && patterns[i].is_last_resort)
            continue;
        if (patterns[i].find(self, findings))
            has_cause = true;
    }
}
