#include "study/diagnosis/reward_flaws.h"

#include <math.h>
#include <string.h>

enum { LEAST_PROBES = 5 };

/* Two amounts of reward count as equal if they differ by less than this share. */
static const double ROUNDING = 1e-6;

static example first_earning_same(const reward_watch *watch) {
    if (watch->failures.earns_same.count)
        return watch->failures.earns_same.first;
    if (watch->passes.earns_same.count)
        return watch->passes.earns_same.first;
    return (example){.cycle = 1, .row = 0};
}

static bool ignores_verdict(const reward_watch *watch) {
    const size_t tried = verdicts_probed(watch);
    const size_t earn_same = watch->failures.earns_same.count + watch->passes.earns_same.count;
    return tried >= LEAST_PROBES && earn_same >= tried;
}

static void report_ignored_verdict(const reward_watch *watch, finding_list *findings) {
    const char *const id = "does_not_discriminate";
    const example where = first_earning_same(watch);
    if (watch->lowest == watch->highest) {
        finding_add(findings, ABOUT_REWARD, id, 1, where,
                    "The reward is constant, so it does not tell failing from passing "
                    "tests: every test gets %.4g in every cycle.",
                    watch->highest);
    } else if (watch->failures.moves_all_rows || watch->passes.moves_all_rows) {
        finding_add(findings, ABOUT_REWARD, id, 1, where,
                    "The reward does not tell failing from passing tests: a failure changes "
                    "every test's reward alike, in all %zu cases tried.",
                    verdicts_probed(watch));
    } else {
        finding_add(
            findings, ABOUT_REWARD, id, 1, where,
            "The reward does not tell failing from passing tests: it never depends on this cycle's "
            "verdict. Each of %zu tests tried would have earned the same with the other verdict.",
            verdicts_probed(watch));
    }
}

static bool failing_never_earns_more(const verdict_probes *probes) {
    return probes->earns_less.count + probes->earns_same.count == probes->tried;
}

/* The sign is wrong if failing mostly earns less, or if it sometimes does and never earns more.
 * This returns the probes that show it, or NULL. */
static const verdict_probes *probes_with_wrong_sign(const reward_watch *watch) {
    if (failing_never_earns_more(&watch->failures) && failing_never_earns_more(&watch->passes)) {
        if (watch->failures.earns_less.count)
            return &watch->failures;
        return watch->passes.earns_less.count ? &watch->passes : NULL;
    }
    const verdict_probes *const probes = informative_probes(watch);
    const bool mostly_less = 2 * probes->earns_less.count > probes->tried;
    return mostly_less ? probes : NULL;
}

static void find_wrong_sign(const reward_watch *watch, finding_list *findings) {
    const verdict_probes *const probes = probes_with_wrong_sign(watch);
    if (!probes)
        return;
    const occasions *const less = &probes->earns_less;
    const double share = (double)less->count / (double)probes->tried;
    const char *const kind = probes == &watch->failures ? "failures" : "passes";
    finding_add(findings, ABOUT_REWARD, "wrong_sign", share, less->first,
                "The reward has the wrong sign, and favours passing tests: %zu of the %zu "
                "%s tried earn more by passing than by failing.",
                less->count, probes->tried, kind);
}

bool find_pay_for_not_running(const reward_watch *watch, double share, finding_list *findings) {
    const place_probes *const left_out = &watch->left_out;
    const double worth = informative_probes(watch)->worth;
    const bool most_earn_more = 2 * left_out->earns_more.count > left_out->tried;
    const bool gain_matters = left_out->gain > share * fabs(worth);
    if (!most_earn_more || !gain_matters)
        return false;
    finding_add(findings, ABOUT_REWARD, "pays_for_not_running", left_out->gain,
                left_out->earns_more.first,
                "The reward pays for not running: a test that passed would have earned %.3g "
                "more by being left out, where failing adds %.3g.",
                left_out->gain, worth);
    return true;
}

/* Whether being put first adds as much as failing does, or takes away more than failing adds. */
static bool priority_outweighs_verdict(double gain, double worth) {
    if (gain > 0)
        return gain >= (1 - ROUNDING) * fabs(worth);
    return worth > 0 && -gain > (1 + ROUNDING) * worth;
}

static void find_repaid_priority(const reward_watch *watch, finding_list *findings) {
    const double gain = watch->put_first.gain;
    const double worth = informative_probes(watch)->worth;
    if (watch->put_first.tried < LEAST_PROBES || !priority_outweighs_verdict(gain, worth))
        return;
    const char *const verb = gain > 0 ? "repays" : "punishes";
    const char *const direction = gain > 0 ? "more" : "less";
    finding_add(findings, ABOUT_REWARD, "repays_priority", gain, watch->put_first.first,
                "The reward mostly %s the agent's own priority: a test that passes earns "
                "%.3g %s for being put first rather than last, where failing adds %.3g.",
                verb, fabs(gain), direction, worth);
}

/* What quick_findings says stays a finding, unless a flaw says the same and gives its cause. */
static void keep_quick_finding(const reward_watch *watch, const retecs_settings *settings,
                               finding_list *findings) {
    finding_list quick_list = {0};
    quick_findings(&watch->quick, settings, &quick_list);
    if (!quick_list.count)
        return;

    const finding *const quick = &quick_list.items[0];
    if (finding_list_has(findings, quick->id))
        return;
    if (strcmp(quick->id, "favours_passing") == 0 && finding_list_has(findings, "wrong_sign"))
        return;
    finding_add(findings, ABOUT_REWARD, quick->id, quick->value, quick->where, "%s", quick->text);
}

void find_flaws(const reward_watch *watch, const retecs_settings *settings,
                finding_list *findings) {
    if (ignores_verdict(watch)) {
        report_ignored_verdict(watch, findings);
    } else {
        find_wrong_sign(watch, findings);
    }

    const bool pays_for_not_running = find_pay_for_not_running(watch, 1 + ROUNDING, findings);
    if (!pays_for_not_running)
        find_repaid_priority(watch, findings);
    keep_quick_finding(watch, settings, findings);
}
