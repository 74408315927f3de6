/* The explorer's model, with no terminal. */
#include "explorer/describe.h"
#include "explorer/moves.h"
#include "explorer/rows.h"
#include "explorer/runs.h"
#include "explorer/search.h"
#include "explorer_support.h"

/* With equal durations and half the time, Sorting runs the two tests that failed most lately. */
#define SKETCH "a1! b1! c1 d1|a1! b1! c1 d1|a1 b1 c1! d1|a1 b1 d1|a1! b1 c1 c1 d1"

TEST(a_jump_past_the_computed_cycles_waits_for_them) {
    explorer_model *model = model_of(SKETCH, "agent=sorting");
    model_go_to(model, 4);
    assert_int_equal(model->at.cycle, 1);
    work_step(model);
    assert_int_equal(model->at.cycle, 1);
    finish_work(model);
    assert_int_equal(model->record->cycle, 4);
    model_go_to(model, 99);
    assert_int_equal(model->record->cycle, 5);
    finish_model(model);
}

TEST(cancelled_work_drops_the_jump_and_goes_on_when_asked) {
    explorer_model *model = model_of(SKETCH, "agent=sorting");
    model_go_to(model, 4);
    assert_true(work_cancel(model));
    assert_false(work_pending(model) || work_all_computed(model));
    work_resume(model);
    finish_work(model);
    assert_true(work_all_computed(model));
    assert_int_equal(model->at.cycle, 1);
    finish_model(model);
}

TEST(phases_lead_into_the_next_cycle_and_hide_what_comes_later) {
    explorer_model *model = computed_model_of(SKETCH, "agent=sorting");
    assert_int_equal(model_horizon(model, PHASE_EXECUTE), 5);
    move_phase(model, 1);
    assert_true(model->at.cycle == 2 && model->at.phase == PHASE_OBSERVE);
    assert_int_equal(model_horizon(model, PHASE_EXECUTE), 1);
    model->at.filter = FILTER_FAILED;
    model_sync(model);
    assert_int_equal(model->shown_count, 4);
    model->at.phase = PHASE_EXECUTE;
    model_sync(model);
    assert_int_equal(model->shown_count, 2);
    assert_int_equal(model_horizon(model, PHASE_EXECUTE), 2);
    finish_model(model);
}

TEST(the_selection_follows_its_test_and_its_occurrence) {
    explorer_model *model = computed_model_of(SKETCH, "agent=sorting");
    model_go_to(model, 5);
    model_select_row(model, 3);
    assert_int_equal(model->at.occurrence, 1);
    move_cycle(model, -1);
    assert_true(model->row == NO_ROW);
    move_cycle(model, -1);
    assert_string_equal(model_row_name(model, model->row), "c");
    move_cycle(model, 2);
    assert_int_equal(model->row, 3);
    finish_model(model);
}

TEST(going_to_a_miss_selects_it) {
    explorer_model *model = computed_model_of(SKETCH, "agent=sorting");
    model_go_to(model, 2);
    assert_true(move_to_miss(model, 1));
    assert_int_equal(model->at.cycle, 3);
    assert_string_equal(model_row_name(model, model->row), "c");
    model_go_to(model, 5);
    assert_false(move_to_miss(model, 1));
    finish_model(model);
}

TEST(a_search_finds_a_test_that_this_cycle_lacks) {
    explorer_model *model = computed_model_of(SKETCH, "agent=sorting");
    model_go_to(model, 4);
    snprintf(model->search, sizeof model->search, "C");
    search_select(model, AMONG_ROWS_FIRST, 1, false);
    assert_string_equal(model->message, "c is not in this cycle.");
    snprintf(model->search, sizeof model->search, "z");
    search_select(model, AMONG_ROWS_FIRST, 1, false);
    assert_true(model->message_is_error);
    assert_string_equal(retecs_history_test_name(model->history, model->test), "c");
    finish_model(model);
}

TEST(a_fork_is_added_once_it_is_whole_and_diverges_where_it_began) {
    explorer_model *model = computed_model_of(SKETCH, "agent=sorting");
    run_recipe fork = model->current->recipe;
    const retecs_settings wider = settings_of("agent=sorting budget=1");
    assert_true(recipe_fork(&fork, 3, &wider, NULL) && work_start_run(model, &fork, 1, NULL));
    work_step(model);
    assert_int_equal(model->run_count, 1);
    finish_work(model);
    assert_true(model->run_count == 2 && model->at.run == 1 && model->at.other == 0);
    runs_go_to_divergence(model);
    assert_int_equal(model->at.cycle, 3);
    char text[200];
    describe_run(model, &model->current->recipe, text, sizeof text);
    assert_string_equal(text, "sorting · tcfail, from 3: budget=1");
    runs_close(model);
    runs_close(model);
    assert_true(model->run_count == 1 && model->current->recipe.stages == 1);
    finish_model(model);
}

TEST(a_run_that_fails_leaves_the_old_one) {
    explorer_model *model = computed_model_of(SKETCH, "agent=sorting");
    const retecs_settings broken = settings_of("agent=sorting reward=1/(cycle-4)");
    const run_recipe recipe = recipe_of(&broken);
    assert_true(work_start_run(model, &recipe, 0, NULL));
    finish_work(model);
    assert_string_equal(model_settings(model)->reward, "tcfail");
    assert_non_null(strstr(model->message, "cycle 4"));
    finish_model(model);
}

TEST(play_stops_at_the_end_and_starts_over_from_there) {
    explorer_model *model = computed_model_of(SKETCH, "agent=sorting");
    size_t steps = 0;
    for (play_toggle(model); model->playing; steps++)
        play_step(model);
    assert_true(steps == 4 && model->at.cycle == 5);
    play_toggle(model);
    assert_true(model->playing && model->at.cycle == 1);
    finish_model(model);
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
