#include "study/selection.h"

#include <math.h>
#include <stdlib.h>

enum { EARLIER_HALF, LATER_HALF };

/* Scores a combination on a part of the study, such as a half of the cycles. */
typedef double combination_score(const study *grid, size_t combination, size_t part);

static bool has_one_history(const study *grid) {
    return grid->paths.count == 1;
}

double combination_mean(const study *grid, size_t combination, size_t left_out) {
    const size_t combinations = grid->cell_count / grid->paths.count;
    online_mean mean = {0};
    for (size_t history = 0; history < grid->paths.count; history++) {
        if (history != left_out)
            online_mean_add(&mean, study_mean(grid, history * combinations + combination));
    }
    return online_mean_value(&mean);
}

static size_t best_by(const study *grid, combination_score *score, size_t part) {
    const size_t combinations = study_combinations(grid);
    size_t best = SIZE_MAX;
    double highest = -INFINITY;
    for (size_t i = 0; i < combinations; i++) {
        if (cell_sees_verdicts(&grid->cells[i]))
            continue;
        const double value = study_sign(grid) * score(grid, i, part);
        if (value > highest) {
            highest = value;
            best = i;
        }
    }
    return best;
}

size_t best_combination(const study *grid, size_t left_out) {
    return best_by(grid, combination_mean, left_out);
}

/* A cell's mean over the blocks of EARLIER_HALF or LATER_HALF. */
static double half_mean(const study *grid, size_t cell, size_t half) {
    const size_t blocks = series_blocks(&grid->series[0]);
    const size_t first = half == EARLIER_HALF ? 0 : blocks / 2;
    const size_t end = half == EARLIER_HALF ? blocks / 2 : blocks;
    double sum = 0;
    double weight = 0;
    for (size_t run = 0; run < grid->runs; run++) {
        const block_series *const series = &grid->series[cell * grid->runs + run];
        for (size_t block = first; block < end; block++) {
            sum += series->sums[block];
            weight += series->weights[block];
        }
    }
    return sum / weight;
}

static double first_cycle_of_later_half(const study *grid) {
    const block_series *const series = &grid->series[0];
    const size_t last_earlier_block = series_blocks(series) / 2 - 1;
    return series->ends[last_earlier_block] + 1;
}

static bool runs_can_be_halved_alike(const study *grid) {
    for (size_t job = 0; job < grid->cell_count * grid->runs; job++) {
        if (!grid->done[job])
            continue;
        const size_t cycles = grid->series[job].cycles;
        if (cycles < 2 || cycles != grid->series[0].cycles)
            return false;
    }
    return true;
}

bool can_cross_validate(const study *grid, retecs_error *error) {
    if (study_combinations(grid) < 2) {
        return FAIL_USAGE(
            error, "--cross-validate needs settings to choose among, and each history only once");
    }
    if (has_one_history(grid) && !runs_can_be_halved_alike(grid)) {
        return FAIL_USAGE(error,
                          "with one history, --cross-validate needs two or more cycles that "
                          "have %s, and the same ones in every line",
                          metric_table[grid->tested].name);
    }
    return true;
}

double held_out_score(const study *grid, size_t history, size_t combination) {
    if (has_one_history(grid))
        return half_mean(grid, combination, LATER_HALF);
    return study_mean(grid, history * study_combinations(grid) + combination);
}

validation cross_validate(const study *grid, size_t history) {
    validation result = {.score = NAN};
    if (has_one_history(grid)) {
        result.chosen = best_by(grid, half_mean, EARLIER_HALF);
        result.first_cycle = first_cycle_of_later_half(grid);
    } else {
        result.chosen = best_combination(grid, history);
    }
    if (result.chosen != SIZE_MAX)
        result.score = held_out_score(grid, history, result.chosen);
    return result;
}

/* Ranks the combinations on one history, with the best first. It returns false if one of them has
 * no value there, or if memory runs out. `values` is scratch space. */
static bool rank_combinations(const study *grid, size_t history, size_t combinations,
                              double *values, double *ranks) {
    for (size_t i = 0; i < combinations; i++) {
        values[i] = -study_sign(grid) * study_mean(grid, history * combinations + i);
        if (isnan(values[i]))
            return false;
    }
    return average_ranks(values, combinations, ranks);
}

friedman_test friedman(const study *grid, double *mean_ranks) {
    friedman_test test = {.statistic = NAN, .p = NAN, .critical_difference = NAN};
    const size_t count = study_combinations(grid);
    double *const values = allocate(3 * count, sizeof *values, NULL);
    if (!values)
        return test;
    double *const ranks = values + count;
    double *const offset_sums = ranks + count; /* of each combination's ranks from the middle */

    const double middle = (double)(count + 1) / 2;
    double squares_within = 0;
    for (size_t history = 0; history < grid->paths.count; history++) {
        if (!rank_combinations(grid, history, count, values, ranks))
            continue;
        test.histories++;
        for (size_t i = 0; i < count; i++) {
            const double offset = ranks[i] - middle;
            offset_sums[i] += offset;
            squares_within += offset * offset;
        }
    }

    double squares_between = 0;
    for (size_t i = 0; i < count; i++) {
        squares_between += offset_sums[i] * offset_sums[i];
        if (mean_ranks)
            mean_ranks[i] = middle + offset_sums[i] / (double)test.histories;
    }
    free(values);
    if (test.histories < 2 || count < 2)
        return test;

    const size_t freedom = count - 1;
    test.statistic = squares_within > 0 ? (double)freedom * squares_between / squares_within : 0;
    test.p = chi_squared_tail(test.statistic, freedom);
    test.critical_difference = critical_difference(count, test.histories);
    return test;
}
