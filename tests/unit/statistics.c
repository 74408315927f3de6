/* The statistics of studies. The expected values are SciPy 1.10's: t.ppf, sem, mannwhitneyu and
 * linregress. */
#include "study/statistics.h"

#include "support.h"

static const double HIGHER[] = {.61, .64, .58, .70, .66};
static const double LOWER[] = {.55, .60, .52, .57, .63, .50};

TEST(intervals_match_scipy) {
    static const struct {
        size_t degrees_of_freedom;
        double quantile;
    } cases[] = {
        {1, 12.706204736432095}, {2, 4.302652729911275},     {5, 2.5705818366147395},
        {29, 2.045229642132703}, {1000, 1.9623390808264074},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_near(student_quantile(0.95, cases[i].degrees_of_freedom), cases[i].quantile, 1e-8);

    assert_near(estimate_mean(HIGHER, COUNT_OF(HIGHER)).ci95, 0.057170503819740565, 1e-10);
    /* A single value has no interval. */
    assert_true(isnan(estimate_mean(HIGHER, 1).ci95));
}

/* `u` and `p` are the wanted statistic and p-value. The effect size A12 follows from `u`. */
static void assert_mann_whitney(const double *a, size_t a_count, const double *b, size_t b_count,
                                double u, double p) {
    comparison result;
    assert_true(mann_whitney(a, a_count, b, b_count, &result, NULL));
    assert_close(result.u, u);
    assert_close(result.p, p);
    assert_close(result.a12, u / (double)(a_count * b_count));
}

TEST(mann_whitney_matches_scipy) {
    assert_mann_whitney(HIGHER, COUNT_OF(HIGHER), LOWER, COUNT_OF(LOWER), 27, 0.030303030303030304);

    static const double tied[] = {1, 2, 2, 3, 3, 3, 4, 5, 5, 6};
    static const double other[] = {2, 3, 4, 4, 5, 6, 6, 7, 8, 8, 9};
    assert_mann_whitney(tied, COUNT_OF(tied), other, COUNT_OF(other), 23.5, 0.027640884214298913);

    enum { MANY = 30 };
    double counting[MANY];
    double shifted[MANY];
    for (int i = 0; i < MANY; i++) {
        counting[i] = i;
        shifted[i] = i + 7.5;
    }
    assert_mann_whitney(counting, MANY, shifted, MANY, 253, 0.003670893392450653);

    static const double equal[] = {3, 3, 3};
    assert_mann_whitney(equal, COUNT_OF(equal), equal, COUNT_OF(equal), 4.5, 1);
}

/* The NaN does not count. From the smallest up, the four others are multiplied by 4, 3, 2 and 1. */
TEST(holm_steps_down_and_never_reorders) {
    double p[] = {0.04, NAN, 0.01, 0.03, 0.6};
    assert_true(holm_correct(p, COUNT_OF(p), NULL));
    assert_close(p[2], 0.04);
    assert_close(p[3], 0.09);
    /* Twice 0.04 would fall below the value before it, so it is raised to that. */
    assert_close(p[0], 0.09);
    assert_close(p[4], 0.6);
}

TEST(trend_lines_match_scipy) {
    static const double values[] = {.2, .5, NAN, .4, .9};
    double intercept;
    double slope;
    trend_line(values, COUNT_OF(values), &intercept, &slope);
    assert_close(slope, 0.13);
    assert_close(intercept, 0.24);
}

const struct CMUnitTest statistics_tests[] = {
    cmocka_unit_test(intervals_match_scipy),
    cmocka_unit_test(mann_whitney_matches_scipy),
    cmocka_unit_test(holm_steps_down_and_never_reorders),
    cmocka_unit_test(trend_lines_match_scipy),
    {0},
};
