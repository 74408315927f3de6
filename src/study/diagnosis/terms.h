/* The time series of each part of a reward formula over the cycles. */
#ifndef RETECS_STUDY_DIAGNOSIS_TERMS_H
#define RETECS_STUDY_DIAGNOSIS_TERMS_H

#include "engine/formula/formula_parts.h"
#include "engine/run.h"

typedef struct {
    formula_parts split;
    size_t cycles;
    double *means;              /* each part's series in turn; see terms_series */
    reward *opened[MOST_PARTS]; /* each part as a reward of its own */
    retecs_settings settings;
} term_series;

/* Splits the settings' reward into its parts. A reward that is no formula has none. */
term_series *terms_new(const retecs_history *history, const retecs_settings *settings,
                       retecs_error *error);
void terms_free(term_series *self);
/* Takes in the cycle that the run has just done. */
void terms_observe(term_series *self, const retecs_run *run);
/* A part's mean over the rows of each cycle. It is NaN for a cycle that has not been observed, or
 * in which the part is finite for no row. */
const double *terms_series(const term_series *self, size_t part);

#endif
