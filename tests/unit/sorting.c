/* Sorting by doubles is exact, and keeps equal values in their order. */
#include "support.h"
#include <string.h>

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

/* The positive value whose key in a descending sort has these high and low halves. */
static double value_of_key(uint32_t high, uint32_t low) {
    const uint64_t key = (uint64_t)high << 32 | low;
    const uint64_t bits = ~key & INT64_MAX;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Values 0 and 1 are too close for the first pass, and so are 2 and 3. The low half of the first
 * key equals the high half of the second pair's keys, which must not join the two pairs. */
TEST(groups_of_close_values_stay_apart) {
    enum { COUNT = 600, FIRST_PAIR = 0x3f000000, SECOND_PAIR = 0x40000000 };
    static double values[COUNT];
    values[0] = value_of_key(FIRST_PAIR, SECOND_PAIR);
    values[1] = value_of_key(FIRST_PAIR, 0);
    values[2] = value_of_key(SECOND_PAIR, 2);
    values[3] = value_of_key(SECOND_PAIR, 1);

    uint32_t *const order = sorted_indices(values, COUNT, DESCENDING);
    const uint32_t wanted[] = {1, 0, 3, 2};
    assert_memory_equal(order, wanted, sizeof wanted);
    free(order);
}

const struct CMUnitTest sorting_tests[] = {
    cmocka_unit_test(the_sort_is_stable_and_exact_for_neighbouring_doubles),
    cmocka_unit_test(groups_of_close_values_stay_apart),
    cmocka_unit_test(a_long_sort_is_ordered_and_stable),
    {0},
};
