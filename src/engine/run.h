/* The inside of a run. */
#ifndef RETECS_ENGINE_RUN_H
#define RETECS_ENGINE_RUN_H

#include <retecs/run.h>

#include "base/random.h"
#include "base/sort.h"
#include "engine/archive.h"
#include "engine/features.h"
#include "engine/fingerprint.h"
#include "engine/formula/reward.h"
#include "engine/knowledge.h"
#include "engine/metrics.h"
#include "engine/record_arrays.h"
#include "engine/schedule/log_replay.h"
#include "engine/schedule/max_wait.h"
#include "engine/settings/settings.h"
#include "engine/state.h"

/* The settings in force from one cycle on. A forked run has several stages. */
typedef struct stage {
    size_t from; /* a cycle's number */
    retecs_settings settings;
    reward *reward;
    struct stage *next;
} stage;

/* The states of one cycle's rows. */
typedef struct {
    retecs_observation *rows;
    double total_duration;
    state_scale scale;
    const distinct_states *distinct; /* NULL unless they are shared; see shared_states.h */
} cycle_states;

/* How a run differs from the library's ordinary one. These are fixed when it is made. */
typedef struct {
    /* These save time where nothing would show the result, which is then NaN. */
    bool skip_oracle;
    bool skip_costly_metrics; /* see metric_is_costly */
    /* The history holds a pipeline's estimates of the durations, so the run makes none. */
    bool durations_are_estimates;
    /* The agent stops learning once `learning_cycles` are done. */
    bool stops_learning;
    size_t learning_cycles;
    /* States that the run may borrow, which must outlive it; or NULL. */
    const struct shared_states *shared_states;
} run_options;

/* A run that computes everything. */
#define FULL_RUN ((run_options){0})
/* A run whose NAPFD or rewards are wanted, but neither the oracle nor every metric. */
#define QUICK_RUN ((run_options){.skip_oracle = true, .skip_costly_metrics = true})

struct retecs_run {
    const retecs_history *history;
    run_options options;
    stage *stages;
    size_t done; /* cycles of this history */
    size_t age;  /* cycles that a loaded agent had lived before them */
    /* The sizes that the run's arrays have room for. The history may have outgrown them. */
    size_t tests, widest, cycles;
    size_t failures_end; /* the row after the history's last failure */

    /* What the run has learned. */
    void *agent;
    test_knowledge *known;
    run_features features;
    const reward_program *reward_program; /* NULL unless the latest reward was a program */
    void *reward_memory;                  /* of that program */
    /* Each cycle's states if it has borrowed them, in which case `known` stays empty; or NULL. */
    const cycle_states *borrowed;

    /* The cycle in hand. */
    enum { CYCLE_UNSEEN, CYCLE_OBSERVED, CYCLE_PLANNED } progress;
    bool priorities_given; /* the library's caller gave them, in the agent's place */
    retecs_record record;
    retecs_scene scene;
    state_scale scale;
    wait_turns turns;
    double *durations; /* of its rows, as the scheduler sees them */

    /* The results of each cycle that is done. */
    retecs_metrics *metrics;
    cycle_score *scores;
    /* By test, the true verdict of its latest row. Snapshots lack it, so the scores of a restored
     * run must not be read. */
    uint8_t *failed_before;

    /* Scratch space for the widest cycle. */
    retecs_observation *own_rows;
    retecs_record oracle;
    log_replay replay;
    sort_item *sorting;
    uint32_t *scratch_rows; /* two for each row */
};

/* As retecs_run_new, with options. */
retecs_run *run_new(const retecs_history *history, const retecs_settings *settings,
                    run_options options, retecs_error *error);

/* The first of the history's rows that belong to the cycle in hand. */
static inline size_t run_first_row(const retecs_run *run) {
    return run->history->start[run->done];
}

static inline size_t run_row_count(const retecs_run *run) {
    return run->history->start[run->done + 1] - run_first_row(run);
}

/* The random numbers of the cycle in hand for one purpose. */
static inline retecs_random run_random(const retecs_run *run, random_purpose purpose) {
    return random_stream(run->scene.settings->seed, run->scene.cycle, purpose);
}

/* The stage that is in force at a cycle. */
const stage *run_stage_at(const retecs_run *run, size_t cycle);
/* Whether the run must estimate durations itself. A pipeline and its log hold estimates already. */
bool run_estimates_durations(const retecs_run *run, const retecs_settings *settings);
/* Whether its states follow from the history alone, whatever it schedules. */
bool run_sees_fixed_states(const retecs_run *run);
/* Whether its agent learns nothing from the cycle in hand. */
bool run_is_frozen(const retecs_run *run);
/* Asks the agent whether its latest call failed, and if so reports the cycle and the reason. */
bool run_check_agent(const retecs_run *run, const char *phase, retecs_error *error);
/* The fingerprint of the latest cycle. Its rewards count only if a program gave them. */
fingerprint run_fingerprint(const retecs_run *run);

/* Replaces the agent with one that has learned nothing. */
bool run_renew_agent(retecs_run *run, retecs_error *error);
/* Readies the memory of the reward program that is in force at a cycle, if there is one. The memory
 * lasts through a fork that keeps the program. */
bool run_use_reward_at(retecs_run *run, size_t cycle, retecs_error *error);
void run_forget_reward_memory(retecs_run *run);
/* Rewards the rows of the cycle in hand, which has been executed, or of an imagined copy of it. */
bool run_reward(retecs_run *run, const retecs_record *record, double *rewards, retecs_error *error);

/* The functions from here on are in run_copy.c. */

/* Saves or loads all that the run has learned. */
bool run_transfer(retecs_run *run, retecs_archive *archive);
/* Saves all that the run has learned in `data`. */
bool run_snapshot(retecs_run *run, snapshot *data, retecs_error *error);
/* Goes back or forth to a snapshot taken after `done` cycles. */
bool run_restore(retecs_run *run, snapshot *data, size_t done, retecs_error *error);
/* Gives `to`, a twin of `from`, a copy of its agent, and nothing else that it has learned. */
bool run_copy_agent(retecs_run *to, const retecs_run *from, snapshot *scratch, retecs_error *error);
/* Makes a run with the same history, stages and age, and a fresh agent. */
retecs_run *run_twin(const retecs_run *run, run_options options, retecs_error *error);
/* Makes room for the cycles and tests that the history has gained. */
bool run_follow_history(retecs_run *run, retecs_error *error);

#endif
