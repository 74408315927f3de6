/* What must hold for every agent, on seeded random histories. */
#include "agents/agents.h"
#include "support.h"

enum { CYCLES = 30, TESTS = 14 };

static retecs_run *run_with(const retecs_history *history, size_t agent, const char *more) {
    char changes[300] = "";
    text_append(changes, sizeof changes, "agent=%s memory=60 batch=40 window=5 %s",
                agent_name_at(agent), more);
    return run_of(history, changes);
}

TEST(no_schedule_exceeds_the_budget) {
    static const char *const cases[] = {"scheduler=fill",
                                        "scheduler=cut budget=0.3",
                                        "scheduler=knapsack",
                                        "workers=3 budget=0.2",
                                        "workers=3 scheduler=knapsack time-limit=6",
                                        "budget=0"};
    for (size_t trial = 0; agent_name_at(trial / COUNT_OF(cases)); trial++) {
        retecs_history *history = random_history(trial, 40, CYCLES);
        retecs_run *run =
            run_with(history, trial / COUNT_OF(cases), cases[trial % COUNT_OF(cases)]);
        for (size_t cycle = 1; cycle <= CYCLES; cycle++) {
            const retecs_record *const record = step_to(run, cycle);
            double load[3] = {0};
            double last_start = 0;
            for (size_t place = 0; place < record->metrics.scheduled; place++) {
                const uint32_t row = record->schedule[place];
                assert_int_equal(record->rank[row], place + 1);
                assert_near(record->start[row], load[record->worker[row]], 0);
                assert_true(record->start[row] >= last_start);
                last_start = record->start[row];
                load[record->worker[row]] += record->rows[row].duration;
                assert_true(load[record->worker[row]] <= record->metrics.budget);
            }
        }
        finish(run, history);
    }
}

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
        assert_close(metrics->oracle, 0.5);
        finish(run, history);
    }
}

TEST(a_verdict_that_was_not_seen_changes_no_reward_and_no_priority) {
    static const char *const rewards[] = {"tcfail", "failcount", "timerank",
                                          "aphf+passed-failed_after+h1+since_failure"};
    for (size_t trial = 0; agent_name_at(trial / COUNT_OF(rewards)); trial++) {
        const size_t agent = trial / COUNT_OF(rewards);
        if (agent_type_at(agent) == &oracle_agent.type)
            continue;
        char more[100] = "knowledge=observed reward=";
        text_append(more, sizeof more, "%s", rewards[trial % COUNT_OF(rewards)]);
        retecs_history *history = random_history(trial, TESTS, CYCLES);
        retecs_history *flipped = random_history(trial, TESTS, CYCLES);
        retecs_run *run = run_with(history, agent, more);
        retecs_run *other = run_with(flipped, agent, more);
        for (size_t cycle = 1; cycle <= CYCLES; cycle++) {
            const retecs_record *const record = step_to(run, cycle);
            for (size_t row = 0; row < record->count; row++)
                flipped->failed[history->start[cycle - 1] + row] ^= !record->rank[row];
            assert_memory_equal(record->priority, step_to(other, cycle)->priority,
                                record->count * sizeof(double));
            assert_memory_equal(record->reward, other->record.reward,
                                record->count * sizeof(double));
        }
        assert_memory_not_equal(history->failed, flipped->failed, history->rows);
        finish(run, history);
        finish(other, flipped);
    }
}

TEST(only_the_oracle_sees_this_cycles_verdicts) {
    for (size_t trial = 0; agent_name_at(trial / 2); trial++) {
        bool differs = false;
        for (size_t cycle = 1; cycle <= CYCLES; cycle += 7) {
            retecs_history *history = random_history(trial, TESTS, CYCLES);
            retecs_history *flipped = random_history(trial, TESTS, CYCLES);
            for (size_t row = history->start[cycle - 1]; row < history->start[cycle]; row++)
                flipped->failed[row] ^= 1;
            const char *const knowledge = trial % 2 ? "knowledge=past" : "knowledge=observed";
            retecs_run *run = run_with(history, trial / 2, knowledge);
            retecs_run *other = run_with(flipped, trial / 2, knowledge);
            const retecs_record *const record = step_to(run, cycle);
            const retecs_record *const second = step_to(other, cycle);
            for (size_t row = 0; row < record->count; row++)
                differs |= record->priority[row] != second->priority[row];
            finish(run, history);
            finish(other, flipped);
        }
        assert_int_equal(differs, agent_type_at(trial / 2) == &oracle_agent.type);
    }
}

TEST(jumping_to_a_cycle_equals_stepping_to_it) {
    static const char *const cases[] = {"knowledge=observed reward=timerank",
                                        "preset=authors first-passes=20"};
    for (size_t trial = 0; agent_name_at(trial / 2); trial++) {
        retecs_history *history = random_history(trial, TESTS, 150);
        retecs_timeline *timeline = retecs_timeline_new(
            run_with(history, trial / 2, cases[trial % 2]), trial % 2 ? 1 << 20 : 9000, NULL);
        retecs_random random = random_stream(trial, 0, FOR_TIES);
        for (int jump = 0; jump < 12; jump++) {
            const size_t cycle = 1 + random_below(&random, 150);
            retecs_run *run = run_with(history, trial / 2, cases[trial % 2]);
            assert_same_record(retecs_timeline_seek(timeline, cycle, NULL), step_to(run, cycle));
            retecs_run_free(run);
        }
        assert_null(retecs_timeline_seek(timeline, 151, NULL));
        retecs_timeline_free(timeline);
        retecs_history_free(history);
    }
}

TEST(a_fork_with_nothing_changed_equals_its_parent) {
    for (size_t agent = 0; agent_name_at(agent); agent++) {
        retecs_history *history = random_history(agent, TESTS, CYCLES);
        retecs_run *parent = run_with(history, agent, "");
        retecs_run *fork = run_with(history, agent, "");
        assert_true(retecs_run_change(fork, 11, &parent->stages->settings, NULL));
        for (size_t cycle = 1; cycle <= CYCLES; cycle++)
            assert_same_record(step_to(parent, cycle), step_to(fork, cycle));
        retecs_run_free(fork);
        finish(parent, history);
    }
}

TEST(a_fork_keeps_what_was_learned_and_refuses_fixed_settings) {
    retecs_history *history = random_history(1, TESTS, CYCLES);
    retecs_run *parent = run_of(history, "");
    retecs_run *fork = run_of(history, "");
    const retecs_settings longer = settings_of("history=6");
    const retecs_settings other_reward = settings_of("reward=7");
    retecs_error error;
    assert_false(retecs_run_change(fork, 11, &longer, &error));
    assert_non_null(strstr(error.message, "history cannot change mid-run"));
    assert_true(retecs_run_change(fork, 11, &other_reward, NULL));
    assert_same_record(step_to(parent, 10), step_to(fork, 10));
    assert_near(step_to(parent, 11)->priority[0], step_to(fork, 11)->priority[0], 0);
    assert_close(fork->record.reward[0], 7);
    retecs_run_free(fork);
    finish(parent, history);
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
