#include "study/selection.h"

#include <math.h>
#include <stdlib.h>

double combination_mean(const study *of, size_t combination, size_t left_out) {
    const size_t each = of->cell_count / of->paths.count;
    double mean = 0;
    double known = 0;
    for (size_t history = 0; history < of->paths.count; history++) {
        const double value = study_mean(of, history * each + combination);
        if (history != left_out && !isnan(value))
            mean += (value - mean) / ++known;
    }
    return known > 0 ? mean : NAN;
}

static size_t best_by(const study *of, double (*score)(const study *, size_t, size_t),
                      size_t part) {
    size_t best = SIZE_MAX;
    double highest = -INFINITY;
    for (size_t i = 0, count = study_combinations(of); i < count; i++) {
        const double value = study_sign(of) * score(of, i, part);
        if (cell_sees_verdicts(&of->cells[i]) || !(value > highest))
            continue;
        highest = value;
        best = i;
    }
    return best;
}

size_t best_combination(const study *of, size_t left_out) {
    return best_by(of, combination_mean, left_out);
}

/* Half 0 is the earlier blocks, and 1 the later. */
static double half_mean(const study *of, size_t cell, size_t half) {
    const size_t blocks = series_blocks(of->curves);
    double sum = 0;
    double weight = 0;
    for (const block_series *run = of->curves + cell * of->runs;
         run < of->curves + (cell + 1) * of->runs; run++) {
        for (size_t block = half ? blocks / 2 : 0; block < (half ? blocks : blocks / 2); block++) {
            sum += run->sums[block];
            weight += run->weights[block];
        }
    }
    return sum / weight;
}

bool can_cross_validate(const study *of, retecs_error *error) {
    if (study_combinations(of) < 2) {
        return FAIL_USAGE(
            error, "--cross-validate needs settings to choose among, and each history only once");
    }
    for (size_t job = 0; of->paths.count == 1 && job < of->cell_count * of->runs; job++) {
        if (of->done[job] &&
            (of->curves[job].cycles < 2 || of->curves[job].cycles != of->curves->cycles)) {
            return FAIL_USAGE(error,
                              "with one history, --cross-validate needs two or more cycles that "
                              "have %s, and the same ones in every line",
                              metric_table[of->tested].name);
        }
    }
    return true;
}

double held_out_score(const study *of, size_t history, size_t combination) {
    return of->paths.count == 1 ? half_mean(of, combination, 1)
                                : study_mean(of, history * study_combinations(of) + combination);
}

validation cross_validate(const study *of, size_t history) {
    const bool single = of->paths.count == 1;
    const size_t chosen = single ? best_by(of, half_mean, 0) : best_combination(of, history);
    return (validation){chosen, chosen == SIZE_MAX ? NAN : held_out_score(of, history, chosen),
                        single ? of->curves->ends[series_blocks(of->curves) / 2 - 1] + 1 : 0};
}

friedman_test friedman(const study *of, double *mean_ranks) {
    const size_t count = study_combinations(of);
    double *const values = allocate(3 * count, sizeof *values, NULL);
    friedman_test found = {0, NAN, NAN, NAN};
    if (!values)
        return found;
    double *const ranks = values + count;
    double *const sums = ranks + count;
    const double middle = (double)(count + 1) / 2;
    double within = 0;
    double between = 0;
    for (size_t history = 0; history < of->paths.count; history++) {
        bool whole = true;
        for (size_t i = 0; i < count; i++) {
            values[i] = -study_sign(of) * study_mean(of, history * count + i);
            whole &= !isnan(values[i]);
        }
        if (!whole || !average_ranks(values, count, ranks))
            continue;
        found.histories++;
        for (size_t i = 0; i < count; i++) {
            sums[i] += ranks[i] - middle;
            within += (ranks[i] - middle) * (ranks[i] - middle);
        }
    }
    for (size_t i = 0; i < count; i++) {
        between += sums[i] * sums[i];
        if (mean_ranks)
            mean_ranks[i] = middle + sums[i] / (double)found.histories;
    }
    free(values);
    if (found.histories < 2 || count < 2)
        return found;
    found.statistic = within > 0 ? (double)(count - 1) * between / within : 0;
    found.p = chi_squared_tail(found.statistic, count - 1);
    found.critical_difference = critical_difference(count, found.histories);
    return found;
}
