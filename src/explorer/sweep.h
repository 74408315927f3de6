/* A study that the explorer fills in a cycle at a time, and the settings that span its grid. */
#ifndef RETECS_EXPLORER_SWEEP_H
#define RETECS_EXPLORER_SWEEP_H

#include "study/recipe.h"
#include "study/study.h"

enum { MOST_SWEEP_AXES = 8, SWEEP_SEEDS = 10 };

/* An axis of the grid: a setting that varies, or the histories. */
typedef struct {
    short_text name;
    name_table values;
} sweep_axis;

/* A sweep is shared by the apps that were opened from its cells, so it counts its holders. */
typedef struct explorer_sweep {
    size_t holders;
    study study;

    dataset **opened_data; /* by history; NULL where the sweep has not opened it itself */
    read_options reading;
    char agent_path[MAX_PATH]; /* empty unless the runs go on from a saved agent */
    cJSON *opened_agent;       /* that agent, once it has been read */

    sweep_axis axes[MOST_SWEEP_AXES + 1];    /* the settings, and then the histories */
    size_t setting_count;                    /* how many axes are settings */
    uint32_t (*places)[MOST_SWEEP_AXES + 1]; /* each cell's value on each axis */

    size_t finished; /* how many jobs are done */
    /* Counts through the jobs seed by seed, not cell by cell, so that the map fills early. */
    size_t turn;
    retecs_run *running; /* the job in hand, or NULL */
    bool paused;
} explorer_sweep;

/* Makes a sweep that takes over the study, even on failure. The sweep opens each history when it
 * first needs it. */
explorer_sweep *sweep_of_study(study *grid, const read_options *reading, const char *agent_path,
                               retecs_error *error);
/* Makes a sweep over `base` from words such as history=2,4,8, and perhaps runs=N or metric=NAME.
 * The input must outlive the sweep. It is defined in sweep_text.c. */
explorer_sweep *sweep_of_text(const char *text, const retecs_settings *base, const run_input *input,
                              retecs_error *error);
/* Adds a holder, and returns the sweep, which may be NULL. */
explorer_sweep *sweep_hold(explorer_sweep *self);
/* Takes a holder away, and frees the sweep with the last one. */
void sweep_release(explorer_sweep *self);

size_t sweep_job_count(const explorer_sweep *self);
/* Whether all jobs are done. NULL counts as complete. */
bool sweep_is_complete(const explorer_sweep *self);
/* Whether the sweep is neither complete nor paused. It may be NULL. */
bool sweep_is_running(const explorer_sweep *self);
/* Computes one more cycle of a job. A failure pauses the sweep. */
bool sweep_step(explorer_sweep *self, retecs_error *error);

#endif
