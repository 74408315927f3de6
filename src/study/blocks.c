#include "study/blocks.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/random.h"

enum { RESAMPLES = 2000 };

static const block_series UNKNOWN_SERIES = {0};

size_t series_blocks(const block_series *series) {
    return MIN(series->cycles, MOST_BLOCKS);
}

static bool has_value(const metric *scored, const cycle_score *cycle) {
    return cycle->counts && !isnan(metric_value(scored, cycle));
}

block_series series_of(const metric *scored, const cycle_score *cycles, size_t count) {
    if (scored->needs_a_detection)
        return UNKNOWN_SERIES;

    block_series series = {0};
    for (size_t i = 0; i < count; i++) {
        if (has_value(scored, &cycles[i]))
            series.cycles++;
    }

    size_t placed = 0;
    for (size_t i = 0; placed < series.cycles; i++) {
        if (!has_value(scored, &cycles[i]))
            continue;
        const size_t block = placed * series_blocks(&series) / series.cycles;
        const double weight = metric_weight(scored, &cycles[i]);
        series.sums[block] += weight * metric_value(scored, &cycles[i]);
        series.weights[block] += weight;
        series.ends[block] = (double)i + 1;
        placed++;
    }
    return series;
}

void series_add(block_series *total, const block_series *more, bool is_first) {
    if (is_first) {
        *total = *more;
        return;
    }
    if (total->cycles != more->cycles) {
        total->cycles = 0;
        return;
    }
    for (size_t block = 0; block < series_blocks(total); block++) {
        total->sums[block] += more->sums[block];
        total->weights[block] += more->weights[block];
    }
}

void series_write(FILE *out, const metric *scored, const block_series *series) {
    fprintf(out, "%s %zu", scored->name, series->cycles);
    for (size_t block = 0; block < series_blocks(series); block++) {
        fprintf(out, " %s %s %.0f", number_text(series->sums[block]).text,
                number_text(series->weights[block]).text, series->ends[block]);
    }
}

/* Reads a space and the number after it, and moves `*text` past them. */
static bool read_number(const char **text, double *value) {
    if (**text != ' ')
        return false;
    const char *const start = *text + 1;
    const size_t length = strcspn(start, " ");
    *text = start + length;
    return number_parse(start, length, value);
}

static bool read_block(const char **text, block_series *series, size_t block) {
    return read_number(text, &series->sums[block]) && read_number(text, &series->weights[block]) &&
           read_number(text, &series->ends[block]);
}

block_series series_read(const metric *scored, const char *text) {
    const size_t name_length = strlen(scored->name);
    if (strncmp(text, scored->name, name_length) != 0)
        return UNKNOWN_SERIES;
    text += name_length;

    const double too_many_cycles = 0x1p32;
    double cycles;
    if (!read_number(&text, &cycles))
        return UNKNOWN_SERIES;
    if (!(cycles >= 0 && cycles < too_many_cycles))
        return UNKNOWN_SERIES;

    block_series series = {.cycles = (size_t)cycles};
    for (size_t block = 0; block < series_blocks(&series); block++) {
        if (!read_block(&text, &series, block))
            return UNKNOWN_SERIES;
    }
    return series;
}

/* The mean of all blocks or, if `random` is given, of as many blocks drawn with replacement. */
static double mean_of_blocks(const block_series *series, retecs_random *random) {
    const size_t blocks = series_blocks(series);
    double sum = 0;
    double weight = 0;
    for (size_t i = 0; i < blocks; i++) {
        const size_t block = random ? random_below(random, blocks) : i;
        sum += series->sums[block];
        weight += series->weights[block];
    }
    return sum / weight;
}

/* Estimates a series' mean by the bootstrap. */
static estimate estimate_by_resampling(const block_series *series) {
    estimate result = UNKNOWN_ESTIMATE;
    result.count = series->cycles;
    result.mean = mean_of_blocks(series, NULL);
    const size_t blocks = series_blocks(series);
    if (blocks < 2)
        return result;

    double means[RESAMPLES];
    retecs_random random = random_stream(0, 0, FOR_EXPLANATION);
    for (size_t i = 0; i < RESAMPLES; i++)
        means[i] = mean_of_blocks(series, &random);

    /* Percentiles of so few blocks cover too little, so the spread is widened as for a small
     * sample. */
    const double widening = sqrt((double)blocks / (double)(blocks - 1));
    result.deviation = estimate_mean(means, RESAMPLES).deviation * widening;
    result.ci95 = result.deviation * student_quantile(INTERVAL_COVERAGE, blocks - 1);
    return result;
}

estimate paired_difference(const block_series *a, const block_series *b, size_t runs) {
    block_series gap = {.cycles = a->cycles};
    const size_t blocks = series_blocks(&gap);
    for (size_t run = 0; run < runs; run++) {
        if (!blocks || a[run].cycles != gap.cycles || b[run].cycles != gap.cycles)
            return UNKNOWN_ESTIMATE;
        for (size_t block = 0; block < blocks; block++) {
            gap.sums[block] += a[run].sums[block] - b[run].sums[block];
            gap.weights[block] += a[run].weights[block];
        }
    }
    return estimate_by_resampling(&gap);
}
