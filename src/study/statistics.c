#include "study/statistics.h"

#include <math.h>
#include <stdlib.h>

#include "base/sort.h"

/* The Mann-Whitney test is exact up to these sizes of its two samples. */
enum { EXACT_SMALLER = 8, EXACT_LARGER = 200 };

/* The chance that a variable with one whole parameter stays within `bound`. */
typedef double coverage_function(double bound, size_t parameter);

/* Finds by bisection the bound, from 0 to `high`, at which the coverage reaches `wanted`. */
static double bound_with_coverage(coverage_function *coverage, size_t parameter, double wanted,
                                  double high, int halvings) {
    double low = 0;
    for (int i = 0; i < halvings; i++) {
        const double middle = (low + high) / 2;
        if (coverage(middle, parameter) < wanted) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return high;
}

/* P(|T| < t) as a finite series (Abramowitz and Stegun 26.7.3 and 26.7.4). */
static double student_coverage(double t, size_t freedom) {
    const double angle = atan(t / sqrt((double)freedom));
    const double cosine = cos(angle);
    const bool is_odd = freedom % 2 == 1;

    double term = is_odd ? cosine : 1;
    double sum = 0;
    for (size_t power = freedom % 2; power + 2 <= freedom; power += 2) {
        sum += term;
        term *= cosine * cosine * (double)(power + 1) / (double)(power + 2);
    }
    if (is_odd)
        return (angle + sin(angle) * sum) * 2 / M_PI;
    return sin(angle) * sum;
}

double student_quantile(double coverage, size_t freedom) {
    enum { LARGEST_T = 1024, HALVINGS = 64 };
    return bound_with_coverage(student_coverage, freedom, coverage, LARGEST_T, HALVINGS);
}

/* By Welford's method, equal values give exactly that value and no deviation. */
estimate estimate_difference(const double *a, const double *b, size_t count) {
    estimate result = {.deviation = NAN, .ci95 = NAN};
    double squares = 0;
    for (size_t i = 0; i < count; i++) {
        const double value = b ? a[i] - b[i] : a[i];
        if (isnan(value))
            continue;
        const double step = value - result.mean;
        result.count++;
        result.mean += step / (double)result.count;
        squares += step * (value - result.mean);
    }
    if (result.count == 0)
        return UNKNOWN_ESTIMATE;
    if (result.count == 1)
        return result;

    const size_t freedom = result.count - 1;
    const double t = student_quantile(INTERVAL_COVERAGE, freedom);
    result.deviation = sqrt(squares / (double)freedom);
    result.ci95 = t * result.deviation / sqrt((double)result.count);
    return result;
}

estimate estimate_mean(const double *values, size_t count) {
    return estimate_difference(values, NULL, count);
}

void online_mean_add(online_mean *self, double value) {
    if (isnan(value))
        return;
    self->count++;
    self->mean += (value - self->mean) / self->count;
}

double online_mean_value(const online_mean *self) {
    return self->count > 0 ? self->mean : NAN;
}

double mean_of(const double *values, size_t count) {
    online_mean mean = {0};
    for (size_t i = 0; i < count; i++)
        online_mean_add(&mean, values[i]);
    return online_mean_value(&mean);
}

value_range range_of(const double *values, size_t count) {
    value_range range = {.low = INFINITY, .high = -INFINITY};
    for (size_t i = 0; i < count; i++) {
        range.low = fmin(range.low, values[i]);
        range.high = fmax(range.high, values[i]);
    }
    return range;
}

bool range_is_flat(value_range range) {
    const double rounding = 1e-9;
    return range.high - range.low <= rounding * fabs(range.high);
}

value_range means_by_cell(const double *values, size_t known, size_t count, double *means,
                          size_t cells) {
    for (size_t cell = 0; cell < cells; cell++) {
        const size_t first = MIN(cell * count / cells, known);
        const size_t end = MIN((cell + 1) * count / cells, known);
        means[cell] = mean_of(values + first, end - first);
    }
    return range_of(means, cells);
}

void trend_line(const double *values, size_t count, double *intercept, double *slope) {
    double n = 0;
    double sum_x = 0;
    double sum_y = 0;
    double sum_xx = 0;
    double sum_xy = 0;
    for (size_t i = 0; i < count; i++) {
        if (isnan(values[i]))
            continue;
        const double x = (double)i;
        n++;
        sum_x += x;
        sum_y += values[i];
        sum_xx += x * x;
        sum_xy += x * values[i];
    }
    *slope = n > 1 ? (n * sum_xy - sum_x * sum_y) / (n * sum_xx - sum_x * sum_x) : 0;
    *intercept = n > 0 ? (sum_y - *slope * sum_x) / n : NAN;
}

/* P(U <= u), from the coefficients of the Gaussian binomial. `ways[k]` counts the orders of the two
 * samples in which U is k. */
static double exact_tail(size_t smaller, size_t larger, size_t u) {
    double ways[EXACT_SMALLER * EXACT_LARGER + 1] = {1};
    double all_orders = 1;
    for (size_t i = 1; i <= smaller; i++) {
        for (size_t k = u; k >= larger + i; k--)
            ways[k] -= ways[k - larger - i];
        for (size_t k = i; k <= u; k++)
            ways[k] += ways[k - i];
        all_orders = all_orders * (double)(larger + i) / (double)i;
    }

    double tail = 0;
    for (size_t k = 0; k <= u; k++)
        tail += ways[k];
    return tail / all_orders;
}

/* The samples have `m` and `n` values. `tie_term` sums t³ - t over the groups of t equal values. */
static double two_sided_p(size_t m, size_t n, double u, double tie_term) {
    const double pairs = (double)m * (double)n;
    const double lesser_u = MIN(u, pairs - u);
    const size_t smaller = MIN(m, n);
    const size_t larger = MAX(m, n);
    if (tie_term == 0 && smaller <= EXACT_SMALLER && larger <= EXACT_LARGER)
        return fmin(1, 2 * exact_tail(smaller, larger, (size_t)lesser_u));

    const double total = (double)(m + n);
    const double variance = pairs / 12 * (total + 1 - tie_term / (total * (total - 1)));
    if (!(variance > 0))
        return 1;
    const double continuity = 0.5;
    return fmin(1, erfc((pairs / 2 - lesser_u - continuity) / sqrt(2 * variance)));
}

/* Copies the values that are not NaN, and returns how many they are. */
static size_t copy_known(double *to, const double *from, size_t count) {
    size_t copied = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isnan(from[i]))
            to[copied++] = from[i];
    }
    return copied;
}

/* The first place in `order` after `first` whose value is another. */
static size_t end_of_tie(const double *values, const uint32_t *order, size_t count, size_t first) {
    size_t end = first + 1;
    while (end < count && values[order[end]] == values[order[first]])
        end++;
    return end;
}

/* The mean of the ranks that belong to the places from `first` up to, but not including, `end`. */
static double rank_of_tie(size_t first, size_t end) {
    return (double)(first + 1 + end) / 2;
}

/* `pooled` holds the first sample's `m` values and then the second's `n`, and `order` sorts it. */
static comparison compare_pooled(const double *pooled, const uint32_t *order, size_t m, size_t n) {
    double rank_sum = 0; /* of the first sample */
    double tie_term = 0;
    size_t first = 0;
    while (first < m + n) {
        const size_t end = end_of_tie(pooled, order, m + n, first);
        for (size_t place = first; place < end; place++) {
            if (order[place] < m)
                rank_sum += rank_of_tie(first, end);
        }
        const double tied = (double)(end - first);
        tie_term += tied * tied * tied - tied;
        first = end;
    }

    const double u = rank_sum - (double)m * (double)(m + 1) / 2;
    const double pairs = (double)m * (double)n;
    return (comparison){.u = u, .p = two_sided_p(m, n, u, tie_term), .a12 = u / pairs};
}

bool mann_whitney(const double *a, size_t a_count, const double *b, size_t b_count,
                  comparison *result, retecs_error *error) {
    *result = (comparison){.u = NAN, .p = NAN, .a12 = NAN};
    double *const pooled = allocate(a_count + b_count, sizeof *pooled, error);
    if (!pooled)
        return false;
    const size_t m = copy_known(pooled, a, a_count);
    const size_t n = copy_known(pooled + m, b, b_count);
    uint32_t *const order = sorted_indices(pooled, m + n, ASCENDING);
    if (!order) {
        free(pooled);
        return FAIL_MEMORY(error);
    }

    if (m > 0 && n > 0)
        *result = compare_pooled(pooled, order, m, n);
    free(pooled);
    free(order);
    return true;
}

bool average_ranks(const double *values, size_t count, double *ranks) {
    uint32_t *const order = sorted_indices(values, count, ASCENDING);
    if (!order)
        return false;

    size_t first = 0;
    while (first < count) {
        const size_t end = end_of_tie(values, order, count, first);
        for (size_t place = first; place < end; place++)
            ranks[order[place]] = rank_of_tie(first, end);
        first = end;
    }
    free(order);
    return true;
}

double rank_correlation(const double *a, const double *b, size_t count) {
    const double middle = (double)(count + 1) / 2;
    double product = 0;
    double a_squares = 0;
    double b_squares = 0;
    double a_lowest = INFINITY;
    double a_highest = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        product += (a[i] - middle) * (b[i] - middle);
        a_squares += (a[i] - middle) * (a[i] - middle);
        b_squares += (b[i] - middle) * (b[i] - middle);
        a_lowest = MIN(a_lowest, a[i]);
        a_highest = MAX(a_highest, a[i]);
    }
    if (a_squares == 0 || b_squares == 0)
        return NAN;

    /* The outermost ranks lie half the count apart if there are two values, and further if more. */
    const bool a_has_two_values = a_highest - a_lowest == (double)count / 2;
    if (a_has_two_values)
        return product / a_squares;
    return product / sqrt(a_squares * b_squares);
}

bool holm_correct(double *p, size_t count, retecs_error *error) {
    uint32_t *const order = sorted_indices(p, count, ASCENDING);
    if (!order)
        return FAIL_MEMORY(error);

    size_t tests_left = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isnan(p[i]))
            tests_left++;
    }

    double highest = 0;
    for (size_t place = 0; place < count; place++) {
        double *const value = &p[order[place]];
        if (isnan(*value))
            continue;
        const double corrected = fmin(1, *value * (double)tests_left);
        highest = fmax(highest, corrected);
        *value = highest;
        tests_left--;
    }
    free(order);
    return true;
}

/* This is a finite series (Abramowitz and Stegun 26.4.4 and 26.4.5). Its terms are computed from
 * their logarithms, so that none overflows. */
double chi_squared_tail(double x, size_t freedom) {
    if (x <= 0)
        return 1;
    const bool is_odd = freedom % 2 == 1;
    const double first_power = is_odd ? 0.5 : 0;

    double tail = is_odd ? erfc(sqrt(x / 2)) : 0;
    for (size_t k = 0; k < freedom / 2; k++) {
        const double power = (double)k + first_power;
        tail += exp(power * log(x / 2) - x / 2 - lgamma(power + 1));
    }
    return fmin(tail, 1);
}

/* The chance that `count` standard normal values span less than `range`. It integrates over the
 * highest of them, z, to eight deviations on each side. */
static double range_coverage(double range, size_t count) {
    enum { STEPS_EACH_SIDE = 400 };
    const double step = 0.02;
    double sum = 0;
    for (int i = -STEPS_EACH_SIDE; i <= STEPS_EACH_SIDE; i++) {
        const double z = i * step;
        const double within_range = (erfc((z - range) / M_SQRT2) - erfc(z / M_SQRT2)) / 2;
        sum += exp(-z * z / 2) * pow(within_range, (double)count - 1);
    }
    return sum * step * (double)count / sqrt(2 * M_PI);
}

double critical_difference(size_t methods, size_t blocks) {
    enum { LARGEST_RANGE = 16, HALVINGS = 40 };
    const double range =
        bound_with_coverage(range_coverage, methods, INTERVAL_COVERAGE, LARGEST_RANGE, HALVINGS);
    return range * sqrt((double)methods * (double)(methods + 1) / (12 * (double)blocks));
}
