/* What a reward pays for. It is measured by probes, each of which asks the reward about an imagined
 * cycle that differs from the real one in one thing. */
#ifndef RETECS_STUDY_DIAGNOSIS_REWARD_WATCH_H
#define RETECS_STUDY_DIAGNOSIS_REWARD_WATCH_H

#include "engine/run.h"
#include "study/diagnosis/findings.h"

/* The rewards of one cycle. The numbers are NaN for a cycle that was not watched. */
typedef struct {
    double mean;    /* over all rows */
    double largest; /* the largest size of a reward, whatever its sign */
    uint32_t largest_row;
    double worth; /* the mean of what failing adds, over the failures tried; NaN without any */
} cycle_rewards;

/* Probes that give a row which ran the other verdict. */
typedef struct {
    size_t tried;
    double worth; /* the mean of what failing adds to the row's reward */
    /* The rows that earn less by failing, and those that failing sets no better or worse off than
     * the other rows. */
    occasions earns_less, earns_same;
    /* How many count in `earns_same` because failing changes the reward of every row alike. */
    size_t moves_all_rows;
} verdict_probes;

/* Probes that give a row which passed another place. */
typedef struct {
    size_t tried;
    double gain; /* the mean of what the other place adds to the row's reward */
    occasions earns_more;
    example first; /* the first row tried */
} place_probes;

typedef struct {
    cycle_rewards *cycles;
    quick_watch quick;
    verdict_probes failures, passes; /* by the row's real verdict */
    place_probes left_out;           /* against running */
    place_probes put_first;          /* against being put last, in a cycle without failures */

    /* The rewards of all rows but the failures found: their number, their mean, and the sum of
     * their squared deviations. */
    size_t others;
    double others_mean, others_squares;
    occasions remarkable;   /* the rewards that the agent has a remark about */
    double lowest, highest; /* of all rewards */
    double lowest_priority, highest_priority;

    /* A probe works in these: the imagined cycle, and the rewards before and after its change. */
    retecs_record imagined;
    double *before, *after;
} reward_watch;

/* Starts a watch for runs of this history. Free it whether this succeeds or not. */
bool reward_watch_init(reward_watch *self, const retecs_history *history, retecs_error *error);
void reward_watch_free(reward_watch *self);
/* Does the run's next cycle. The probes come before the real rewards, so that a reward with a
 * memory does not know the cycle yet. */
bool reward_watch_step(reward_watch *self, retecs_run *run, retecs_error *error);
/* How many rows have been tried with the other verdict. */
size_t verdicts_probed(const reward_watch *self);
/* The probes that best tell what failing adds: those of the failures, or those of the passes if
 * next to no failure was found. */
const verdict_probes *informative_probes(const reward_watch *self);

#endif
