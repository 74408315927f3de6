/* Folded lists, and the rows that they keep. */
#include "explorer/folds.h"

#include "explorer/search.h"
#include "explorer_support.h"

/* `wanted` has a row as its place, a fold as its size in brackets, and the cut-off as a bar. After
 * the plus come the rows at the end that got no line. */
static void assert_folds(const listing *list, size_t height, size_t *opened, const char *wanted) {
    const list_lines folded = fold_list(list, height, opened);
    char text[200] = "";
    for (size_t i = 0; i < folded.count; i++) {
        const list_line *const line = &folded.lines[i];
        if (line->kind == LINE_CUTOFF)
            text_append(text, sizeof text, "| ");
        if (line->kind == LINE_ROW)
            text_append(text, sizeof text, "%zu ", line->first);
        if (line->kind == LINE_FOLD)
            text_append(text, sizeof text, "(%zu) ", line->count);
    }
    text_append(text, sizeof text, "+%zu", folded.beyond);
    assert_string_equal(text, wanted);
    free(folded.lines);
}

TEST(a_fold_opens_only_when_the_selection_enters_it) {
    const double interest[100] = {[30] = 1, [80] = 1};
    listing list = {.count = 100, .interest = interest, .head = 1, .cutoff = 50, .selected = 0};
    size_t opened = 0;
    assert_folds(&list, 9, &opened, "0 1 (28) 30 (19) | (30) 80 (19) +0");
    list.selected = 80;
    assert_folds(&list, 9, &opened, "0 1 (28) 30 (19) | (30) 80 (19) +0");

    /* Row 10 lies inside the first fold. */
    list.selected = 10;
    assert_folds(&list, 9, &opened, "0 (9) 10 (19) 30 (19) | (30) 80 +19");
    assert_folds(&list, 12, &opened, "0 (8) 9 10 11 (18) 30 (19) | (30) 80 (19) +0");
    list.selected = 11;
    assert_folds(&list, 12, &opened, "0 (8) 9 10 11 (18) 30 (19) | (30) 80 (19) +0");
}

enum { LONGEST_LIST = 120 };

/* This many lines are enough for the first row and the two most interesting. */
enum { HEIGHT_FOR_THE_BEST = 9 };

/* An interesting row needs a line, and perhaps another for a fold beside it. This many more lines
 * are enough for the head, the selection and the cut-off, with their folds. */
enum { LINES_FOR_THE_REST = 17 };

/* Checks that the lines account for each row once, in order. Marks the rows that have a line. */
static void check_lines(const listing *list, const list_lines *folded, bool *has_line) {
    size_t next = 0;
    size_t cutoffs = 0;
    for (size_t i = 0; i < folded->count; i++) {
        const list_line *const line = &folded->lines[i];
        assert_int_equal(line->first, next);
        next += line->count;

        if (line->kind == LINE_ROW)
            has_line[line->first] = true;
        if (line->kind == LINE_FOLD) {
            const bool follows_fold = i > 0 && folded->lines[i - 1].kind == LINE_FOLD;
            assert_false(follows_fold);
            assert_true(line->count > 1);
        }
        if (line->kind == LINE_CUTOFF) {
            assert_int_equal(line->first, list->cutoff);
            cutoffs++;
        }
    }
    const size_t wanted_cutoffs = list->cutoff == NO_ROW ? 0 : 1;
    assert_int_equal(next + folded->beyond, list->count);
    assert_int_equal(cutoffs, wanted_cutoffs);
}

/* Where there is room for them all, every interesting row must have a line. */
static void check_interesting_rows(const listing *list, size_t height, const bool *has_line) {
    size_t interesting = 0;
    for (size_t place = 0; place < list->count; place++) {
        if (list->interest[place] > 0)
            interesting++;
    }
    if (height < 2 * interesting + LINES_FOR_THE_REST)
        return;

    for (size_t place = 0; place < list->count; place++) {
        if (list->interest[place] > 0)
            assert_true(has_line[place]);
    }
}

/* `best` holds the places of the two most interesting rows. */
static void check_folding(const listing *list, size_t height, size_t opened, const size_t *best) {
    const list_lines folded = fold_list(list, height, &opened);
    bool has_line[LONGEST_LIST] = {0};
    check_lines(list, &folded, has_line);

    const size_t unfolded_height = list->cutoff == NO_ROW ? list->count : list->count + 1;
    assert_int_equal(folded.count, MIN(height, unfolded_height));
    assert_true(has_line[list->selected]);
    if (height >= HEIGHT_FOR_THE_BEST) {
        assert_true(has_line[0]);
        assert_true(has_line[best[0]]);
        assert_true(has_line[best[1]]);
    }
    check_interesting_rows(list, height, has_line);
    free(folded.lines);
}

/* The round's number decides whether few rows or many are interesting, whether there is a cut-off,
 * and whether the last fold may give up its line. */
static void check_random_list(uint64_t *generator, int round) {
    const size_t count = 1 + draw_below(generator, LONGEST_LIST);
    const size_t height = LEAST_FOLDED_HEIGHT + draw_below(generator, 20);

    double interest[LONGEST_LIST] = {0};
    const size_t mark_limit = round % 2 == 1 ? 4 : 100;
    const size_t marks = draw_below(generator, mark_limit);
    for (size_t i = 0; i < marks; i++)
        interest[draw_below(generator, count)] = 1;
    size_t best[2];
    for (size_t i = 0; i < COUNT_OF(best); i++) {
        best[i] = draw_below(generator, count);
        interest[best[i]] = 2;
    }

    listing list = {.count = count, .interest = interest, .spares_last_fold = round % 5 == 0};
    list.head = 1 + draw_below(generator, 5);
    list.cutoff = round % 3 == 0 ? NO_ROW : draw_below(generator, count + 1);
    list.selected = draw_below(generator, count);
    /* The open place may lie past the end, as it does when a list has shrunk. */
    const size_t opened = draw_below(generator, count + 9);
    check_folding(&list, height, opened, best);
}

TEST(any_folded_list_fills_its_lines_and_keeps_what_matters) {
    uint64_t generator = 1;
    for (int round = 0; round < 20000; round++)
        check_random_list(&generator, round);
}

/* From the top, the found failures have an interest of 1, 1/2, 1/3 and so on. So have the missed
 * ones, which makes the two kinds take turns. */
static void check_failures_take_turns(const explorer_model *model) {
    double *const interest = interest_in_failures(model, NULL);
    double seen[STATUS_COUNT] = {0};
    for (size_t place = 0; place < model->record->count; place++) {
        const size_t row = model->listed_rows[place];
        double wanted = 0;
        if (model->record->failed[row]) {
            const size_t status = status_of(model->record, row);
            seen[status]++;
            wanted = 1 / seen[status];
        }
        assert_close(interest[place], wanted);
    }
    assert_true(seen[STATUS_FOUND] > 0);
    assert_true(seen[STATUS_MISSED] > 0);
    free(interest);
}

static size_t place_of_last_pass(const explorer_model *model) {
    size_t last_pass = 0;
    for (size_t place = 0; place < model->record->count; place++) {
        if (!model->record->failed[model->listed_rows[place]])
            last_pass = place;
    }
    return last_pass;
}

TEST(found_and_missed_failures_take_turns_and_changed_rewards_come_first) {
    enum { ROWS = 8 };
    explorer_model *model = computed_model_of("a1! b1! c1! d1! e1! f1 g1 h1", "agent=random");
    check_failures_take_turns(model);

    /* Even a test that passed comes before every failure, if only its reward changes. */
    const size_t changed = place_of_last_pass(model);
    double new_rewards[ROWS];
    memcpy(new_rewards, model->record->reward, sizeof new_rewards);
    new_rewards[model->listed_rows[changed]] = 7;
    double *const interest = interest_in_failures(model, new_rewards);
    for (size_t place = 0; place < ROWS; place++) {
        if (place != changed)
            assert_true(interest[place] < interest[changed]);
    }
    free(interest);
    free_model_and_data(model);
}

TEST(the_worst_test_replaces_only_an_incidental_selection) {
    enum { TEST_A, TEST_B, TEST_C };
    explorer_model *model = computed_model_of("a1 b1 c1|a1 b1! c1!|a1 b1 c1!", "agent=sorting");
    model_pin_selection(model);
    select_worst_unless_picked(model);
    assert_int_equal(model->test, TEST_C);

    model_select_test(model, TEST_A);
    model_pin_selection(model);
    select_worst_unless_picked(model);
    assert_int_equal(model->test, TEST_A);
    free_model_and_data(model);
}

const struct CMUnitTest fold_tests[] = {
    cmocka_unit_test(a_fold_opens_only_when_the_selection_enters_it),
    cmocka_unit_test(any_folded_list_fills_its_lines_and_keeps_what_matters),
    cmocka_unit_test(found_and_missed_failures_take_turns_and_changed_rewards_come_first),
    cmocka_unit_test(the_worst_test_replaces_only_an_incidental_selection),
    {0},
};
