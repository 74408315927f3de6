/* A metric's time series in blocks of cycles, and the difference of two runs paired by cycle. */
#ifndef RETECS_STUDY_BLOCKS_H
#define RETECS_STUDY_BLOCKS_H

#include <stdio.h>

#include "engine/metrics.h"
#include "study/statistics.h"

enum { MOST_BLOCKS = 20 };

/* The cycles that count and have a value of the metric, cut into blocks of nearly equal length. */
typedef struct {
    size_t cycles;            /* 0 if the series is unknown, or cannot be paired */
    double sums[MOST_BLOCKS]; /* of the weighted values */
    double weights[MOST_BLOCKS];
    double ends[MOST_BLOCKS]; /* each block's last cycle */
} block_series;

/* How many blocks the series has. */
size_t series_blocks(const block_series *series);
/* Cuts a run's scores into blocks. A metric that needs a failure to be found gets an unknown
 * series, since two runs have its values in different cycles. */
block_series series_of(const metric *scored, const cycle_score *cycles, size_t count);
/* Adds a series to a total, or with `is_first` starts the total from it. The total is unknown
 * unless all its series have the same number of cycles. */
void series_add(block_series *total, const block_series *more, bool is_first);
/* Writes the series as one field of a CSV file, which starts with the metric's name. */
void series_write(FILE *out, const metric *scored, const block_series *series);
/* Reads such a field. The series is unknown if the field is malformed, or is another metric's. */
block_series series_read(const metric *scored, const char *text);

/* Estimates the mean of a - b over the runs and cycles. The interval comes from resampling whole
 * blocks, since neighbouring cycles fail alike. The estimate's count is the number of cycles, and
 * it is unknown unless all runs have the same number. */
estimate paired_difference(const block_series *a, const block_series *b, size_t runs);

#endif
