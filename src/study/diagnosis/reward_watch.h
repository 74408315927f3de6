/* What a reward pays for, measured by asking it about the same cycle with one thing changed. */
#ifndef RETECS_STUDY_DIAGNOSIS_REWARD_WATCH_H
#define RETECS_STUDY_DIAGNOSIS_REWARD_WATCH_H

#include "engine/run.h"
#include "study/diagnosis/findings.h"

typedef struct {
    double mean;    /* over all rows */
    double largest; /* the largest size of a reward */
    uint32_t its_row;
    double worth; /* of the verdict, as a mean over the failures tried; NaN without any */
} cycle_rewards;

/* Rows that ran, asked about with either verdict. */
typedef struct {
    size_t tried;
    double worth;                     /* the mean of what failing adds */
    occasions earns_less, earns_same; /* by failing */
    size_t shared; /* of the latter: it adds something, but as much to every row */
} verdict_probes;

/* Passes, asked about in another place. */
typedef struct {
    size_t tried;
    double gain; /* the mean of what that adds */
    occasions earns_more;
    example first;
} place_probes;

typedef struct {
    cycle_rewards *cycles;
    quick_watch quick;
    verdict_probes failures, passes;
    place_probes left_out, put_first; /* the latter against put last, in a cycle without failures */
    /* All rows but the failures found. */
    size_t others;
    double others_mean, others_squares;
    occasions remarkable; /* by the agent's own remark, if it has one */
    double lowest, highest, lowest_priority, highest_priority;
    retecs_record imagined;
    double *before, *after; /* scratch */
} reward_watch;

/* Free it whether this succeeds or not. */
bool reward_watch_init(reward_watch *self, const retecs_history *history, retecs_error *error);
void reward_watch_free(reward_watch *self);
/* Does the run's next cycle, and asks its questions before the reward has met that. */
bool reward_watch_step(reward_watch *self, retecs_run *run, retecs_error *error);
/* What failing adds: to the failures found, or where there were next to none, to the passes. */
const verdict_probes *informative_probes(const reward_watch *self);

#endif
