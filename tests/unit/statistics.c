/* The expected values are SciPy 1.10's: t.ppf, sem, mannwhitneyu and linregress. */
#include "study/statistics.h"

#include "support.h"

static const double HIGHER[] = {.61, .64, .58, .70, .66}, LOWER[] = {.55, .60, .52, .57, .63, .50};

TEST(intervals_match_scipy) {
    static const double quantiles[][2] = {{1, 12.706204736432095},
                                          {2, 4.302652729911275},
                                          {5, 2.5705818366147395},
                                          {29, 2.045229642132703},
                                          {1000, 1.9623390808264074}};
    for (size_t i = 0; i < COUNT_OF(quantiles); i++)
        assert_near(student_quantile(0.95, (size_t)quantiles[i][0]), quantiles[i][1], 1e-8);
    assert_near(estimate_mean(HIGHER, 5).ci95, 0.057170503819740565, 1e-10);
    assert_true(isnan(estimate_mean(HIGHER, 1).ci95));
}

static void assert_test(const double *a, size_t m, const double *b, size_t n, double u, double p) {
    comparison result;
    assert_true(mann_whitney(a, m, b, n, &result, NULL));
    assert_close(result.u, u);
    assert_close(result.p, p);
    assert_close(result.a12, u / (double)(m * n));
}

TEST(mann_whitney_matches_scipy) {
    static const double tied[] = {1, 2, 2, 3, 3, 3, 4, 5, 5, 6};
    static const double other[] = {2, 3, 4, 4, 5, 6, 6, 7, 8, 8, 9};
    double thirty[30];
    double shifted[30];
    for (int i = 0; i < 30; i++)
        shifted[i] = (thirty[i] = i) + 7.5;
    assert_test(HIGHER, 5, LOWER, 6, 27, 0.030303030303030304);
    assert_test(tied, 10, other, 11, 23.5, 0.027640884214298913);
    assert_test(thirty, 30, shifted, 30, 253, 0.003670893392450653);
    assert_test(tied + 3, 3, tied + 3, 3, 4.5, 1);
}

TEST(holm_steps_down_and_never_reorders) {
    double p[] = {0.04, NAN, 0.01, 0.03, 0.6};
    assert_true(holm_correct(p, 5, NULL));
    assert_close(p[2], 0.04);
    assert_close(p[3], 0.09);
    assert_close(p[0], 0.09);
    assert_close(p[4], 0.6);
}

TEST(trend_lines_match_scipy) {
    double intercept;
    double slope;
    trend_line((double[]){.2, .5, NAN, .4, .9}, 5, &intercept, &slope);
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
