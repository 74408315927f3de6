/* What a reward pays for, measured by asking it about the same rows with another verdict, or left out. */
#ifndef RETECS_STUDY_REWARD_WATCH_H
#define RETECS_STUDY_REWARD_WATCH_H

#include "engine/run.h"
#include "study/quick_findings.h"

typedef struct {
    double mean;    /* over all rows */
    double largest; /* the largest size of a reward */
    uint32_t its_row;
    double worth; /* of the verdict, as a mean over the failures found; NaN without any */
} cycle_rewards;

typedef struct {
    cycle_rewards *cycles;
    /* The failures found, against the same rows passing. */
    size_t found;
    double worth; /* the mean of what failing adds */
    occasions earns_less, earns_same;
    /* The passes, against the same rows left out. */
    size_t passed;
    double idle_gain; /* the mean of what being left out adds */
    occasions idle_earns_more;
    /* All rows but the failures found. */
    size_t others;
    double others_mean, others_squares;
    /* The agent's own remark, if it has one. */
    occasions remarkable;
    double highest;
    double *scratch;
} reward_watch;

bool reward_watch_init(reward_watch *self, const retecs_history *history, retecs_error *error);
void reward_watch_free(reward_watch *self);
/* Takes in the cycle that the run has just done. */
void reward_watch_observe(reward_watch *self, const retecs_run *run);

#endif
