/* The explorer's model, with no terminal. */
#include "explorer/describe.h"
#include "explorer/moves.h"
#include "explorer/rows.h"
#include "explorer/runs.h"
#include "explorer/search.h"
#include "explorer_support.h"

/* With equal durations and half the time, Sorting runs the two tests that failed most lately. */
#define SKETCH "a1! b1! c1 d1|a1! b1! c1 d1|a1 b1 c1! d1|a1 b1 d1|a1! b1 c1 c1 d1"

enum { FORWARD = 1 };

TEST(a_jump_past_the_computed_cycles_waits_for_them) {
    explorer_model *model = model_of(SKETCH, "agent=sorting");
    model_go_to(model, 4);
    assert_int_equal(model->at.cycle, 1);
    work_step(model);
    assert_int_equal(model->at.cycle, 1);
    finish_work(model);
    assert_int_equal(model->record->cycle, 4);

    /* A jump past the end stops at the last cycle. */
    model_go_to(model, 99);
    assert_int_equal(model->record->cycle, 5);
    free_model_and_data(model);
}

TEST(cancelled_work_drops_the_jump_and_goes_on_when_asked) {
    explorer_model *model = model_of(SKETCH, "agent=sorting");
    model_go_to(model, 4);
    assert_true(work_cancel(model));
    assert_false(work_pending(model));
    assert_false(work_all_computed(model));

    work_resume(model);
    finish_work(model);
    assert_true(work_all_computed(model));
    assert_int_equal(model->at.cycle, 1);
    free_model_and_data(model);
}

TEST(phases_lead_into_the_next_cycle_and_hide_what_comes_later) {
    /* At the last phase of cycle 1, the verdicts of all 5 cycles may show. */
    explorer_model *model = computed_model_of(SKETCH, "agent=sorting");
    assert_int_equal(model_horizon(model, PHASE_EXECUTE), 5);

    move_phase(model, FORWARD);
    assert_int_equal(model->at.cycle, 2);
    assert_int_equal(model->at.phase, PHASE_OBSERVE);
    assert_int_equal(model_horizon(model, PHASE_EXECUTE), 1);

    /* The filter would give the verdicts away, so it keeps all 4 rows until they have run. */
    model->at.filter = FILTER_FAILED;
    model_sync(model);
    assert_int_equal(model->listed_count, 4);

    model->at.phase = PHASE_EXECUTE;
    model_sync(model);
    assert_int_equal(model->listed_count, 2);
    assert_int_equal(model_horizon(model, PHASE_EXECUTE), 2);
    free_model_and_data(model);
}

/* Test c has two rows in cycle 5, none in cycle 4, and one in cycle 3. */
TEST(the_selection_follows_its_test_and_its_occurrence) {
    enum { SECOND_ROW_OF_C = 3 };
    explorer_model *model = computed_model_of(SKETCH, "agent=sorting");
    model_go_to(model, 5);
    model_select_row(model, SECOND_ROW_OF_C);
    assert_int_equal(model->at.occurrence, 1);

    move_cycle(model, -1);
    assert_true(model->row == NO_ROW);
    move_cycle(model, -1);
    assert_string_equal(model_row_name(model, model->row), "c");
    move_cycle(model, 2);
    assert_int_equal(model->row, SECOND_ROW_OF_C);
    free_model_and_data(model);
}

TEST(going_to_a_miss_selects_it) {
    explorer_model *model = computed_model_of(SKETCH, "agent=sorting");
    model_go_to(model, 2);
    assert_true(move_to_miss(model, FORWARD));
    assert_int_equal(model->at.cycle, 3);
    assert_string_equal(model_row_name(model, model->row), "c");

    model_go_to(model, 5);
    assert_false(move_to_miss(model, FORWARD));
    free_model_and_data(model);
}

static void search_for(explorer_model *model, const char *text) {
    snprintf(model->search, sizeof model->search, "%s", text);
    search_select(model, AMONG_ROWS_FIRST, FORWARD, false);
}

TEST(a_search_finds_a_test_that_this_cycle_lacks) {
    explorer_model *model = computed_model_of(SKETCH, "agent=sorting");
    model_go_to(model, 4);
    search_for(model, "C");
    assert_string_equal(model->message, "c is not in this cycle.");

    /* A search that finds nothing leaves the selection alone. */
    search_for(model, "z");
    assert_true(model->message_is_error);
    assert_string_equal(retecs_history_test_name(model->history, model->test), "c");
    free_model_and_data(model);
}

TEST(a_fork_is_added_once_it_is_whole_and_diverges_where_it_began) {
    enum { FORK_CYCLE = 3, NEW_SLOT = 1 };
    explorer_model *model = computed_model_of(SKETCH, "agent=sorting");
    run_recipe fork = model->shown_run->recipe;
    const retecs_settings wider = settings_of("agent=sorting budget=1");
    assert_true(recipe_fork(&fork, FORK_CYCLE, &wider, NULL));
    assert_true(work_start_run(model, &fork, NEW_SLOT, NULL));
    work_step(model);
    assert_int_equal(model->run_count, 1);

    finish_work(model);
    assert_int_equal(model->run_count, 2);
    assert_int_equal(model->at.run, NEW_SLOT);
    assert_int_equal(model->at.other, 0);

    runs_go_to_divergence(model);
    assert_int_equal(model->at.cycle, FORK_CYCLE);
    char text[200];
    describe_run(model, &model->shown_run->recipe, text, sizeof text);
    assert_string_equal(text, "sorting · tcfail, from 3: budget=1");

    /* The first call closes the fork. The second must leave the only run open. */
    runs_close(model);
    runs_close(model);
    assert_int_equal(model->run_count, 1);
    assert_int_equal(model->shown_run->recipe.stages, 1);
    free_model_and_data(model);
}

TEST(a_run_that_fails_leaves_the_old_one) {
    explorer_model *model = computed_model_of(SKETCH, "agent=sorting");
    /* This reward divides by zero in cycle 4. */
    const retecs_settings broken = settings_of("agent=sorting reward=1/(cycle-4)");
    const run_recipe recipe = recipe_of(&broken);
    assert_true(work_start_run(model, &recipe, 0, NULL));
    finish_work(model);
    assert_string_equal(model_settings(model)->reward, "tcfail");
    assert_non_null(strstr(model->message, "cycle 4"));
    free_model_and_data(model);
}

TEST(play_stops_at_the_end_and_starts_over_from_there) {
    explorer_model *model = computed_model_of(SKETCH, "agent=sorting");
    play_toggle(model);
    size_t steps = 0;
    while (model->autoplaying) {
        play_step(model);
        steps++;
    }
    assert_int_equal(steps, 4);
    assert_int_equal(model->at.cycle, 5);

    play_toggle(model);
    assert_true(model->autoplaying);
    assert_int_equal(model->at.cycle, 1);
    free_model_and_data(model);
}

const struct CMUnitTest explorer_tests[] = {
    cmocka_unit_test(a_jump_past_the_computed_cycles_waits_for_them),
    cmocka_unit_test(cancelled_work_drops_the_jump_and_goes_on_when_asked),
    cmocka_unit_test(phases_lead_into_the_next_cycle_and_hide_what_comes_later),
    cmocka_unit_test(the_selection_follows_its_test_and_its_occurrence),
    cmocka_unit_test(going_to_a_miss_selects_it),
    cmocka_unit_test(a_search_finds_a_test_that_this_cycle_lacks),
    cmocka_unit_test(a_fork_is_added_once_it_is_whole_and_diverges_where_it_began),
    cmocka_unit_test(a_run_that_fails_leaves_the_old_one),
    cmocka_unit_test(play_stops_at_the_end_and_starts_over_from_there),
    {0},
};
