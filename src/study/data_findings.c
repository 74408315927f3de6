#include "study/data_findings.h"

#include "base/abridge.h"
#include "engine/edits.h"

/* docs/diagnosis.md states it. */
static const double RARE_SHARE = 0.02;

static example first_failure(const retecs_history *history, const edit_list *edits) {
    for (size_t index = 0; index < history->cycles; index++)
        for (size_t row = history->start[index]; row < history->start[index + 1]; row++)
            if (edited_verdict(edits, history, row))
                return (example){index + 1, (uint32_t)(row - history->start[index])};
    return (example){1, 0};
}

void data_findings(const retecs_history *history, const retecs_settings *settings, const loss_account *account,
                   finding_list *findings) {
    const size_t failures = history_failures(history), repeats = account->counts[FAILURE_REPEAT];
    const double share = (double)failures / (double)history->rows;
    finding *rare = NULL;
    if (!failures)
        rare = finding_add(findings, ABOUT_DATA, "rare_failures", 0, first_failure(history, &settings->edits),
                           "No test ever fails, so there is nothing to learn from, and nothing to lose.");
    else if (share < RARE_SHARE)
        rare = finding_add(findings, ABOUT_DATA, "rare_failures", share, first_failure(history, &settings->edits),
                           "Failures are rare: %zu of %s (%.2g%%), in %s. Of those, %zu repeat the test's last result. "
                           "That is little to learn from under any reward.",
                           failures, counted(history->rows, "row").text, 100 * share,
                           counted(account->failing_cycles, "cycle").text, repeats);
    if (rare) finding_blame(rare, "data");
    if (!account->unfit_failures) return;
    finding_blame(
        finding_add(findings, ABOUT_DATA, "never_fits", account->unfit_lost, account->first_unfit,
                    "Some failing tests can never fit: %s of %s took longer than the cycle's whole budget, which "
                    "costs any schedule %.3f. One is %s.",
                    counted(account->unfit_failures, "failure").text, counted(account->unfit_tests, "test").text,
                    account->unfit_lost,
                    name_in_sentence(&history->names, example_test(history, account->first_unfit)).text),
        settings->time_limit > 0 ? "time-limit" : "budget");
}
