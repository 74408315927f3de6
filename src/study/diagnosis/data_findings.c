#include "study/diagnosis/data_findings.h"

#include "base/abridge.h"
#include "engine/edits.h"

/* Failures are rare below this share of the rows, as docs/diagnosis.md states. */
static const double RARE_SHARE = 0.02;

/* The history's first failure, or its first row if nothing fails. */
static example first_failure(const retecs_history *history, const edit_list *edits) {
    for (size_t index = 0; index < history->cycles; index++) {
        const size_t start = history->start[index];
        for (size_t row = start; row < history->start[index + 1]; row++) {
            if (edited_verdict(edits, history, row))
                return (example){.cycle = index + 1, .row = (uint32_t)(row - start)};
        }
    }
    return (example){.cycle = 1, .row = 0};
}

static void find_rare_failures(const retecs_history *history, const retecs_settings *settings,
                               const loss_account *account, finding_list *findings) {
    const size_t failures = history_failures(history);
    const double share = failures ? (double)failures / (double)history->rows : 0;
    if (share >= RARE_SHARE)
        return;

    const example where = first_failure(history, &settings->edits);
    finding *found;
    if (failures) {
        found = finding_add(
            findings, ABOUT_DATA, "rare_failures", share, where,
            "Failures are rare: %zu of %s (%.2g%%), in %s. Of those, %zu repeat the "
            "test's last result. That is little to learn from under any reward.",
            failures, counted(history->rows, "row").text, 100 * share,
            counted(account->failing_cycles, "cycle").text, account->counts[FAILURE_REPEAT]);
    } else {
        found = finding_add(
            findings, ABOUT_DATA, "rare_failures", share, where,
            "No test ever fails, so there is nothing to learn from, and nothing to lose.");
    }
    finding_blame(found, "data");
}

static void find_unfit_tests(const retecs_history *history, const retecs_settings *settings,
                             const loss_account *account, finding_list *findings) {
    if (!account->unfit_failures)
        return;
    const uint32_t test = example_test(history, account->first_unfit);
    finding *const found = finding_add(
        findings, ABOUT_DATA, "never_fits", account->unfit_lost, account->first_unfit,
        "Some failing tests can never fit: %s of %s took longer than the cycle's whole budget, "
        "which costs any schedule %.3f. One is %s.",
        counted(account->unfit_failures, "failure").text,
        counted(account->unfit_tests, "test").text, account->unfit_lost,
        name_in_sentence(&history->names, test).text);

    const char *const limiting_setting = settings->time_limit > 0 ? "time-limit" : "budget";
    finding_blame(found, limiting_setting);
}

void data_findings(const retecs_history *history, const retecs_settings *settings,
                   const loss_account *account, finding_list *findings) {
    find_rare_failures(history, settings, account, findings);
    find_unfit_tests(history, settings, account, findings);
}
