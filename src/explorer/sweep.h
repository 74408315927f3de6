/* A study that the explorer fills in a cycle at a time, and the settings that span its grid. */
#ifndef RETECS_EXPLORER_SWEEP_H
#define RETECS_EXPLORER_SWEEP_H

#include "study/recipe.h"
#include "study/study.h"

enum { MOST_SWEEP_AXES = 8, SWEEP_SEEDS = 10 };

/* A setting that varies, or the histories. */
typedef struct {
    short_text name;
    name_table values;
} sweep_axis;

/* The apps that were opened from its cells share it. */
typedef struct sweep {
    size_t holders;
    study work;
    dataset **sets; /* those that it has opened itself, by history */
    read_options reading;
    char agent_path[MAX_PATH]; /* empty unless its runs go on from a saved agent */
    cJSON *own_agent;
    sweep_axis axes[MOST_SWEEP_AXES + 1];    /* the settings, and then the histories */
    size_t settings;                         /* how many axes are settings */
    uint32_t (*places)[MOST_SWEEP_AXES + 1]; /* each cell's value on each axis */
    size_t finished,
        turn; /* runs; and the next to start, counted seed by seed so that the map fills early */
    retecs_run *running;
    bool paused;
} sweep;

/* These take over the study, even on failure. It opens each history when it first needs it. */
sweep *sweep_of_study(study *work, const read_options *reading, const char *agent_path,
                      retecs_error *error);
/* Words such as history=2,4,8, and perhaps runs=N or metric=NAME, over `base`. The input must
 * outlive it. */
sweep *sweep_of_text(const char *text, const retecs_settings *base, const run_input *input,
                     retecs_error *error);
sweep *sweep_hold(sweep *self);
void sweep_release(sweep *self);

/* These take NULL too. */
bool sweep_is_complete(const sweep *self);
bool sweep_is_running(const sweep *self);
/* A failure pauses it. */
bool sweep_step(sweep *self, retecs_error *error);

/* As the member "sweep" of a workspace. Without that member, `*restored` is NULL. */
void sweep_save(const sweep *self, json_builder *json);
bool sweep_restore(const cJSON *document, const read_options *reading, sweep **restored,
                   retecs_error *error);

#endif
