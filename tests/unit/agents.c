#include "agents/agents.h"
#include "engine/explain/what_if.h"

#include "agents/tableau.h"
#include "support.h"

static double ask_alone(const retecs_run *run, size_t row) {
    const imagined_row alone = imagine_row(&run->scene, row);
    double priority;
    agent_ask(run->agent, &run->scene, &alone, 1, &priority);
    return priority;
}

TEST(a_first_reward_replaces_the_tableaus_starting_mean) {
    retecs_history *history = history_of("a1! b1 c1 d1! e1!");
    retecs_run *run = run_of(history, "agent=tableau budget=1 actions=8");
    const retecs_record *const record = step_to(run, 1);
    assert_int_equal(tableau_states(run->agent), 1);
    const tableau_state learned = tableau_state_at(run->agent, 0);
    for (size_t action = 0; action < 8; action++) {
        double sum = 0;
        double count = 0;
        for (size_t row = 0; row < record->count; row++) {
            count += record->priority[row] == (double)action;
            sum += record->priority[row] == (double)action ? record->reward[row] : 0;
        }
        assert_close(learned.counts[action], count);
        assert_close(learned.means[action], count > 0 ? sum / count : 5);
    }
    finish(run, history);
}

TEST(epsilon_moves_a_hundredth_of_the_way_to_half) {
    const retecs_settings settings = settings_of("agent=tableau epsilon=0.4");
    double epsilon = 0.4;
    for (size_t cycle = 1; cycle < 300; cycle++) {
        assert_close(tableau_epsilon(&(retecs_scene){.settings = &settings, .cycle = cycle}),
                     epsilon);
        epsilon += (0.2 - epsilon) / 100;
    }
}

TEST(ucb_adds_its_bonus_to_the_mean_and_puts_unplayed_tests_first) {
    retecs_history *history = history_of("a1! b1|a1|a1 b1 c1");
    retecs_run *run = run_of(history, "agent=ucb budget=1");
    const retecs_record *const record = step_to(run, 3);
    assert_close(record->priority[0], 0.5 + 0.3 * sqrt(2 * log(4) / 2));
    assert_close(record->priority[1], 0.3 * sqrt(2 * log(4)));
    assert_int_equal(record->rank[2], 1);
    finish(run, history);
}

TEST(frrmab_shares_credit_over_its_window) {
    for (int halved = 0; halved < 2; halved++) {
        retecs_history *history = history_of("c1! d1!|a1! b1! c1|a1! b1|a1 b1 c1 d1");
        retecs_run *run = run_of(history, halved ? "agent=frrmab budget=1 window=2 decay=0.5"
                                                 : "agent=frrmab budget=1 window=2");
        assert_int_equal(step_to(run, 1)->explored[0], RETECS_RANDOM_PICK);
        const retecs_record *const record = step_to(run, 4);
        assert_close(record->priority[0],
                     (halved ? 1 / 1.25 : 2 / 3.0) + 0.3 * sqrt(2 * log(6) / 2));
        assert_close(record->priority[2], 0.3 * sqrt(2 * log(6)));
        assert_close(record->priority[3], 0);
        finish(run, history);
    }
}

TEST(the_oracle_agent_scores_the_oracle_metric) {
    retecs_history *history = random_history(3, 20, 40);
    retecs_run *run = run_of(history, "agent=oracle");
    for (size_t cycle = 1; cycle <= 40; cycle++)
        assert_close(step_to(run, cycle)->metrics.napfd - step_to(run, cycle)->metrics.oracle, 0);
    finish(run, history);
}

TEST(the_parts_of_every_explanation_add_up_to_the_policy) {
    static const char *const cases[] = {"agent=network", "agent=network history=30 hidden=6x5",
                                        "agent=sorting", "agent=weighting",
                                        "agent=ranker",  "agent=ucb",
                                        "agent=frrmab",  "agent=oracle",
                                        "agent=tableau"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        retecs_history *history = random_history(i, 15, 20);
        retecs_run *run = run_of(history, cases[i]);
        step_to(run, 19);
        assert_non_null(retecs_run_plan(run, NULL, NULL, NULL));
        for (size_t row = 0; row < run->record.count; row++) {
            retecs_explanation parts = {0};
            const size_t other = row % 2 ? AVERAGE_ROW : (row + 3) % run->record.count;
            assert_true(
                explain_against(run->agent, &run->scene, run->record.policy, row, other, &parts));
            double mean = 0;
            for (size_t k = 0; k < run->record.count; k++)
                mean += run->record.policy[k] / (double)run->record.count;
            assert_near(parts.base, other == AVERAGE_ROW ? mean : run->record.policy[other], 1e-9);
            for (size_t k = 0; k < parts.count; k++)
                assert_string_not_equal(parts.parts[k].name, "unexplained");
            double sum = parts.base;
            for (size_t k = 0; k < parts.count; k++)
                sum += parts.parts[k].value;
            assert_near(sum, run->record.policy[row], 1e-9);
            assert_close(ask_alone(run, row), run->record.policy[row]);
        }
        finish(run, history);
    }
}

TEST(shapley_values_of_a_sum_are_its_terms) {
    retecs_history *history = history_of("a1! b9|a1 b9|a1 b9");
    retecs_run *run = run_of(history, "agent=weighting history=2");
    step_to(run, 3);
    retecs_explanation parts = {0};
    assert_true(explain_against(NULL, &run->scene, run->record.policy, 0, 1, &parts));
    static const double wanted[] = {2 / 4.0, 0, 0, 1 / 4.0};
    for (size_t k = 0; k < COUNT_OF(wanted); k++)
        assert_close(parts.parts[k].value, wanted[k]);
    assert_string_equal(parts.parts[3].name, "h2 failed");
    assert_true(explain_against(NULL, &run->scene, run->record.policy, 1, AVERAGE_ROW, &parts));
    assert_int_equal(parts.count, COUNT_OF(wanted));
    for (size_t k = 0; k < COUNT_OF(wanted); k++)
        assert_close(parts.parts[k].value, -wanted[k] / 2);
    assert_string_equal(parts.parts[3].name, "h2 passed");
    finish(run, history);
}

static size_t policy_calls;

/* It reads the state, and beyond it which test this is. */
static void outside_policy(const void *agent, const retecs_scene *scene, double *priority) {
    policy_calls++;
    for (size_t row = 0; row < scene->count; row++)
        priority[row] = (double)(scene->rows[row].past.results & 1) + 10.0 * scene->rows[row].test;
}

/* Its parts differ from row to row, and leave the last result out. */
static void outside_explain(const void *agent, const retecs_scene *scene, size_t row,
                            retecs_explanation *parts) {
    if (scene->rows[row].test)
        explanation_add(parts, "is b", 10);
}

TEST(an_outside_agent_is_explained_by_one_call_of_its_policy_or_by_its_own_parts) {
    for (int has_explain = 0; has_explain < 2; has_explain++) {
        const retecs_agent_type type = {.name = "outside",
                                        .policy = outside_policy,
                                        .explain = has_explain ? outside_explain : NULL};
        retecs_history *history = history_of("a1! b1|a1 b1");
        retecs_settings settings = settings_of("history=1 budget=1");
        retecs_settings_use_agent(&settings, &type);
        retecs_run *run = retecs_run_new(history, &settings, NULL);
        step_to(run, 2);
        retecs_explanation parts;
        policy_calls = 0;
        assert_true(explain_against(NULL, &run->scene, run->record.policy, 0, 1, &parts));
        assert_int_equal(policy_calls, !has_explain);
        assert_close(parts.base, 10);
        const retecs_named_value *const result = &parts.parts[has_explain ? 1 : 2];
        const retecs_named_value *const identity = &parts.parts[has_explain ? 0 : 3];
        assert_string_equal(result->name, has_explain ? "unexplained" : "h1 failed");
        assert_string_equal(identity->name, has_explain ? "is b" : "outside the state");
        assert_close(result->value, 1);
        assert_close(identity->value, -10);
        finish(run, history);
    }
}

TEST(the_ranker_leaves_no_test_out_for_long) {
    char sketch[2000] = "a1! b1 c1 d1 e1 f1 g1 h3";
    for (int cycle = 1; cycle < 60; cycle++)
        text_append(sketch, sizeof sketch, "|a1%s b1 c1 d1 e1 f1 g1 h3", cycle % 3 ? "" : "!");
    retecs_history *history = history_of(sketch);
    retecs_run *run = run_of(history, "agent=ranker knowledge=observed");
    for (size_t cycle = 1; cycle <= 60; cycle++) {
        for (size_t row = 0; row < 8; row++)
            assert_true((double)cycle - step_to(run, cycle)->rows[row].past.last_run <= 10);
    }
    finish(run, history);
}

TEST(huge_and_negative_rewards_keep_every_agent_finite) {
    static const char *const rewards[] = {"failed*1.7e308-passed*1.7e308", "0-1e9*passed",
                                          "1e-300*failed"};
    retecs_history *history = random_history(5, 12, 30);
    for (size_t i = 0; i < COUNT_OF(rewards); i++) {
        for (size_t agent = 0; agent_name_at(agent); agent++) {
            if (i == 0 && agent_type_at(agent) == &ucb_agent.type)
                continue; /* it must rank unplayed tests above the largest double */
            char changes[100] = "";
            text_append(changes, sizeof changes, "agent=%s reward=%s", agent_name_at(agent),
                        rewards[i]);
            retecs_run *run = run_of(history, changes);
            assert_true(isfinite(step_to(run, 30)->priority[0]));
            retecs_run_free(run);
        }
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
