#include "study/blocks.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/random.h"

enum { RESAMPLES = 2000 };

size_t series_blocks(const block_series *curve) {
    return MIN(curve->cycles, MOST_BLOCKS);
}

block_series series_of(const metric *which, const cycle_score *cycles, size_t count) {
    block_series curve = {0};
    for (size_t i = 0; i < count && !which->needs_a_find; i++)
        curve.cycles += cycles[i].counts && !isnan(metric_value(which, &cycles[i]));
    for (size_t i = 0, seen = 0; seen < curve.cycles; i++) {
        const double value = metric_value(which, &cycles[i]);
        const double weight = metric_weight(which, &cycles[i]);
        if (!cycles[i].counts || isnan(value))
            continue;
        const size_t block = seen++ * series_blocks(&curve) / curve.cycles;
        curve.sums[block] += weight * value;
        curve.weights[block] += weight;
        curve.ends[block] = (double)i + 1;
    }
    return curve;
}

void series_add(block_series *total, const block_series *more, bool is_first) {
    if (is_first)
        *total = *more;
    if (total->cycles != more->cycles)
        total->cycles = 0;
    for (size_t block = 0; !is_first && block < series_blocks(total); block++) {
        total->sums[block] += more->sums[block];
        total->weights[block] += more->weights[block];
    }
}

void series_write(FILE *out, const metric *which, const block_series *curve) {
    fprintf(out, "%s %zu", which->name, curve->cycles);
    for (size_t block = 0; block < series_blocks(curve); block++) {
        fprintf(out, " %s %s %.0f", number_text(curve->sums[block]).text,
                number_text(curve->weights[block]).text, curve->ends[block]);
    }
}

static bool next_number(const char **text, double *value) {
    if (**text != ' ')
        return false;
    const char *const start = *text + 1;
    *text = start + strcspn(start, " ");
    return number_parse(start, (size_t)(*text - start), value);
}

block_series series_read(const metric *which, const char *text) {
    block_series curve = {0};
    double cycles;
    if (strncmp(text, which->name, strlen(which->name)) != 0)
        return curve;
    text += strlen(which->name);
    if (!next_number(&text, &cycles) || !(cycles >= 0 && cycles < 0x1p32))
        return curve;
    curve.cycles = (size_t)cycles;
    for (size_t block = 0; block < series_blocks(&curve); block++) {
        if (!next_number(&text, &curve.sums[block]) || !next_number(&text, &curve.weights[block]) ||
            !next_number(&text, &curve.ends[block]))
            return (block_series){0};
    }
    return curve;
}

/* With `random`, of blocks drawn with replacement. */
static double mean_of_blocks(const block_series *curve, retecs_random *random) {
    double sum = 0;
    double weight = 0;
    for (size_t i = 0; i < series_blocks(curve); i++) {
        const size_t block = random ? random_below(random, series_blocks(curve)) : i;
        sum += curve->sums[block];
        weight += curve->weights[block];
    }
    return sum / weight;
}

estimate paired_difference(const block_series *a, const block_series *b, size_t runs) {
    block_series gap = {.cycles = a->cycles};
    const size_t blocks = series_blocks(&gap);
    for (size_t run = 0; run < runs; run++) {
        if (!blocks || a[run].cycles != gap.cycles || b[run].cycles != gap.cycles)
            return (estimate){0, NAN, NAN, NAN};
        for (size_t block = 0; block < blocks; block++) {
            gap.sums[block] += a[run].sums[block] - b[run].sums[block];
            gap.weights[block] += a[run].weights[block];
        }
    }
    if (blocks < 2)
        return (estimate){gap.cycles, mean_of_blocks(&gap, NULL), NAN, NAN};
    double means[RESAMPLES];
    retecs_random random = random_stream(0, 0, FOR_EXPLANATION);
    for (size_t i = 0; i < RESAMPLES; i++)
        means[i] = mean_of_blocks(&gap, &random);
    /* Percentiles of so few blocks cover too little, so the spread is widened as for a small
     * sample. */
    const double spread =
        estimate_mean(means, RESAMPLES).deviation * sqrt((double)blocks / (double)(blocks - 1));
    return (estimate){gap.cycles, mean_of_blocks(&gap, NULL), spread,
                      spread * student_quantile(0.95, blocks - 1)};
}
