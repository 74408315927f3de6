/* Which part of a reward's formula is to blame, found by running the formula without each part. */
#ifndef RETECS_STUDY_DIAGNOSIS_CULPRIT_H
#define RETECS_STUDY_DIAGNOSIS_CULPRIT_H

#include "study/diagnosis/checks.h"

/* Two parts that do harm only together, or each as much as both. */
typedef struct {
    const formula_part *first; /* NULL if no pair is to blame */
    formula_part second;       /* a part of what is left without the first */
    estimate gain;             /* without both */
} culprit_pair;

/* Names one part as the result's culprit, or two in `*pair`, or none. The formula without them
 * becomes the context's `mended`. `cost` is what the reward loses against the experiment `tcfail`,
 * or 0 if only its flaw counts. */
check_status find_culprits(check_context *self, const experiment *tcfail, double cost,
                           culprit_pair *pair, retecs_error *error);

#endif
