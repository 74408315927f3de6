#include "engine/shortcut.h"

#include <string.h>

#include "engine/step.h"

static bool schedule_changes_only_rewards(const retecs_run *run) {
    const bool learns_only_rewards = run->stages->settings.agent->flags & RETECS_REWARDS_ONLY;
    return run->options.skip_costly_metrics && run_sees_fixed_states(run) && learns_only_rewards;
}

static bool next_rewards_are_zero(const retecs_run *run) {
    if (!run->stages->reward->named)
        return false;
    const uint8_t *const failed = run->history->failed + run_first_row(run);
    return !memchr(failed, 1, run_row_count(run));
}

static bool step_without_schedule(retecs_run *run, retecs_error *error) {
    if (!retecs_run_observe(run, error))
        return false;

    retecs_record *const record = &run->record;
    memset(record->rank, 0, record->count * sizeof *record->rank);
    memset(record->reward, 0, record->count * sizeof *record->reward);
    run->priorities_given = false;
    step_execute(run, NULL);

    /* After the history's last failure, nothing that the agent learns can change a score. */
    const bool failures_follow = run_first_row(run) < run->failures_end;
    if (failures_follow && !step_learn(run, error))
        return false;
    step_finish(run, NULL);
    return true;
}

bool run_step_for_scores(retecs_run *run, retecs_error *error) {
    if (!retecs_run_done(run) && schedule_changes_only_rewards(run) && next_rewards_are_zero(run))
        return step_without_schedule(run, error);
    return retecs_run_step(run, error) != NULL;
}
