/* Cycles worked out by hand. */
#include "engine/shared_states.h"
#include "engine/shortcut.h"
#include "support.h"

/* In cycle 2, Sorting orders by the first cycle's verdicts, later rows first: b a, then e d c. The
 * budget is 10. */
#define TWO_CYCLES "a4! b3! c2 d6 e5|a4 b3! c2! d6 e5!"
#define SORTING "agent=sorting ties=later history=1"

static void assert_ranks(const retecs_record *record, const char *wanted) {
    for (size_t row = 0; row < record->count; row++)
        assert_int_equal(record->rank[row], wanted[row] - '0');
}

TEST(fill_back_fills_below_the_cut_off) {
    retecs_history *history = history_of(TWO_CYCLES);
    retecs_run *run = run_of(history, SORTING);
    const retecs_record *const record = step_to(run, 2);
    const retecs_metrics *const metrics = &record->metrics;
    assert_ranks(record, "21300");
    assert_int_equal(record->position[2], 5);
    assert_int_equal(metrics->cutoff, 2);
    assert_close(metrics->used, 9);
    assert_close(metrics->napfd, 2.0 / 3 - (1 + 3) / 15.0 + 2.0 / 3 / 10);
    assert_close(metrics->recall, 2.0 / 3);
    assert_close(metrics->apfdc, ((20 - 0 - 1.5) + (20 - 7 - 1)) / (3 * 20.0));
    assert_close(metrics->first_time, 3);
    assert_close(metrics->oracle, 1 - 6 / 15.0 + 1 / 10.0);
    finish(run, history);
}

TEST(cut_stops_at_the_cut_off) {
    retecs_history *history = history_of(TWO_CYCLES);
    retecs_run *run = run_of(history, SORTING " scheduler=cut");
    assert_ranks(step_to(run, 2), "21000");
    assert_close(run->record.metrics.napfd, 1.0 / 3 - 1 / 15.0 + 1.0 / 30);
    finish(run, history);
}

TEST(the_printed_formula_divides_by_what_ran) {
    retecs_history *history = history_of(TWO_CYCLES);
    retecs_run *run = run_of(history, SORTING " napfd=printed");
    assert_close(step_to(run, 2)->metrics.napfd, 2.0 / 3 - 4 / 6.0 + 2.0 / 3 / 6);
    finish(run, history);
}

TEST(ranks_follow_start_times_on_several_workers) {
    retecs_history *history = history_of(TWO_CYCLES);
    retecs_run *run = run_of(history, SORTING " workers=2 time-limit=8");
    const retecs_record *const record = step_to(run, 2);
    assert_ranks(record, "21403");
    assert_close(record->start[4], 3);
    assert_close(record->start[2], 4);
    assert_int_equal(record->worker[4], 0);
    assert_int_equal(record->worker[2], 1);
    finish(run, history);
}

TEST(rewards_and_variables_have_their_defined_values) {
    static const struct {
        const char *reward;
        double of_row[5];
    } cases[] = {
        {"tcfail", {0, 1, 1, 0, 0}},
        {"failcount", {2, 2, 2, 2, 2}},
        {"timerank", {1, 2, 2, 0, 0}},
        {"aphf", {0, 1 - 3 / 4.0 + 1 / 4.0, 1 - 1 / 2.0 + 1 / 4.0, 0, 0}},
        {"failrate", {0, 1, 0.5, 0, 0}},
        {"quickfail", {0, 1 / 2.5, 1 / 2.0, 0, 0}},
        {"passed", {1, 0, 0, 0, 0}},
        {"elapsed", {3, 0, 7, 0, 0}},
        {"position*10+rank", {22, 11, 53, 40, 30}},
        {"failed_before*10+failed_after", {11, 1, 10, 0, 0}},
        {"h1*100+past_failures*10+since_failure", {110, 110, 1, 1, 1}},
        {"budget*100+tests*10+cycle+runs", {1053, 1053, 1053, 1053, 1053}},
        {"priority*5-duration", {-1, 0, -2, -6, -5}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        retecs_history *history = history_of(TWO_CYCLES);
        char changes[200] = SORTING " reward=";
        text_append(changes, sizeof changes, "%s", cases[i].reward);
        retecs_run *run = run_of(history, changes);
        for (size_t row = 0; row < 5; row++)
            assert_close(step_to(run, 2)->reward[row], cases[i].of_row[row]);
        finish(run, history);
    }
}

TEST(states_are_continuous_for_the_network_and_grouped_for_the_tableau) {
    static const double durations[][3] = {{0.125, 0.625, 1.25}, {2, 1, 0}};
    static const double recencies[][3] = {{0, 0.5, 1}, {0, 1, 2}};
    for (size_t discrete = 0; discrete < 2; discrete++) {
        retecs_history *history = history_of("a1! b1|a1! a1|a1 b5 c10");
        retecs_run *run = run_of(history, discrete ? "agent=tableau" : "agent=network");
        const retecs_observation *const rows = step_to(run, 3)->rows;
        for (size_t row = 0; row < 3; row++) {
            assert_close(rows[row].s_duration, durations[discrete][row]);
            assert_close(rows[row].s_recency, recencies[discrete][row]);
        }
        assert_int_equal(state_results(&rows[0], 4),
                         0xE); /* the later row of a cycle is the newer; the fourth is unknown */
        assert_int_equal(state_results(&rows[2], 4), 0xF);
        finish(run, history);
    }
}

TEST(observed_knowledge_holds_only_what_ran) {
    retecs_history *history = history_of("a1 b9|a1 b9");
    retecs_run *past = run_of(history, "knowledge=past");
    retecs_run *observed = run_of(history, "knowledge=observed");
    assert_int_equal(step_to(past, 2)->rows[1].past.runs, 1);
    assert_int_equal(step_to(observed, 2)->rows[1].past.runs, 0);
    assert_close(observed->record.rows[1].s_recency, 1);
    retecs_run_free(past);
    finish(observed, history);
}

TEST(the_two_means_differ_in_cycles_without_failure) {
    retecs_history *history = history_of("a1!|a0 b0|a0! b0!");
    retecs_run *run = run_of(history, "");
    step_to(run, 3);
    retecs_summary summary;
    retecs_summarize(retecs_run_metrics(run), 3, &summary);
    assert_close(summary.napfd_all, (0 + 1 + 0.5) / 3);
    assert_close(summary.napfd_failing, (0 + 0.5) / 2);
    finish(run, history);
}

static double endless(const retecs_reward_input *input, void *context) {
    return input->cycle == *(double *)context ? INFINITY : input->failed;
}

TEST(a_callback_that_is_not_finite_stops_the_run) {
    retecs_history *history = history_of(TWO_CYCLES);
    retecs_settings settings = settings_of("");
    double cycle = 2;
    retecs_settings_use_reward(&settings, "endless", endless, &cycle);
    retecs_run *run = retecs_run_new(history, &settings, NULL);
    retecs_error error;
    assert_non_null(retecs_run_step(run, &error));
    assert_null(retecs_run_step(run, &error));
    assert_non_null(strstr(error.message, "cycle 2, test a: the reward is not finite"));
    finish(run, history);
}

/* The growing history holds no verdict, and learns of each test only when that first appears. */
static void assert_growing_equals_whole(const char *changes) {
    retecs_history *const whole = random_history(7, 30, 25);
    retecs_history *const growing = retecs_history_new(NULL);
    retecs_run *const stepped = run_of(whole, changes);
    retecs_run *const live = run_of(growing, changes);
    for (size_t cycle = 0; cycle < whole->cycles; cycle++) {
        for (size_t row = whole->start[cycle]; row < whole->start[cycle + 1]; row++) {
            assert_true(retecs_history_add(growing,
                                           retecs_history_test_name(whole, whole->test[row]),
                                           whole->duration[row], false, NULL));
        }
        assert_true(retecs_history_end_cycle(growing, "c", NULL));
        assert_non_null(retecs_run_plan(live, NULL, NULL, NULL));
        const retecs_results results = {.failed = whole->failed + whole->start[cycle]};
        assert_same_record(retecs_run_learn(live, &results, NULL), retecs_run_step(stepped, NULL));
    }
    assert_memory_equal(retecs_run_metrics(live), retecs_run_metrics(stepped),
                        whole->cycles * sizeof(retecs_metrics));
    finish(stepped, whole);
    finish(live, growing);
}

TEST(a_history_that_grows_gives_the_run_of_the_whole) {
    static const char *const changes[] = {"", "agent=tableau",
                                          "agent=ranker knowledge=observed max-wait=5", "agent=ucb",
                                          "agent=frrmab durations=estimated"};
    for (size_t i = 0; i < COUNT_OF(changes); i++)
        assert_growing_equals_whole(changes[i]);
}

TEST(the_caller_may_give_priorities_and_say_what_ran) {
    retecs_history *history = history_of("a1 b1! c1 d1|a1 b1 c1 d1");
    retecs_run *run = run_of(history, "agent=tableau knowledge=observed");
    assert_null(retecs_run_learn(run, NULL, NULL));
    assert_int_equal(retecs_run_observe(run, NULL)->count, 4);
    assert_null(retecs_run_plan(run, (const double[]){1, NAN, 3, 4}, NULL, NULL));
    const retecs_record *record =
        retecs_run_plan(run, (const double[]){-1e9, 1e9, 3, 4}, (uint8_t[]){1, 0, 0, 0}, NULL);
    assert_memory_equal(record->rank, ((uint32_t[]){1, 2, 0, 0}), 4 * sizeof(uint32_t));
    record = retecs_run_learn(
        run, &(retecs_results){(uint8_t[]){0, 0, 1, 0}, (uint32_t[]){0, 2, 1, 0}, NULL}, NULL);
    assert_close(record->metrics.napfd, 0.875);
    record = retecs_run_observe(run, NULL);
    assert_int_equal(record->rows[0].past.runs, 0);
    assert_int_equal(record->rows[2].past.failures, 1);
    finish(run, history);
}

static const char SHARED_HISTORY[] = "a1 b2! c3|a1 b2 c3 d1|a1 b2 c3|a1! b2 d4|a2 c1|a1 b2! c3! d1";

/* Of the latest cycle. A new metric that the shortcut would falsify is found out here. */
static void assert_same_scores(const retecs_run *whole, const retecs_run *quick) {
    for (size_t i = 0; i < metric_count; i++) {
        const metric *const which = &metric_table[i];
        const double wanted = metric_value(which, &whole->scores[whole->done - 1]);
        const double value = metric_value(which, &quick->scores[quick->done - 1]);
        const bool is_skipped = quick->options.skip_costly_metrics && metric_is_costly(which);
        if (is_skipped || isnan(wanted))
            assert_true(isnan(value));
        else
            assert_true(value == wanted);
    }
}

/* Runs it with and without the states, and says whether it found its own among them. */
static bool check_sharing(const shared_states *states, const retecs_history *history,
                          const char *settings, bool only_scores) {
    retecs_run *const whole = run_of(history, settings);
    const run_options options = {.skip_costly_metrics = only_scores, .shared_states = states};
    retecs_run *const quick = run_twin(whole, options, NULL);
    for (size_t cycle = 1; cycle <= history->cycles; cycle++) {
        step_to(whole, cycle);
        assert_true(run_step_for_scores(quick, NULL));
        assert_same_scores(whole, quick);
    }
    assert_memory_equal(whole->record.priority, quick->record.priority,
                        whole->record.count * sizeof(double));
    const bool shared = quick->borrowed != NULL;
    retecs_run_free(whole);
    retecs_run_free(quick);
    return shared;
}

TEST(keeping_only_scores_and_sharing_states_change_no_score) {
    enum { AS_THE_FIRST = 4, FIXED = 8 };
    static const char *const changes[] = {"",
                                          "reward=timerank history=7",
                                          "reward=passed",
                                          "agent=ranker",
                                          "agent=tableau",
                                          "budget=0.2",
                                          "time-limit=3",
                                          "without=recency",
                                          "knowledge=observed",
                                          "durations=estimated",
                                          "max-wait=2"};
    retecs_history *history = history_of(SHARED_HISTORY);
    shared_states *states = NULL;
    shared_states_add(&states, run_of(history, ""), SIZE_MAX);
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        assert_int_equal(check_sharing(states, history, changes[i], true), i < AS_THE_FIRST);
        shared_states_add(&states, run_of(history, changes[i]), SIZE_MAX);
        assert_int_equal(check_sharing(states, history, changes[i], false), i < FIXED);
    }
    shared_states_free(states);
    retecs_history_free(history);
}

TEST(rows_with_one_state_get_the_priority_that_each_would_get_alone) {
    static const char *const changes[] = {
        "history=7",     "history=1", "without=history",   "feature=streak=since_failure",
        "scheduler=cut", "workers=3", "scheduler=knapsack"};
    retecs_history *history = random_history(1, 2000, 8);
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        shared_states *states = NULL;
        shared_states_add(&states, run_of(history, changes[i]), SIZE_MAX);
        shared_states_find_distinct(states);
        const distinct_states *const last = &states->distinct[7];
        assert_in_range(last->count, 300, history->rows - history->start[7] - 1);
        assert_true(check_sharing(states, history, changes[i], false));
        shared_states_free(states);
    }
    retecs_history_free(history);
}

TEST(a_question_about_other_rows_is_not_answered_from_the_shared_states) {
    retecs_history *history = history_of("a1! b2 c3|a1! b2 c3");
    shared_states *states = NULL;
    shared_states_add(&states, run_of(history, ""), SIZE_MAX);
    shared_states_find_distinct(states);
    const retecs_settings settings = settings_of("");
    retecs_run *const run =
        run_new(history, &settings, (run_options){.shared_states = states}, NULL);
    const retecs_observation *const rows = step_to(run, 2)->rows;
    const retecs_observation reversed[] = {rows[2], rows[1], rows[0]};
    retecs_scene imagined = run->scene;
    imagined.rows = reversed;
    double real[3];
    double asked[3];
    imagined.settings->agent->policy(run->agent, &run->scene, real);
    imagined.settings->agent->policy(run->agent, &imagined, asked);
    assert_true(real[0] != real[2] && asked[0] == real[2] && asked[2] == real[0]);
    shared_states_free(states);
    finish(run, history);
}

TEST(shared_states_keep_to_their_history_and_their_limit) {
    retecs_history *history = history_of(SHARED_HISTORY);
    retecs_history *other = history_of(SHARED_HISTORY);
    shared_states *states = NULL;
    shared_states_add(&states, run_of(history, ""), 2 * history->rows - 1);
    shared_states_add(&states, run_of(other, ""), 2 * history->rows - 1);
    assert_true(check_sharing(states, history, "", false));
    assert_false(check_sharing(states, other, "", false));
    shared_states_free(states);
    retecs_history_free(history);
    retecs_history_free(other);
}

TEST(a_long_sort_is_ordered_and_stable) {
    enum { COUNT = 5000 };
    static double values[COUNT];
    retecs_random random = random_stream(1, 0, FOR_TIES);
    for (size_t i = 0; i < COUNT; i++)
        values[i] = random_below(&random, 40) - 20.0 + random_below(&random, 9) * 1e-13;
    uint32_t *const order = sorted_indices(values, COUNT, DESCENDING);
    for (size_t i = 1; i < COUNT; i++) {
        assert_true(values[order[i - 1]] > values[order[i]] ||
                    (values[order[i - 1]] == values[order[i]] && order[i - 1] < order[i]));
    }
    free(order);
}

const struct CMUnitTest step_tests[] = {
    cmocka_unit_test(rows_with_one_state_get_the_priority_that_each_would_get_alone),
    cmocka_unit_test(a_question_about_other_rows_is_not_answered_from_the_shared_states),
    cmocka_unit_test(shared_states_keep_to_their_history_and_their_limit),
    cmocka_unit_test(a_long_sort_is_ordered_and_stable),
    cmocka_unit_test(a_history_that_grows_gives_the_run_of_the_whole),
    cmocka_unit_test(the_caller_may_give_priorities_and_say_what_ran),
    cmocka_unit_test(keeping_only_scores_and_sharing_states_change_no_score),
    cmocka_unit_test(fill_back_fills_below_the_cut_off),
    cmocka_unit_test(cut_stops_at_the_cut_off),
    cmocka_unit_test(the_printed_formula_divides_by_what_ran),
    cmocka_unit_test(ranks_follow_start_times_on_several_workers),
    cmocka_unit_test(rewards_and_variables_have_their_defined_values),
    cmocka_unit_test(states_are_continuous_for_the_network_and_grouped_for_the_tableau),
    cmocka_unit_test(observed_knowledge_holds_only_what_ran),
    cmocka_unit_test(the_two_means_differ_in_cycles_without_failure),
    cmocka_unit_test(a_callback_that_is_not_finite_stops_the_run),
    {0},
};
