/* One cycle of the method: observe, prioritize, schedule, execute, reward, learn. */
#include "engine/step.h"

#include <math.h>
#include <string.h>

#include "base/abridge.h"
#include "engine/agent.h"
#include "engine/edits.h"
#include "engine/observation.h"
#include "engine/ordering.h"
#include "engine/scoring.h"

/* 1. Observe: each test gets its state, from its duration and what is known of its past. */
static bool observe(retecs_run *run, retecs_error *error) {
    if (!observe_states(run, error))
        return false;
    return features_observe(&run->features, &run->scene, run_first_row(run), run->sorting, error);
}

static void follow_policy(retecs_record *record) {
    memcpy(record->priority, record->policy, record->count * sizeof *record->priority);
    memset(record->explored, RETECS_GREEDY, record->count);
}

static bool check_priorities(const retecs_run *run, const char *agent_name, retecs_error *error) {
    const retecs_record *const record = &run->record;
    for (size_t row = 0; row < record->count; row++) {
        if (isfinite(record->priority[row]))
            continue;
        return FAIL(
            error, "cycle %zu, test %s: the %s agent's priority is not finite", record->cycle,
            name_in_sentence(&run->history->names, record->rows[row].test).text, agent_name);
    }
    return true;
}

/* 2. Prioritize: the agent's policy gives each test a priority, and exploration may change it. */
static bool prioritize(retecs_run *run, retecs_error *error) {
    const retecs_agent_type *const agent = run->scene.settings->agent;
    retecs_record *const record = &run->record;
    run->scene.deciding = true;
    agent->policy(run->agent, &run->scene, record->policy);
    run->scene.deciding = false;
    if (!run_check_agent(run, "prioritize", error))
        return false;

    follow_policy(record);
    if (agent->explore) {
        retecs_random random = run_random(run, FOR_EXPLORATION);
        agent->explore(run->agent, &run->scene, &random, record->priority, record->explored);
    }
    return check_priorities(run, agent->name, error);
}

/* The library's caller may give the priorities in the agent's place. */
static bool take_priorities(retecs_run *run, const double *priorities, retecs_error *error) {
    memmove(run->record.policy, priorities, run->record.count * sizeof *priorities);
    follow_policy(&run->record);
    return check_priorities(run, "calling", error);
}

/* 3. Schedule: the budget goes first to the rows marked in `forced`, which may be NULL, then to
 * tests that have waited too long, and then by priority. */
static bool schedule(retecs_run *run, const uint8_t *forced, retecs_error *error) {
    const retecs_settings *const settings = run->scene.settings;
    order_by_priority(run);

    timetable table;
    timetable_start(&table, &run->record, &run->scene, run->sorting);
    table.durations = run->durations;
    if (forced)
        timetable_place_forced(&table, forced);

    /* A pipeline's log says what ran, so nothing needs to be reserved there. */
    const size_t max_wait = run->history->ran ? 0 : settings->max_wait;
    turns_reserve(&run->turns, &table, run->known, max_wait);
    if (!turns_schedule(&run->turns, settings->scheduler, &table, forced))
        return FAIL_MEMORY(error);
    return true;
}

/* The order in which the rows really ran; NULL if they ran as scheduled. */
static const uint32_t *real_ranks(const retecs_run *run, const retecs_results *results) {
    if (results)
        return results->rank;
    if (run->history->ran)
        return run->history->ran + run_first_row(run);
    return NULL;
}

/* 4. Execute: the tests get their verdicts, and the schedule is scored. */
void step_execute(retecs_run *run, const retecs_results *results) {
    retecs_record *const record = &run->record;
    const uint32_t *const ranks = real_ranks(run, results);
    if (ranks)
        log_replay_cycle(&run->replay, ranks, record, &run->scene, run->sorting);

    if (results) {
        for (size_t row = 0; row < record->count; row++)
            record->failed[row] = results->failed[row] != 0;
        score_cycle(run, results->duration);
    } else {
        edited_verdicts(&run->scene.settings->edits, run->history, run->done, record->failed);
        score_cycle(run, NULL);
    }
}

/* 5. Reward: the verdicts become a reward for each test. */
bool step_reward(retecs_run *run, retecs_error *error) {
    retecs_record *const record = &run->record;
    if (!run_reward(run, record, record->reward, error))
        return false;

    const double share = 1 / (double)record->count;
    double mean = 0;
    for (size_t row = 0; row < record->count; row++)
        mean += record->reward[row] * share;
    record->metrics.mean_reward = mean;
    return true;
}

/* 6. Learn: the agent updates its policy from the rewards. */
bool step_learn(retecs_run *run, retecs_error *error) {
    const retecs_agent_type *const agent = run->scene.settings->agent;
    const retecs_record *const record = &run->record;
    if (run_is_frozen(run)) {
        const retecs_described_agent description = agent_description(agent);
        if (description.while_frozen)
            description.while_frozen(run->agent, &run->scene, record->rank);
        return true;
    }
    /* An agent cannot learn from priorities that it did not give. */
    if (!agent->learn || run->priorities_given)
        return true;

    const retecs_outcome outcome = {record->priority, record->reward, record->rank};
    retecs_random random = run_random(run, FOR_LEARNING);
    if (agent->learn(run->agent, &run->scene, &outcome, &random))
        return true;
    /* An agent that fails without naming a problem has run out of memory. */
    if (!run_check_agent(run, "learn", error))
        return false;
    return FAIL_MEMORY(error);
}

void step_finish(retecs_run *run, const double *measured) {
    remember_results(run, measured);
    run->metrics[run->done] = run->record.metrics;
    run->done++;
    run->progress = CYCLE_UNSEEN;
}

const retecs_record *retecs_run_observe(retecs_run *run, retecs_error *error) {
    if (retecs_run_done(run)) {
        error_set(error, RETECS_BAD_USAGE, "the history has no more cycles");
        return NULL;
    }
    run->progress = CYCLE_UNSEEN;
    if (!run_follow_history(run, error))
        return NULL;
    if (!observe(run, error))
        return NULL;
    run->progress = CYCLE_OBSERVED;
    return &run->record;
}

const retecs_record *retecs_run_plan(retecs_run *run, const double *priorities,
                                     const uint8_t *first, retecs_error *error) {
    if (run->progress != CYCLE_OBSERVED && !retecs_run_observe(run, error))
        return NULL;

    run->priorities_given = priorities != NULL;
    const bool prioritized =
        priorities ? take_priorities(run, priorities, error) : prioritize(run, error);
    if (!prioritized)
        return NULL;
    if (!schedule(run, first, error))
        return NULL;
    run->progress = CYCLE_PLANNED;
    return &run->record;
}

const retecs_record *retecs_run_learn(retecs_run *run, const retecs_results *results,
                                      retecs_error *error) {
    if (run->progress != CYCLE_PLANNED || (results && !results->failed)) {
        error_set(error, RETECS_BAD_USAGE,
                  "learning needs a planned cycle, and results need their verdicts");
        return NULL;
    }
    step_execute(run, results);
    if (!step_reward(run, error))
        return NULL;
    if (!step_learn(run, error))
        return NULL;
    step_finish(run, results ? results->duration : NULL);
    return &run->record;
}

const retecs_record *retecs_run_step(retecs_run *run, retecs_error *error) {
    if (!retecs_run_plan(run, NULL, NULL, error))
        return NULL;
    return retecs_run_learn(run, NULL, error);
}
