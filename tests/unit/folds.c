/* Folded lists, and the rows that they keep. */
#include "explorer/folds.h"

#include "explorer/search.h"
#include "explorer_support.h"

/* Rows as their places, folds as their sizes in brackets, the cut-off as a bar. */
static void assert_folds(const listing *list, size_t height, size_t *opened, const char *wanted) {
    const list_lines got = fold_list(list, height, opened);
    char text[200] = "";
    for (const list_line *line = got.lines; line < got.lines + got.count; line++) {
        if (line->kind == LINE_CUTOFF)
            text_append(text, sizeof text, "| ");
        if (line->kind == LINE_ROW)
            text_append(text, sizeof text, "%zu ", line->first);
        if (line->kind == LINE_FOLD)
            text_append(text, sizeof text, "(%zu) ", line->count);
    }
    text_append(text, sizeof text, "+%zu", got.beyond);
    assert_string_equal(text, wanted);
    free(got.lines);
}

TEST(a_fold_opens_only_when_the_selection_enters_it) {
    const double interest[100] = {[30] = 1, [80] = 1};
    listing list = {100, interest, 1, 50, 0, false};
    size_t opened = 0;
    assert_folds(&list, 9, &opened, "0 1 (28) 30 (19) | (30) 80 (19) +0");
    list.selected = 80;
    assert_folds(&list, 9, &opened, "0 1 (28) 30 (19) | (30) 80 (19) +0");
    list.selected = 10;
    assert_folds(&list, 9, &opened, "0 (9) 10 (19) 30 (19) | (30) 80 +19");
    assert_folds(&list, 12, &opened, "0 (8) 9 10 11 (18) 30 (19) | (30) 80 (19) +0");
    list.selected = 11;
    assert_folds(&list, 12, &opened, "0 (8) 9 10 11 (18) 30 (19) | (30) 80 (19) +0");
}

static size_t draw_below(uint64_t *bits, size_t limit) {
    *bits = *bits * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(*bits >> 33) % limit;
}

/* Checks that the lines account for each row once, in order, and marks the rows that have a line.
 */
static void check_lines(const listing *list, const list_lines *got, bool *shown) {
    size_t next = 0;
    size_t cutoffs = 0;
    for (const list_line *line = got->lines; line < got->lines + got->count; line++) {
        assert_int_equal(line->first, next);
        next += line->count;
        if (line->kind == LINE_ROW)
            shown[line->first] = true;
        if (line->kind == LINE_FOLD)
            assert_true(line->count > 1 && (line == got->lines || line[-1].kind != LINE_FOLD));
        if (line->kind == LINE_CUTOFF)
            assert_int_equal(line->first, list->cutoff);
        cutoffs += line->kind == LINE_CUTOFF;
    }
    assert_int_equal(next + got->beyond, list->count);
    assert_int_equal(cutoffs, list->cutoff != NO_ROW);
}

TEST(any_folded_list_fills_its_lines_and_keeps_what_matters) {
    uint64_t bits = 1;
    for (int round = 0; round < 20000; round++) {
        double interest[120] = {0};
        bool shown[120] = {0};
        const size_t count = 1 + draw_below(&bits, 120);
        const size_t height = LEAST_FOLDED_HEIGHT + draw_below(&bits, 20);
        for (size_t left = draw_below(&bits, round % 2 ? 4 : 100); left > 0; left--)
            interest[draw_below(&bits, count)] = 1;
        const size_t first = draw_below(&bits, count);
        const size_t second = draw_below(&bits, count);
        interest[first] = interest[second] = 2;
        const listing list = {count,
                              interest,
                              1 + draw_below(&bits, 5),
                              round % 3 ? draw_below(&bits, count + 1) : NO_ROW,
                              draw_below(&bits, count),
                              round % 5 == 0};
        size_t opened = draw_below(&bits, count + 9);
        size_t interesting = 0;
        const list_lines got = fold_list(&list, height, &opened);
        check_lines(&list, &got, shown);
        assert_int_equal(got.count, MIN(height, count + (list.cutoff != NO_ROW)));
        assert_true(shown[list.selected]);
        if (height >= 9)
            assert_true(shown[0] && shown[first] && shown[second]);
        for (size_t place = 0; place < count; place++)
            interesting += interest[place] > 0;
        for (size_t place = 0; height >= 2 * interesting + 17 && place < count; place++)
            assert_true(shown[place] || interest[place] == 0);
        free(got.lines);
    }
}

TEST(found_and_missed_failures_take_turns_and_changed_rewards_come_first) {
    explorer_model *model = computed_model_of("a1! b1! c1! d1! e1! f1 g1 h1", "agent=random");
    double *interest = interest_in_failures(model, NULL);
    double seen[STATUS_COUNT] = {0};
    double rewards[8];
    size_t pass = 0;
    for (size_t place = 0; place < 8; place++) {
        const size_t row = model->shown[place];
        assert_close(interest[place],
                     model->record->failed[row] ? 1 / ++seen[status_of(model->record, row)] : 0);
        if (!model->record->failed[row])
            pass = place;
        rewards[row] = model->record->reward[row];
    }
    assert_true(seen[STATUS_FOUND] > 0 && seen[STATUS_MISSED] > 0);
    free(interest);
    rewards[model->shown[pass]] = 7;
    interest = interest_in_failures(model, rewards);
    for (size_t place = 0; place < 8; place++)
        assert_true(place == pass || interest[place] < interest[pass]);
    free(interest);
    finish_model(model);
}

TEST(the_worst_test_replaces_only_an_incidental_selection) {
    explorer_model *model = computed_model_of("a1 b1 c1|a1 b1! c1!|a1 b1 c1!", "agent=sorting");
    model_pin_selection(model);
    select_worst_unless_picked(model);
    assert_int_equal(model->test, 2);
    model_select_test(model, 0);
    model_pin_selection(model);
    select_worst_unless_picked(model);
    assert_int_equal(model->test, 0);
    finish_model(model);
}

const struct CMUnitTest fold_tests[] = {
    cmocka_unit_test(a_fold_opens_only_when_the_selection_enters_it),
    cmocka_unit_test(any_folded_list_fills_its_lines_and_keeps_what_matters),
    cmocka_unit_test(found_and_missed_failures_take_turns_and_changed_rewards_come_first),
    cmocka_unit_test(the_worst_test_replaces_only_an_incidental_selection),
    {0},
};
