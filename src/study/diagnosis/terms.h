/* The time series of each part of a reward formula over the cycles. */
#ifndef RETECS_STUDY_DIAGNOSIS_TERMS_H
#define RETECS_STUDY_DIAGNOSIS_TERMS_H

#include "engine/formula/formula_parts.h"
#include "engine/run.h"

typedef struct {
    formula_parts split;
    size_t cycles;
    /* For each part, a series of its mean over each cycle's rows; NaN where it is nowhere finite,
     * or not yet observed.
     */
    double *means;
    reward *opened[MOST_PARTS];
    retecs_settings settings;
} term_series;

/* A reward that is no formula has no parts. */
term_series *terms_new(const retecs_history *history, const retecs_settings *settings,
                       retecs_error *error);
void terms_free(term_series *self);
/* Takes in the cycle that the run has just done. */
void terms_observe(term_series *self, const retecs_run *run);
const double *terms_series(const term_series *self, size_t part);

#endif
