/* Sorting by doubles is exact, and keeps equal values in their order. */
#include "support.h"

static void assert_sorts_stably(const double *values, size_t count, bool ascending) {
    uint32_t *const order = sorted_indices(values, count, ascending ? ASCENDING : DESCENDING);
    for (size_t i = 1; i < count; i++) {
        const double earlier = values[order[i - 1]];
        const double later = values[order[i]];
        if (earlier == later) {
            assert_true(order[i - 1] < order[i]);
        } else if (ascending) {
            assert_true(earlier < later);
        } else {
            assert_true(earlier > later);
        }
    }
    free(order);
}

TEST(the_sort_is_stable_and_exact_for_neighbouring_doubles) {
    enum { MOST_VALUES = 200 };
    const double gap_above_one = 0x1p-52; /* from 1 to the next double */
    retecs_random random = random_stream(1, 1, FOR_TIES);
    for (size_t count = 0; count < MOST_VALUES; count++) {
        /* Each value is a whole number from -2 to 2, or one of the doubles just beyond it. */
        double values[MOST_VALUES];
        for (size_t i = 0; i < count; i++) {
            const double whole = (double)random_below(&random, 5) - 2;
            const double nearly_one = 1 + gap_above_one * random_below(&random, 300);
            values[i] = whole * nearly_one;
        }
        const bool ascending = count % 2 == 1;
        assert_sorts_stably(values, count, ascending);
    }
}

TEST(a_long_sort_is_ordered_and_stable) {
    enum { COUNT = 5000 };
    static double values[COUNT];
    retecs_random random = random_stream(1, 0, FOR_TIES);
    /* There are only 40 * 9 different values, so many are equal and many are nearly equal. */
    for (size_t i = 0; i < COUNT; i++) {
        const double whole = random_below(&random, 40) - 20.0;
        const double nudge = random_below(&random, 9) * 1e-13;
        values[i] = whole + nudge;
    }
    assert_sorts_stably(values, COUNT, false);
}

const struct CMUnitTest sorting_tests[] = {
    cmocka_unit_test(the_sort_is_stable_and_exact_for_neighbouring_doubles),
    cmocka_unit_test(a_long_sort_is_ordered_and_stable),
    {0},
};
