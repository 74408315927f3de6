#include "study/statistics.h"

#include <math.h>
#include <stdlib.h>

#include "base/sort.h"

enum { EXACT_SMALLER = 8, EXACT_LARGER = 200 };

/* P(|T| < t) as a finite series (Abramowitz and Stegun 26.7.3 and 26.7.4). */
static double student_coverage(double t, size_t freedom) {
    const double angle = atan(t / sqrt((double)freedom));
    const double c = cos(angle);
    const bool odd = freedom % 2;
    double term = odd ? c : 1;
    double sum = 0;
    for (size_t power = odd; power + 2 <= freedom; power += 2) {
        sum += term;
        term *= c * c * (double)(power + 1) / (double)(power + 2);
    }
    return odd ? (angle + sin(angle) * sum) * 2 / M_PI : sin(angle) * sum;
}

double student_quantile(double coverage, size_t freedom) {
    double low = 0;
    double high = 1024;
    for (int i = 0; i < 64; i++) {
        const double middle = (low + high) / 2;
        *(student_coverage(middle, freedom) < coverage ? &low : &high) = middle;
    }
    return high;
}

/* `b` may be NULL. */
estimate estimate_difference(const double *a, const double *b, size_t count) {
    estimate result = {0, 0, NAN, NAN};
    double squares = 0;
    for (size_t i = 0; i < count;
         i++) { /* Welford's way: equal values give exactly that value and no deviation */
        const double value = b ? a[i] - b[i] : a[i];
        if (isnan(value))
            continue;
        const double step = value - result.mean;
        result.mean += step / (double)++result.count;
        squares += step * (value - result.mean);
    }
    if (!result.count)
        result.mean = NAN;
    if (result.count < 2)
        return result;
    result.deviation = sqrt(squares / (double)(result.count - 1));
    result.ci95 =
        student_quantile(0.95, result.count - 1) * result.deviation / sqrt((double)result.count);
    return result;
}

estimate estimate_mean(const double *values, size_t count) {
    return estimate_difference(values, NULL, count);
}

double mean_of(const double *values, size_t count) {
    double mean = 0;
    double known = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isnan(values[i]))
            mean += (values[i] - mean) / ++known;
    }
    return known > 0 ? mean : NAN;
}

value_range range_of(const double *values, size_t count) {
    value_range range = {INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++)
        range = (value_range){fmin(range.low, values[i]), fmax(range.high, values[i])};
    return range;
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

bool range_is_flat(value_range range) {
    return range.high - range.low <= 1e-9 * fabs(range.high);
}

/* P(U <= u), from the coefficients of the Gaussian binomial. */
static double exact_tail(size_t smaller, size_t larger, size_t u) {
    double ways[EXACT_SMALLER * EXACT_LARGER + 1] = {1};
    double all = 1;
    double tail = 0;
    for (size_t i = 1; i <= smaller; i++) {
        for (size_t k = u; k >= larger + i; k--)
            ways[k] -= ways[k - larger - i];
        for (size_t k = i; k <= u; k++)
            ways[k] += ways[k - i];
        all = all * (double)(larger + i) / (double)i;
    }
    for (size_t k = 0; k <= u; k++)
        tail += ways[k];
    return tail / all;
}

static double two_sided_p(size_t m, size_t n, double u, double tie_term) {
    const double pairs = (double)m * (double)n;
    const double total = (double)(m + n);
    const double lesser = MIN(u, pairs - u);
    if (tie_term == 0 && MIN(m, n) <= EXACT_SMALLER && MAX(m, n) <= EXACT_LARGER)
        return fmin(1, 2 * exact_tail(MIN(m, n), MAX(m, n), (size_t)lesser));
    const double variance = pairs / 12 * (total + 1 - tie_term / (total * (total - 1)));
    return variance > 0 ? fmin(1, erfc((pairs / 2 - lesser - 0.5) / sqrt(2 * variance))) : 1;
}

static size_t append_known(double *to, size_t used, const double *from, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!isnan(from[i]))
            to[used++] = from[i];
    }
    return used;
}

bool mann_whitney(const double *a, size_t a_count, const double *b, size_t b_count,
                  comparison *result, retecs_error *error) {
    *result = (comparison){NAN, NAN, NAN};
    double *pooled = allocate(a_count + b_count, sizeof *pooled, error);
    if (!pooled)
        return false;
    const size_t m = append_known(pooled, 0, a, a_count);
    const size_t total = append_known(pooled, m, b, b_count);
    const size_t n = total - m;
    uint32_t *order = sorted_indices(pooled, total, ASCENDING);
    const bool ok = order || FAIL_MEMORY(error);
    double rank_sum = 0;
    double tie_term = 0;
    for (size_t first = 0, end = 0; ok && first < total; first = end) {
        double from_a = 0;
        for (; end < total && pooled[order[end]] == pooled[order[first]]; end++)
            from_a += order[end] < m;
        const double tied = (double)(end - first);
        rank_sum += from_a * (double)(first + 1 + end) / 2;
        tie_term += tied * tied * tied - tied;
    }
    if (ok && m && n) {
        const double u = rank_sum - (double)m * (double)(m + 1) / 2;
        *result = (comparison){u, two_sided_p(m, n, u, tie_term), u / ((double)m * (double)n)};
    }
    free(pooled);
    free(order);
    return ok;
}

bool average_ranks(const double *values, size_t count, double *ranks) {
    uint32_t *const order = sorted_indices(values, count, ASCENDING);
    for (size_t first = 0, end = 0; order && first < count; first = end) {
        for (end = first + 1; end < count && values[order[end]] == values[order[first]];)
            end++;
        for (size_t place = first; place < end; place++)
            ranks[order[place]] = (double)(first + 1 + end) / 2;
    }
    const bool ok = order != NULL;
    free(order);
    return ok;
}

double rank_correlation(const double *a, const double *b, size_t count) {
    const double middle = (double)(count + 1) / 2;
    double product = 0;
    double a_squares = 0;
    double b_squares = 0;
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        product += (a[i] - middle) * (b[i] - middle);
        a_squares += (a[i] - middle) * (a[i] - middle);
        b_squares += (b[i] - middle) * (b[i] - middle);
        low = MIN(low, a[i]);
        high = MAX(high, a[i]);
    }
    if (a_squares == 0 || b_squares == 0)
        return NAN;
    /* Two groups' mean ranks lie half the count apart, and no more groups' do. */
    return high - low == (double)count / 2 ? product / a_squares
                                           : product / sqrt(a_squares * b_squares);
}

bool holm_correct(double *p, size_t count, retecs_error *error) {
    uint32_t *order = sorted_indices(p, count, ASCENDING);
    if (!order)
        return FAIL_MEMORY(error);
    size_t left = 0;
    for (size_t i = 0; i < count; i++)
        left += isnan(p[i]) ? 0 : 1;
    double highest = 0;
    for (size_t place = 0; place < count; place++) {
        double *const value = &p[order[place]];
        if (!isnan(*value))
            *value = highest = fmax(highest, fmin(1, *value * (double)left--));
    }
    free(order);
    return true;
}

/* A finite series (Abramowitz and Stegun 26.4.4 and 26.4.5), in logarithms so that no term
 * overflows. */
double chi_squared_tail(double x, size_t freedom) {
    if (x <= 0)
        return 1;
    const double half = freedom % 2 ? 0.5 : 0;
    double tail = freedom % 2 ? erfc(sqrt(x / 2)) : 0;
    for (size_t k = 0; k < freedom / 2; k++)
        tail += exp(((double)k + half) * log(x / 2) - x / 2 - lgamma((double)k + half + 1));
    return fmin(tail, 1);
}

/* The chance that `count` normal values span less than `range`. */
static double range_coverage(double range, size_t count) {
    const double step = 0.02;
    double sum = 0;
    for (int i = -400; i <= 400; i++) {
        const double z = i * step;
        const double between = (erfc((z - range) / M_SQRT2) - erfc(z / M_SQRT2)) / 2;
        sum += exp(-z * z / 2) * pow(between, (double)count - 1);
    }
    return sum * step * (double)count / sqrt(2 * M_PI);
}

double critical_difference(size_t methods, size_t blocks) {
    double low = 0;
    double high = 16;
    for (int i = 0; i < 40; i++) {
        const double middle = (low + high) / 2;
        *(range_coverage(middle, methods) < 0.95 ? &low : &high) = middle;
    }
    return high * sqrt((double)methods * (double)(methods + 1) / (12 * (double)blocks));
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
