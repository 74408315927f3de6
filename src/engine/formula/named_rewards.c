#include "engine/formula/named_rewards.h"

#include <string.h>

#include "base/strings.h"

static void tcfail(const retecs_record *record, double *rewards) {
    /* Unlike &&, the & needs no branch in a loop that runs for every row. */
    for (size_t row = 0; row < record->count; row++)
        rewards[row] = (record->rank[row] != 0) & record->failed[row];
}

static void failcount(const retecs_record *record, double *rewards) {
    for (size_t row = 0; row < record->count; row++)
        rewards[row] = (double)record->metrics.detected;
}

static void timerank(const retecs_record *record, double *rewards) {
    memset(rewards, 0, record->count * sizeof *rewards);
    double failed_before = 0;
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        const uint32_t row = record->schedule[place];
        rewards[row] = record->failed[row] ? (double)record->metrics.detected : failed_before;
        failed_before += record->failed[row];
    }
}

static const named_reward named_rewards[] = {
    {
        .name = "tcfail",
        .formula = "failed",
        .help = "1 for each failure found",
        .direct = tcfail,
    },
    {
        .name = "failcount",
        .formula = "detected",
        .help = "the number of failures found, to every test alike",
        .direct = failcount,
    },
    {
        .name = "timerank",
        .formula = "scheduled * (detected - passed * failed_after)",
        .help = "passing tests pay for the failures they delay",
        .direct = timerank,
    },
    {
        .name = "aphf",
        .formula = "failed * aphf",
        .help = "more for a failure whose earlier failures are recent",
    },
    {
        .name = "failrate",
        .formula = "failed * (past_failures + 1) / (runs + 1)",
        .help = "a failing test's share of failures",
    },
    {
        .name = "quickfail",
        .formula = "failed / (1 + duration * tests / max(budget, 1e-9))",
        .help = "more for a failure that took little time",
    },
};

DEFINE_NAME_LIST(reward_name_at, named_rewards, .name)

const named_reward *reward_find(const char *name) {
    for (size_t i = 0; i < COUNT_OF(named_rewards); i++) {
        if (strcmp(name, named_rewards[i].name) == 0)
            return &named_rewards[i];
    }
    return NULL;
}

const char *reward_formula(const char *name_or_formula) {
    const named_reward *const named = reward_find(name_or_formula);
    return named ? named->formula : name_or_formula;
}
