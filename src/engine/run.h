/* The inside of a run. */
#ifndef RETECS_ENGINE_RUN_H
#define RETECS_ENGINE_RUN_H

#include <retecs/run.h>

#include "base/sort.h"
#include "engine/archive.h"
#include "engine/features.h"
#include "engine/formula/reward.h"
#include "engine/knowledge.h"
#include "engine/metrics.h"
#include "engine/schedule/log_replay.h"
#include "engine/schedule/max_wait.h"
#include "engine/settings/settings.h"
#include "engine/state.h"

/* The settings in force from one cycle on. A fork has several. */
typedef struct stage {
    size_t from; /* a cycle's number */
    retecs_settings settings;
    reward *reward;
    struct stage *next;
} stage;

/* The states of all of a history's cycles; see shared_states.h. */
typedef struct {
    retecs_observation *rows;
    state_scale *scales; /* by cycle */
    double *totals;
    distinct_states *distinct; /* or NULL */
    size_t cycles;             /* of `distinct` */
} history_states;

struct retecs_run {
    const retecs_history *history;
    stage *stages;
    size_t done; /* cycles of this history */
    size_t age;  /* cycles that a loaded agent had lived before them */
    void *agent;
    const reward_program
        *rewarding; /* whose memory follows; NULL unless the latest reward was a program */
    void *reward_memory;
    size_t tests, widest, cycles; /* of the history, when the arrays were made */
    test_knowledge *known;
    run_features features;
    bool skip_oracle;      /* studies never read it */
    bool skip_nrpa;        /* where nothing would show it */
    bool skip_napfd_first; /* likewise */
    bool planning;         /* a real pipeline has given the durations */
    bool frozen;           /* the agent is not asked to learn */
    bool scores_only;      /* no record is read, so a cycle without failures may go unscheduled */
    size_t failures_end; /* then, the row after the last failure: from there on, learning changes no
                            score */
    const history_states
        *shared; /* NULL unless it need not compute its own; it then keeps no knowledge */
    enum { CYCLE_UNSEEN, CYCLE_OBSERVED, CYCLE_PLANNED } progress;
    bool priorities_given; /* by the caller, in this cycle */

    retecs_record record;
    retecs_scene scene;
    state_scale scale;
    wait_turns turns;
    retecs_metrics *metrics;
    cycle_score *scores;
    uint8_t *failed_last; /* for each test, the true verdict of its latest row. A restored run's
                             scores are not read. */
    /* Scratch for the widest cycle. */
    retecs_record oracle;
    log_replay replay;
    sort_item *sorting;
    uint32_t *best_order; /* two for each row */
    double *durations;    /* as the scheduler sees them */
};

/* The arrays that a scheduler needs of a record: order, schedule, rank, worker and start. */
bool schedule_allocate(retecs_record *record, size_t rows);
void schedule_free(retecs_record *record);

const stage *run_stage_at(const retecs_run *run, size_t cycle);
/* A pipeline and its log have such estimates already. */
bool run_estimates_durations(const retecs_run *run, const retecs_settings *settings);
/* Whether its states follow from the history alone, whatever it schedules. */
bool run_sees_fixed_states(const retecs_run *run);
/* Says that only its scores will be read, apart from the oracle and NRPA. It skips what cannot
 * change them. */
void run_keep_only_scores(retecs_run *run);
/* Fails with the cycle and the reason, if the agent says that its latest call did. */
bool run_check_agent(const retecs_run *run, const char *phase, retecs_error *error);
/* Hashes of the latest cycle, by which a replay shows whether programs did the same again. */
typedef struct {
    uint64_t priorities, rewards;
} fingerprint;
fingerprint run_fingerprint(const retecs_run *run);

typedef struct {
    size_t cycle; /* 0 if all was the same */
    bool by_reward;
} unrepeatable;

static inline unrepeatable compare_fingerprints(size_t cycle, fingerprint a, fingerprint b) {
    const bool same_priorities = a.priorities == b.priorities;
    return (unrepeatable){same_priorities && a.rewards == b.rewards ? 0 : cycle, same_priorities};
}

/* Rewards the rows of the cycle in hand, which has been executed, or of an imagined copy of it. */
bool run_reward(retecs_run *run, const retecs_record *record, double *rewards, retecs_error *error);
/* Saves or loads all that the run has learned. */
bool run_transfer(retecs_run *run, retecs_archive *archive);
bool run_snapshot(retecs_run *run, snapshot *data, retecs_error *error);
/* Goes back or forth to a snapshot taken after `done` cycles. */
bool run_restore(retecs_run *run, snapshot *data, size_t done, retecs_error *error);
/* Gives a twin this run's agent, and nothing else that it has learned. */
bool run_copy_agent(retecs_run *to, const retecs_run *from, snapshot *scratch, retecs_error *error);
/* A run with the same history, stages and age, and a fresh agent. */
retecs_run *run_twin(const retecs_run *run, retecs_error *error);

/* Makes room for the cycles and tests that the history has gained. */
bool run_follow_history(retecs_run *run, retecs_error *error);

/* The first part of retecs_run_observe. Returns the rows' total duration; NaN if out of memory. */
double step_find_states(retecs_run *run, const retecs_settings *settings, size_t count);
/* The parts of retecs_run_learn, for a caller who looks at the cycle in between. */
void step_execute(retecs_run *run, const retecs_results *results);
bool step_learn(retecs_run *run, const double *measured, retecs_error *error);

#endif
