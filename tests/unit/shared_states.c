/* The shortcuts of studies, which share states and keep only scores, must change no result. */
#include "engine/shared_states.h"

#include "engine/shortcut.h"
#include "support.h"

static const char SHARED_HISTORY[] = "a1 b2! c3|a1 b2 c3 d1|a1 b2 c3|a1! b2 d4|a2 c1|a1 b2! c3! d1";

/* Compares the scores of the latest cycle. It goes through the whole table of metrics, so it also
 * catches a new metric that the shortcut would get wrong. */
static void assert_same_scores(const retecs_run *whole, const retecs_run *quick) {
    for (size_t i = 0; i < metric_count; i++) {
        const metric *const checked = &metric_table[i];
        const double wanted = metric_value(checked, &whole->scores[whole->done - 1]);
        const double value = metric_value(checked, &quick->scores[quick->done - 1]);
        const bool is_skipped = quick->options.skip_costly_metrics && metric_is_costly(checked);
        if (is_skipped || isnan(wanted)) {
            assert_true(isnan(value));
        } else {
            assert_true(value == wanted);
        }
    }
}

/* Asserts that a run gives the same results with the list of states as without it. Returns whether
 * the run found states in the list that it could borrow. */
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
    /* A run's states may be those of the default settings, or others that can be shared too. States
     * that depend on what was scheduled cannot be shared. */
    typedef enum { AS_DEFAULT, DIFFERENT, UNSHARED } states_kind;
    static const struct {
        const char *changes;
        states_kind kind;
    } cases[] = {
        {"", AS_DEFAULT},
        {"reward=timerank history=7", AS_DEFAULT},
        {"reward=passed", AS_DEFAULT},
        {"agent=ranker", AS_DEFAULT},
        {"agent=tableau", DIFFERENT},
        {"budget=0.2", DIFFERENT},
        {"time-limit=3", DIFFERENT},
        {"without=recency", DIFFERENT},
        {"knowledge=observed", UNSHARED},
        {"durations=estimated", UNSHARED},
        {"max-wait=2", UNSHARED},
    };
    retecs_history *history = history_of(SHARED_HISTORY);
    shared_states *states = NULL;
    shared_states_add(&states, run_of(history, ""), SIZE_MAX);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *const changes = cases[i].changes;
        const bool borrows_before_adding = check_sharing(states, history, changes, true);
        assert_int_equal(borrows_before_adding, cases[i].kind == AS_DEFAULT);

        shared_states_add(&states, run_of(history, changes), SIZE_MAX);
        const bool borrows_after_adding = check_sharing(states, history, changes, false);
        assert_int_equal(borrows_after_adding, cases[i].kind != UNSHARED);
    }
    shared_states_free(states);
    retecs_history_free(history);
}

TEST(rows_with_one_state_get_the_priority_that_each_would_get_alone) {
    static const char *const changes[] = {
        "history=7",     "history=1", "without=history",   "feature=streak=since_failure",
        "scheduler=cut", "workers=3", "scheduler=knapsack"};
    enum { TESTS = 2000, CYCLES = 8 };
    retecs_history *history = random_history(1, TESTS, CYCLES);
    const size_t rows_of_last_cycle = history->rows - history->start[CYCLES - 1];
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        shared_states *states = NULL;
        shared_states_add(&states, run_of(history, changes[i]), SIZE_MAX);
        shared_states_find_distinct(states);

        /* The test means something only if there are many states, and some rows share one. */
        const distinct_states *const last = &states->distinct[CYCLES - 1];
        assert_in_range(last->count, 300, rows_of_last_cycle - 1);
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

    /* The same rows in reverse must get the same priorities in reverse. */
    const retecs_observation reversed[] = {rows[2], rows[1], rows[0]};
    retecs_scene imagined = run->scene;
    imagined.rows = reversed;
    double real[3];
    double asked[3];
    imagined.settings->agent->policy(run->agent, &run->scene, real);
    imagined.settings->agent->policy(run->agent, &imagined, asked);
    assert_true(real[0] != real[2]);
    assert_true(asked[0] == real[2]);
    assert_true(asked[2] == real[0]);
    shared_states_free(states);
    free_run_and_history(run, history);
}

TEST(shared_states_keep_to_their_history_and_their_limit) {
    retecs_history *history = history_of(SHARED_HISTORY);
    retecs_history *other = history_of(SHARED_HISTORY);

    /* The limit is one row short of what both histories need, so the second is not added. */
    const size_t most_rows = 2 * history->rows - 1;
    shared_states *states = NULL;
    shared_states_add(&states, run_of(history, ""), most_rows);
    shared_states_add(&states, run_of(other, ""), most_rows);
    assert_true(check_sharing(states, history, "", false));
    assert_false(check_sharing(states, other, "", false));
    shared_states_free(states);
    retecs_history_free(history);
    retecs_history_free(other);
}

const struct CMUnitTest shared_state_tests[] = {
    cmocka_unit_test(rows_with_one_state_get_the_priority_that_each_would_get_alone),
    cmocka_unit_test(a_question_about_other_rows_is_not_answered_from_the_shared_states),
    cmocka_unit_test(shared_states_keep_to_their_history_and_their_limit),
    cmocka_unit_test(keeping_only_scores_and_sharing_states_change_no_score),
    {0},
};
