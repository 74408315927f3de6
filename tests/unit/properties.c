/* What must hold for every agent, on seeded random histories. */
#include "agents/agents.h"
#include "support.h"

enum { CYCLES = 30, TESTS = 14, FORK_CYCLE = 11 };

/* Makes a run of the built-in agent of this index, with `more` settings. The memory and the window
 * are small, so that even a short history overflows them. */
static retecs_run *run_with(const retecs_history *history, size_t agent, const char *more) {
    char changes[300] = "";
    text_append(changes, sizeof changes, "agent=%s memory=60 batch=40 window=5 %s",
                agent_name_at(agent), more);
    return run_of(history, changes);
}

static bool is_oracle(size_t agent) {
    return agent_type_at(agent) == &oracle_agent.type;
}

/* Ranks must follow start times, and each worker must run its rows back to back, in the budget. */
static void check_schedule(const retecs_record *record) {
    enum { MOST_WORKERS = 3 };
    double load[MOST_WORKERS] = {0};
    double last_start = 0;
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        const uint32_t row = record->schedule[place];
        const size_t worker = record->worker[row];
        assert_int_equal(record->rank[row], place + 1);
        assert_near(record->start[row], load[worker], 0);
        assert_true(record->start[row] >= last_start);

        last_start = record->start[row];
        load[worker] += record->rows[row].duration;
        assert_true(load[worker] <= record->metrics.budget);
    }
}

TEST(no_schedule_exceeds_the_budget) {
    enum { MANY_TESTS = 40 };
    static const char *const cases[] = {"scheduler=fill",
                                        "scheduler=cut budget=0.3",
                                        "scheduler=knapsack",
                                        "workers=3 budget=0.2",
                                        "workers=3 scheduler=knapsack time-limit=6",
                                        "budget=0"};
    for (size_t agent = 0; agent_name_at(agent); agent++) {
        for (size_t i = 0; i < COUNT_OF(cases); i++) {
            const uint64_t seed = agent * COUNT_OF(cases) + i;
            retecs_history *history = random_history(seed, MANY_TESTS, CYCLES);
            retecs_run *run = run_with(history, agent, cases[i]);
            for (size_t cycle = 1; cycle <= CYCLES; cycle++)
                check_schedule(step_to(run, cycle));
            free_run_and_history(run, history);
        }
    }
}

/* The sum of these durations depends on their order, which the random agent varies by its seed. */
TEST(the_whole_budget_runs_every_row_however_sums_round) {
    static const char *const cases[] = {"scheduler=fill", "scheduler=cut", "scheduler=knapsack"};
    for (size_t trial = 0; trial < 20 * COUNT_OF(cases); trial++) {
        retecs_history *history = history_of("a0.1! b0.2! c0.3! d0.7! e1.1! f0.01!");
        char changes[80] = "";
        text_append(changes, sizeof changes, "agent=random budget=1 seed=%zu %s", trial,
                    cases[trial % COUNT_OF(cases)]);
        retecs_run *run = run_of(history, changes);
        const retecs_metrics *const metrics = &step_to(run, 1)->metrics;
        assert_int_equal(metrics->scheduled, 6);
        assert_true(metrics->used <= metrics->budget);
        /* Where every test fails and runs, any order has an NAPFD of a half. */
        assert_close(metrics->oracle, 0.5);
        free_run_and_history(run, history);
    }
}

static void flip_verdict(retecs_history *history, size_t cycle, size_t row) {
    uint8_t *const failed = &history->failed[history->start[cycle - 1] + row];
    *failed = !*failed;
}

/* Runs the agent on two copies of a history. In the second, each row that the first run leaves out
 * gets the opposite verdict, just before the second run comes to it. */
static void check_unseen_verdicts(size_t agent, const char *reward_text, uint64_t seed) {
    char more[100] = "knowledge=observed reward=";
    text_append(more, sizeof more, "%s", reward_text);
    retecs_history *history = random_history(seed, TESTS, CYCLES);
    retecs_history *flipped = random_history(seed, TESTS, CYCLES);
    retecs_run *run = run_with(history, agent, more);
    retecs_run *flipped_run = run_with(flipped, agent, more);

    for (size_t cycle = 1; cycle <= CYCLES; cycle++) {
        const retecs_record *const record = step_to(run, cycle);
        for (size_t row = 0; row < record->count; row++) {
            if (!record->rank[row])
                flip_verdict(flipped, cycle, row);
        }
        const retecs_record *const flipped_record = step_to(flipped_run, cycle);
        const size_t bytes = record->count * sizeof(double);
        assert_memory_equal(record->priority, flipped_record->priority, bytes);
        assert_memory_equal(record->reward, flipped_record->reward, bytes);
    }
    assert_memory_not_equal(history->failed, flipped->failed, history->rows);
    free_run_and_history(run, history);
    free_run_and_history(flipped_run, flipped);
}

TEST(a_verdict_that_was_not_seen_changes_no_reward_and_no_priority) {
    static const char *const rewards[] = {"tcfail", "failcount", "timerank",
                                          "aphf+passed-failed_after+h1+since_failure"};
    for (size_t agent = 0; agent_name_at(agent); agent++) {
        if (is_oracle(agent))
            continue;
        for (size_t i = 0; i < COUNT_OF(rewards); i++) {
            const uint64_t seed = agent * COUNT_OF(rewards) + i;
            check_unseen_verdicts(agent, rewards[i], seed);
        }
    }
}

/* Says whether flipping all of a cycle's verdicts changes any priority in that same cycle. */
static bool sees_verdicts(size_t agent, const char *knowledge, uint64_t seed, size_t cycle) {
    retecs_history *history = random_history(seed, TESTS, CYCLES);
    retecs_history *flipped = random_history(seed, TESTS, CYCLES);
    const size_t rows = history->start[cycle] - history->start[cycle - 1];
    for (size_t row = 0; row < rows; row++)
        flip_verdict(flipped, cycle, row);

    retecs_run *run = run_with(history, agent, knowledge);
    retecs_run *flipped_run = run_with(flipped, agent, knowledge);
    const retecs_record *const record = step_to(run, cycle);
    const retecs_record *const flipped_record = step_to(flipped_run, cycle);
    bool differs = false;
    for (size_t row = 0; row < record->count; row++) {
        if (record->priority[row] != flipped_record->priority[row])
            differs = true;
    }
    free_run_and_history(run, history);
    free_run_and_history(flipped_run, flipped);
    return differs;
}

TEST(only_the_oracle_sees_this_cycles_verdicts) {
    static const char *const cases[] = {"knowledge=observed", "knowledge=past"};
    for (size_t agent = 0; agent_name_at(agent); agent++) {
        for (size_t i = 0; i < COUNT_OF(cases); i++) {
            const uint64_t seed = agent * COUNT_OF(cases) + i;
            bool ever_sees = false;
            for (size_t cycle = 1; cycle <= CYCLES; cycle += 7) {
                if (sees_verdicts(agent, cases[i], seed, cycle))
                    ever_sees = true;
            }
            assert_int_equal(ever_sees, is_oracle(agent));
        }
    }
}

/* Jumps about in a timeline that has `memory` bytes for its checkpoints. */
static void check_jumps(size_t agent, const char *changes, size_t memory, uint64_t seed) {
    enum { MANY_CYCLES = 150, JUMPS = 12 };
    retecs_history *history = random_history(seed, TESTS, MANY_CYCLES);
    retecs_timeline *timeline =
        retecs_timeline_new(run_with(history, agent, changes), memory, NULL);
    retecs_random random = random_stream(seed, 0, FOR_TIES);
    for (int jump = 0; jump < JUMPS; jump++) {
        const size_t cycle = 1 + random_below(&random, MANY_CYCLES);
        retecs_run *run = run_with(history, agent, changes);
        assert_same_record(retecs_timeline_seek(timeline, cycle, NULL), step_to(run, cycle));
        retecs_run_free(run);
    }
    assert_null(retecs_timeline_seek(timeline, MANY_CYCLES + 1, NULL));
    retecs_timeline_free(timeline);
    retecs_history_free(history);
}

TEST(jumping_to_a_cycle_equals_stepping_to_it) {
    /* With little memory, the timeline has to thin its checkpoints. */
    enum { LITTLE_MEMORY = 9000, AMPLE_MEMORY = 1 << 20 };
    for (size_t agent = 0; agent_name_at(agent); agent++) {
        const uint64_t seed = 2 * agent;
        check_jumps(agent, "knowledge=observed reward=timerank", LITTLE_MEMORY, seed);
        check_jumps(agent, "preset=authors first-passes=20", AMPLE_MEMORY, seed + 1);
    }
}

TEST(a_fork_with_nothing_changed_equals_its_parent) {
    for (size_t agent = 0; agent_name_at(agent); agent++) {
        retecs_history *history = random_history(agent, TESTS, CYCLES);
        retecs_run *parent = run_with(history, agent, "");
        retecs_run *fork = run_with(history, agent, "");
        assert_true(retecs_run_change(fork, FORK_CYCLE, &parent->stages->settings, NULL));
        for (size_t cycle = 1; cycle <= CYCLES; cycle++)
            assert_same_record(step_to(parent, cycle), step_to(fork, cycle));
        retecs_run_free(fork);
        free_run_and_history(parent, history);
    }
}

TEST(a_fork_keeps_what_was_learned_and_refuses_fixed_settings) {
    retecs_history *history = random_history(1, TESTS, CYCLES);
    retecs_run *parent = run_of(history, "");
    retecs_run *fork = run_of(history, "");

    const retecs_settings longer = settings_of("history=6");
    retecs_error error;
    assert_false(retecs_run_change(fork, FORK_CYCLE, &longer, &error));
    assert_non_null(strstr(error.message, "history cannot change mid-run"));

    const retecs_settings other_reward = settings_of("reward=7");
    assert_true(retecs_run_change(fork, FORK_CYCLE, &other_reward, NULL));
    assert_same_record(step_to(parent, FORK_CYCLE - 1), step_to(fork, FORK_CYCLE - 1));

    /* In the fork's first cycle the reward is new, but the priorities are still the parent's. */
    step_to(parent, FORK_CYCLE);
    step_to(fork, FORK_CYCLE);
    assert_near(parent->record.priority[0], fork->record.priority[0], 0);
    assert_close(fork->record.reward[0], 7);
    retecs_run_free(fork);
    free_run_and_history(parent, history);
}

const struct CMUnitTest property_tests[] = {
    cmocka_unit_test(no_schedule_exceeds_the_budget),
    cmocka_unit_test(the_whole_budget_runs_every_row_however_sums_round),
    cmocka_unit_test(a_verdict_that_was_not_seen_changes_no_reward_and_no_priority),
    cmocka_unit_test(only_the_oracle_sees_this_cycles_verdicts),
    cmocka_unit_test(jumping_to_a_cycle_equals_stepping_to_it),
    cmocka_unit_test(a_fork_with_nothing_changed_equals_its_parent),
    cmocka_unit_test(a_fork_keeps_what_was_learned_and_refuses_fixed_settings),
    {0},
};
