/* A metric's time series in blocks of cycles, and the difference of two runs paired by cycle. */
#ifndef RETECS_STUDY_BLOCKS_H
#define RETECS_STUDY_BLOCKS_H

#include <stdio.h>

#include "engine/metrics.h"
#include "study/statistics.h"

enum { MOST_BLOCKS = 20 };

/* The cycles that count and have the metric, cut into runs of nearly equal length. */
typedef struct {
    size_t cycles;            /* 0 if the series is not known, or cannot be paired */
    double sums[MOST_BLOCKS]; /* of the weighted values */
    double weights[MOST_BLOCKS];
    double ends[MOST_BLOCKS]; /* each block's last cycle */
} block_series;

size_t series_blocks(const block_series *curve);
block_series series_of(const metric *which, const cycle_score *cycles, size_t count);
/* Adds a series to a total, which the first replaces. The total is unknown unless all have the same
 * cycles. */
void series_add(block_series *total, const block_series *more, bool is_first);
/* As one word for a CSV file, with the metric's name. A word for another metric reads as unknown.
 */
void series_write(FILE *out, const metric *which, const block_series *curve);
block_series series_read(const metric *which, const char *text);

/* The mean of a - b over the runs and cycles, with an interval from resampling whole blocks, since
 * neighbouring cycles fail alike. It is NaN unless all runs have the same cycles; its count is that
 * of the cycles. */
estimate paired_difference(const block_series *a, const block_series *b, size_t runs);

#endif
