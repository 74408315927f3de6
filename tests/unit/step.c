/* Small cycles whose results can be worked out on paper, by the rules of docs/method.md. */
#include "support.h"

/* In cycle 2, Sorting orders by the first cycle's verdicts, later rows first: b a, then e d c. The
 * durations add up to 20, so the budget is 10. Three of the five tests fail: b, c and e. */
#define TWO_CYCLES "a4! b3! c2 d6 e5|a4 b3! c2! d6 e5!"
#define SORTING "agent=sorting ties=later history=1"

enum { ROW_A, ROW_B, ROW_C, ROW_D, ROW_E, ROWS };

/* `wanted` has a digit for each row: its rank, or 0 if it was left out. */
static void assert_ranks(const retecs_record *record, const char *wanted) {
    for (size_t row = 0; row < record->count; row++)
        assert_int_equal(record->rank[row], wanted[row] - '0');
}

/* Computes the NAPFD of that second cycle, from the failures found and the sum of their ranks. */
static double napfd_of(double found, double sum_of_ranks) {
    const double failures = 3;
    const double recall = found / failures;
    return recall - sum_of_ranks / (failures * ROWS) + recall / (2 * ROWS);
}

TEST(fill_back_fills_below_the_cut_off) {
    retecs_history *history = history_of(TWO_CYCLES);
    retecs_run *run = run_of(history, SORTING);
    const retecs_record *const record = step_to(run, 2);
    const retecs_metrics *const metrics = &record->metrics;

    /* b and a take 7. Neither e nor d fits after them, but c does, though it is last in order. */
    assert_ranks(record, "21300");
    assert_int_equal(record->position[ROW_C], 5);
    assert_int_equal(metrics->cutoff, 2);
    assert_close(metrics->used, 9);

    /* That finds b at rank 1, which runs from 0 to 3, and c at rank 3, which runs from 7 to 9. */
    assert_close(metrics->napfd, napfd_of(2, 1 + 3));
    assert_close(metrics->recall, 2.0 / 3);
    const double time_after_middle_of_b = 20 - 1.5;
    const double time_after_middle_of_c = 20 - 8;
    assert_close(metrics->apfdc, (time_after_middle_of_b + time_after_middle_of_c) / (3 * 20.0));
    assert_close(metrics->first_time, 3);

    /* The oracle fits all three failures into the budget. */
    assert_close(metrics->oracle, napfd_of(3, 1 + 2 + 3));
    free_run_and_history(run, history);
}

TEST(cut_stops_at_the_cut_off) {
    retecs_history *history = history_of(TWO_CYCLES);
    retecs_run *run = run_of(history, SORTING " scheduler=cut");
    assert_ranks(step_to(run, 2), "21000");
    assert_close(run->record.metrics.napfd, napfd_of(1, 1));
    free_run_and_history(run, history);
}

TEST(the_printed_formula_divides_by_what_ran) {
    retecs_history *history = history_of(TWO_CYCLES);
    retecs_run *run = run_of(history, SORTING " napfd=printed");
    const double found = 2;
    const double scheduled = 3;
    const double sum_of_ranks = 1 + 3;
    const double recall = found / 3;
    const double printed = recall - sum_of_ranks / (found * scheduled) + recall / (2 * scheduled);
    assert_close(step_to(run, 2)->metrics.napfd, printed);
    free_run_and_history(run, history);
}

TEST(ranks_follow_start_times_on_several_workers) {
    retecs_history *history = history_of(TWO_CYCLES);
    retecs_run *run = run_of(history, SORTING " workers=2 time-limit=8");
    const retecs_record *const record = step_to(run, 2);

    /* Worker 0 runs b and then e. Worker 1 runs a, has no room for d, and runs c. */
    assert_ranks(record, "21403");
    assert_close(record->start[ROW_E], 3);
    assert_close(record->start[ROW_C], 4);
    assert_int_equal(record->worker[ROW_E], 0);
    assert_int_equal(record->worker[ROW_C], 1);
    free_run_and_history(run, history);
}

/* docs/rewards.md defines these. In cycle 2, b, a and c run in that order, and b and c fail. Some
 * formulas check several variables at once, by giving each its own decimal digits. */
TEST(rewards_and_variables_have_their_defined_values) {
    static const struct {
        const char *reward;
        double of_row[ROWS];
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
        const retecs_record *const record = step_to(run, 2);
        for (size_t row = 0; row < ROWS; row++)
            assert_close(record->reward[row], cases[i].of_row[row]);
        free_run_and_history(run, history);
    }
}

/* In cycle 3, the durations are 1, 5 and 10, so the budget is 8. Test a last ran in cycle 2, b in
 * cycle 1, and c never. */
static void check_states(const char *changes, const double *durations, const double *recencies) {
    retecs_history *history = history_of("a1! b1|a1! a1|a1 b5 c10");
    retecs_run *run = run_of(history, changes);
    const retecs_observation *const rows = step_to(run, 3)->rows;
    for (size_t row = ROW_A; row <= ROW_C; row++) {
        assert_close(rows[row].s_duration, durations[row]);
        assert_close(rows[row].s_recency, recencies[row]);
    }

    /* The lowest bit is the newest result, and within a cycle the later row is the newer. So a has
     * a pass and then two failures. Unknown results, as a's fourth and all of c's, count as failed.
     */
    assert_int_equal(state_results(&rows[ROW_A], 4), 0xE);
    assert_int_equal(state_results(&rows[ROW_C], 4), 0xF);
    free_run_and_history(run, history);
}

TEST(states_are_continuous_for_the_network_and_grouped_for_the_tableau) {
    static const double shares_of_budget[] = {1 / 8.0, 5 / 8.0, 10 / 8.0};
    static const double recencies[] = {0, 0.5, 1};
    check_states("agent=network", shares_of_budget, recencies);

    /* Group 2 holds the shortest tests, and those that ran longest ago. */
    static const double duration_groups[] = {2, 1, 0};
    static const double recency_groups[] = {0, 1, 2};
    check_states("agent=tableau", duration_groups, recency_groups);
}

TEST(observed_knowledge_holds_only_what_ran) {
    retecs_history *history = history_of("a1 b9|a1 b9");
    retecs_run *past = run_of(history, "knowledge=past");
    retecs_run *observed = run_of(history, "knowledge=observed");

    /* The budget is 5, so b never runs. */
    assert_int_equal(step_to(past, 2)->rows[ROW_B].past.runs, 1);
    assert_int_equal(step_to(observed, 2)->rows[ROW_B].past.runs, 0);
    assert_close(observed->record.rows[ROW_B].s_recency, 1);
    retecs_run_free(past);
    free_run_and_history(observed, history);
}

TEST(the_two_means_differ_in_cycles_without_failure) {
    retecs_history *history = history_of("a1!|a0 b0|a0! b0!");
    retecs_run *run = run_of(history, "");
    step_to(run, 3);
    retecs_summary summary;
    retecs_summarize(retecs_run_metrics(run), 3, &summary);

    /* Cycle 1 scores 0, since its failure does not fit the budget. Cycle 2 has no failure, which
     * scores 1. In cycle 3 both tests fail and run, which scores a half. */
    assert_close(summary.napfd_all, (0 + 1 + 0.5) / 3);
    assert_close(summary.napfd_failing, (0 + 0.5) / 2);
    free_run_and_history(run, history);
}

/* This reward is infinite in the cycle that `context` points to. */
static double endless(const retecs_reward_input *input, void *context) {
    const double *const infinite_cycle = context;
    return input->cycle == *infinite_cycle ? INFINITY : input->failed;
}

TEST(a_callback_that_is_not_finite_stops_the_run) {
    retecs_history *history = history_of(TWO_CYCLES);
    retecs_settings settings = settings_of("");
    double infinite_cycle = 2;
    retecs_settings_use_reward(&settings, "endless", endless, &infinite_cycle);
    retecs_run *run = retecs_run_new(history, &settings, NULL);

    retecs_error error;
    assert_non_null(retecs_run_step(run, &error));
    assert_null(retecs_run_step(run, &error));
    assert_non_null(strstr(error.message, "cycle 2, test a: the reward is not finite"));
    free_run_and_history(run, history);
}

/* Copies the cycle at this index without its verdicts. */
static void copy_cycle(retecs_history *growing, const retecs_history *whole, size_t index) {
    for (size_t row = whole->start[index]; row < whole->start[index + 1]; row++) {
        const char *const name = retecs_history_test_name(whole, whole->test[row]);
        assert_true(retecs_history_add(growing, name, whole->duration[row], false, NULL));
    }
    assert_true(retecs_history_end_cycle(growing, "c", NULL));
}

/* The growing history holds no verdict, and learns of each test only when that first appears. */
static void assert_growing_equals_whole(const char *changes) {
    enum { TESTS = 30, CYCLES = 25 };
    retecs_history *const whole = random_history(7, TESTS, CYCLES);
    retecs_history *const growing = retecs_history_new(NULL);
    retecs_run *const stepped = run_of(whole, changes);
    retecs_run *const live = run_of(growing, changes);

    for (size_t index = 0; index < whole->cycles; index++) {
        copy_cycle(growing, whole, index);
        assert_non_null(retecs_run_plan(live, NULL, NULL, NULL));
        const retecs_results results = {.failed = whole->failed + whole->start[index]};
        assert_same_record(retecs_run_learn(live, &results, NULL), retecs_run_step(stepped, NULL));
    }
    assert_memory_equal(retecs_run_metrics(live), retecs_run_metrics(stepped),
                        whole->cycles * sizeof(retecs_metrics));
    free_run_and_history(stepped, whole);
    free_run_and_history(live, growing);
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

    /* Learning needs a plan, and a plan needs finite priorities. */
    assert_null(retecs_run_learn(run, NULL, NULL));
    assert_int_equal(retecs_run_observe(run, NULL)->count, 4);
    static const double not_finite[] = {1, NAN, 3, 4};
    assert_null(retecs_run_plan(run, not_finite, NULL, NULL));

    /* Two tests fit. Test a is forced to lead despite its priority, and b has the highest. */
    static const double priorities[] = {-1e9, 1e9, 3, 4};
    static const uint8_t forced[] = {1, 0, 0, 0};
    static const uint32_t planned_ranks[] = {1, 2, 0, 0};
    const retecs_record *record = retecs_run_plan(run, priorities, forced, NULL);
    assert_memory_equal(record->rank, planned_ranks, sizeof planned_ranks);

    /* In fact c ran first and was the only failure, which makes the NAPFD 1 - 1/4 + 1/8. */
    static const uint8_t failed[] = {0, 0, 1, 0};
    static const uint32_t real_ranks[] = {0, 2, 1, 0};
    const retecs_results results = {.failed = failed, .rank = real_ranks};
    record = retecs_run_learn(run, &results, NULL);
    assert_close(record->metrics.napfd, 0.875);

    /* The next cycle knows what really ran, not what was planned. */
    record = retecs_run_observe(run, NULL);
    assert_int_equal(record->rows[ROW_A].past.runs, 0);
    assert_int_equal(record->rows[ROW_C].past.failures, 1);
    free_run_and_history(run, history);
}

const struct CMUnitTest step_tests[] = {
    cmocka_unit_test(a_history_that_grows_gives_the_run_of_the_whole),
    cmocka_unit_test(the_caller_may_give_priorities_and_say_what_ran),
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
