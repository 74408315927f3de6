/* The built-in agents against their rules in docs/agents.md, and how priorities are explained. */
#include "agents/agents.h"

#include "agents/tableau.h"
#include "engine/explain/what_if.h"
#include "support.h"

/* Returns the priority that the agent gives to a row when it is asked about no other. */
static double ask_alone(const retecs_run *run, size_t row) {
    const imagined_row alone = imagine_row(&run->scene, row);
    double priority;
    agent_ask(run->agent, &run->scene, &alone, 1, &priority);
    return priority;
}

TEST(a_first_reward_replaces_the_tableaus_starting_mean) {
    enum { ACTIONS = 8, STARTING_MEAN = 5 };
    retecs_history *history = history_of("a1! b1 c1 d1! e1!");
    retecs_run *run = run_of(history, "agent=tableau budget=1 actions=8");
    const retecs_record *const record = step_to(run, 1);

    /* The tests are all new and equally long, so they share one state. */
    assert_int_equal(tableau_states(run->agent), 1);
    const tableau_state learned = tableau_state_at(run->agent, 0);
    for (size_t action = 0; action < ACTIONS; action++) {
        double sum = 0;
        double count = 0;
        for (size_t row = 0; row < record->count; row++) {
            /* A row's priority is the action that the tableau took for it. */
            if (record->priority[row] != (double)action)
                continue;
            count++;
            sum += record->reward[row];
        }
        const double mean = count > 0 ? sum / count : STARTING_MEAN;
        assert_close(learned.counts[action], count);
        assert_close(learned.means[action], mean);
    }
    free_run_and_history(run, history);
}

TEST(epsilon_moves_a_hundredth_of_the_way_to_half) {
    const retecs_settings settings = settings_of("agent=tableau epsilon=0.4");
    double epsilon = 0.4;
    const double half = epsilon / 2;
    for (size_t cycle = 1; cycle < 300; cycle++) {
        const retecs_scene scene = {.settings = &settings, .cycle = cycle};
        assert_close(tableau_epsilon(&scene), epsilon);
        epsilon += (half - epsilon) / 100;
    }
}

/* Both bandits add this to a test's priority. A play is a row that was scheduled. */
static double bandit_bonus(double plays_of_test, double all_plays) {
    const double default_confidence = 0.3;
    return default_confidence * sqrt(2 * log(1 + all_plays) / plays_of_test);
}

TEST(ucb_adds_its_bonus_to_the_mean_and_puts_unplayed_tests_first) {
    retecs_history *history = history_of("a1! b1|a1|a1 b1 c1");
    retecs_run *run = run_of(history, "agent=ucb budget=1");
    const retecs_record *const record = step_to(run, 3);

    /* Of the 3 plays so far, a had 2 and a mean reward of 0.5, b had 1, and c had none. */
    assert_close(record->priority[0], 0.5 + bandit_bonus(2, 3));
    assert_close(record->priority[1], bandit_bonus(1, 3));
    assert_int_equal(record->rank[2], 1);
    free_run_and_history(run, history);
}

/* In cycle 4, the window holds the 5 plays of cycles 2 and 3. There a earned 2 in 2 plays, b earned
 * 1, c earned nothing in 1 play, and d did not play. */
static void check_frrmab(const char *changes, double credit_of_a) {
    retecs_history *history = history_of("c1! d1!|a1! b1! c1|a1! b1|a1 b1 c1 d1");
    retecs_run *run = run_of(history, changes);
    assert_int_equal(step_to(run, 1)->explored[0], RETECS_RANDOM_PICK);

    const retecs_record *const record = step_to(run, 4);
    assert_close(record->priority[0], credit_of_a + bandit_bonus(2, 5));
    assert_close(record->priority[2], bandit_bonus(1, 5));
    assert_close(record->priority[3], 0);
    free_run_and_history(run, history);
}

TEST(frrmab_shares_credit_over_its_window) {
    check_frrmab("agent=frrmab budget=1 window=2", 2 / 3.0);
    /* The decay weighs each reward by its rank: a's 2 counts as 1, and b's 1 as 0.25. */
    check_frrmab("agent=frrmab budget=1 window=2 decay=0.5", 1 / 1.25);
}

TEST(the_oracle_agent_scores_the_oracle_metric) {
    enum { TESTS = 20, CYCLES = 40 };
    retecs_history *history = random_history(3, TESTS, CYCLES);
    retecs_run *run = run_of(history, "agent=oracle");
    for (size_t cycle = 1; cycle <= CYCLES; cycle++) {
        const retecs_metrics *const metrics = &step_to(run, cycle)->metrics;
        assert_close(metrics->napfd, metrics->oracle);
    }
    free_run_and_history(run, history);
}

/* Returns the policy's priority for a row, or for AVERAGE_ROW its mean over all rows. */
static double policy_of(const retecs_record *record, size_t row) {
    if (row != AVERAGE_ROW)
        return record->policy[row];
    double mean = 0;
    for (size_t i = 0; i < record->count; i++)
        mean += record->policy[i] / (double)record->count;
    return mean;
}

/* The explanation must lead from the priority of `other` to that of `row`, with no remainder. */
static void check_explanation(const retecs_run *run, size_t row, size_t other) {
    const retecs_record *const record = &run->record;
    retecs_explanation explanation = {0};
    assert_true(explain_against(run->agent, &run->scene, record->policy, row, other, &explanation));
    assert_near(explanation.base, policy_of(record, other), 1e-9);

    double sum = explanation.base;
    for (size_t i = 0; i < explanation.count; i++) {
        assert_string_not_equal(explanation.parts[i].name, "unexplained");
        sum += explanation.parts[i].value;
    }
    assert_near(sum, record->policy[row], 1e-9);
}

TEST(the_parts_of_every_explanation_add_up_to_the_policy) {
    enum { TESTS = 15, CYCLES = 20 };
    static const char *const cases[] = {"agent=network", "agent=network history=30 hidden=6x5",
                                        "agent=sorting", "agent=weighting",
                                        "agent=ranker",  "agent=ucb",
                                        "agent=frrmab",  "agent=oracle",
                                        "agent=tableau"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        retecs_history *history = random_history(i, TESTS, CYCLES);
        retecs_run *run = run_of(history, cases[i]);
        /* The last cycle is only planned, since learning from it would change the policy. */
        step_to(run, CYCLES - 1);
        assert_non_null(retecs_run_plan(run, NULL, NULL, NULL));

        for (size_t row = 0; row < run->record.count; row++) {
            /* Odd rows are compared with the average, and even rows with some other row. */
            const size_t other = row % 2 == 1 ? AVERAGE_ROW : (row + 3) % run->record.count;
            check_explanation(run, row, other);
            assert_close(ask_alone(run, row), run->record.policy[row]);
        }
        free_run_and_history(run, history);
    }
}

TEST(shapley_values_of_a_sum_are_its_terms) {
    /* Weighting takes the mean of four features: duration, recency, h1 and h2. In cycle 3, a leads
     * b by 2 in duration, where 2 means short, and by 1 in h2, since it failed in cycle 1. */
    static const double lead_of_a[] = {2 / 4.0, 0, 0, 1 / 4.0};
    enum { ROW_A, ROW_B, PART_H2 = 3 };
    retecs_history *history = history_of("a1! b9|a1 b9|a1 b9");
    retecs_run *run = run_of(history, "agent=weighting history=2");
    const double *const policy = step_to(run, 3)->policy;

    retecs_explanation explanation = {0};
    assert_true(explain_against(NULL, &run->scene, policy, ROW_A, ROW_B, &explanation));
    for (size_t i = 0; i < COUNT_OF(lead_of_a); i++)
        assert_close(explanation.parts[i].value, lead_of_a[i]);
    assert_string_equal(explanation.parts[PART_H2].name, "h2 failed");

    /* The average lies halfway between the two, so b trails it by half as much. */
    assert_true(explain_against(NULL, &run->scene, policy, ROW_B, AVERAGE_ROW, &explanation));
    assert_int_equal(explanation.count, COUNT_OF(lead_of_a));
    for (size_t i = 0; i < COUNT_OF(lead_of_a); i++)
        assert_close(explanation.parts[i].value, -lead_of_a[i] / 2);
    assert_string_equal(explanation.parts[PART_H2].name, "h2 passed");
    free_run_and_history(run, history);
}

static size_t policy_calls;

/* Gives 1 for having just failed, which is part of the state. It adds 10 for being test b, which is
 * not. */
static void outside_policy(const void *agent, const retecs_scene *scene, double *priority) {
    policy_calls++;
    for (size_t row = 0; row < scene->count; row++) {
        const double last_result = (double)(scene->rows[row].past.results & 1);
        priority[row] = last_result + 10.0 * scene->rows[row].test;
    }
}

/* This explanation is awkward on purpose: only b has a part, and the last result has none. */
static void outside_explain(const void *agent, const retecs_scene *scene, size_t row,
                            retecs_explanation *explanation) {
    const bool is_b = scene->rows[row].test != 0;
    if (is_b)
        explanation_add(explanation, "is b", 10);
}

/* Explains a's priority of 1 against b's of 10. Afterwards, policy_calls is what that took. */
static retecs_explanation explain_a_against_b(const retecs_agent_type *type) {
    retecs_history *history = history_of("a1! b1|a1 b1");
    retecs_settings settings = settings_of("history=1 budget=1");
    retecs_settings_use_agent(&settings, type);
    retecs_run *run = retecs_run_new(history, &settings, NULL);
    step_to(run, 2);

    retecs_explanation explanation;
    policy_calls = 0;
    assert_true(explain_against(NULL, &run->scene, run->record.policy, 0, 1, &explanation));
    assert_close(explanation.base, 10);
    free_run_and_history(run, history);
    return explanation;
}

static void assert_part(const retecs_named_value *part, const char *name, double value) {
    assert_string_equal(part->name, name);
    assert_close(part->value, value);
}

TEST(an_outside_agent_is_explained_by_one_call_of_its_policy_or_by_its_own_parts) {
    retecs_agent_type type = {.name = "outside", .policy = outside_policy};
    const retecs_explanation by_policy = explain_a_against_b(&type);
    assert_int_equal(policy_calls, 1);
    /* Parts 0 and 1 are the duration and the recency. */
    assert_part(&by_policy.parts[2], "h1 failed", 1);
    assert_part(&by_policy.parts[3], "outside the state", -10);

    type.explain = outside_explain;
    const retecs_explanation by_own_parts = explain_a_against_b(&type);
    assert_int_equal(policy_calls, 0);
    assert_part(&by_own_parts.parts[0], "is b", -10);
    assert_part(&by_own_parts.parts[1], "unexplained", 1);
}

TEST(the_ranker_leaves_no_test_out_for_long) {
    enum { CYCLES = 60, TESTS = 8, LONGEST_WAIT = 10 };
    /* Only a ever fails, in every third cycle, so nothing but curiosity speaks for the others. */
    char sketch[2000] = "a1! b1 c1 d1 e1 f1 g1 h3";
    for (int cycle = 1; cycle < CYCLES; cycle++) {
        const char *const verdict_of_a = cycle % 3 == 0 ? "!" : "";
        text_append(sketch, sizeof sketch, "|a1%s b1 c1 d1 e1 f1 g1 h3", verdict_of_a);
    }

    retecs_history *history = history_of(sketch);
    retecs_run *run = run_of(history, "agent=ranker knowledge=observed");
    for (size_t cycle = 1; cycle <= CYCLES; cycle++) {
        const retecs_record *const record = step_to(run, cycle);
        for (size_t row = 0; row < TESTS; row++) {
            const double waited = (double)cycle - record->rows[row].past.last_run;
            assert_true(waited <= LONGEST_WAIT);
        }
    }
    free_run_and_history(run, history);
}

static void assert_stays_finite(const retecs_history *history, size_t agent,
                                const char *reward_text) {
    char changes[100] = "";
    text_append(changes, sizeof changes, "agent=%s reward=%s", agent_name_at(agent), reward_text);
    retecs_run *run = run_of(history, changes);
    const retecs_record *const last = step_to(run, history->cycles);
    assert_true(isfinite(last->priority[0]));
    retecs_run_free(run);
}

TEST(huge_and_negative_rewards_keep_every_agent_finite) {
    enum { TESTS = 12, CYCLES = 30 };
    retecs_history *history = random_history(5, TESTS, CYCLES);
    for (size_t agent = 0; agent_name_at(agent); agent++) {
        /* 1.7e308 is nearly the largest double, and UCB would have to rank unplayed tests higher.
         */
        if (agent_type_at(agent) != &ucb_agent.type)
            assert_stays_finite(history, agent, "failed*1.7e308-passed*1.7e308");
        assert_stays_finite(history, agent, "0-1e9*passed");
        assert_stays_finite(history, agent, "1e-300*failed");
    }
    retecs_history_free(history);
}

const struct CMUnitTest agent_tests[] = {
    cmocka_unit_test(a_first_reward_replaces_the_tableaus_starting_mean),
    cmocka_unit_test(epsilon_moves_a_hundredth_of_the_way_to_half),
    cmocka_unit_test(ucb_adds_its_bonus_to_the_mean_and_puts_unplayed_tests_first),
    cmocka_unit_test(frrmab_shares_credit_over_its_window),
    cmocka_unit_test(the_oracle_agent_scores_the_oracle_metric),
    cmocka_unit_test(the_parts_of_every_explanation_add_up_to_the_policy),
    cmocka_unit_test(an_outside_agent_is_explained_by_one_call_of_its_policy_or_by_its_own_parts),
    cmocka_unit_test(shapley_values_of_a_sum_are_its_terms),
    cmocka_unit_test(the_ranker_leaves_no_test_out_for_long),
    cmocka_unit_test(huge_and_negative_rewards_keep_every_agent_finite),
    {0},
};
