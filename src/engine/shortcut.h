/* A quicker step for studies and experiments, which read nothing of a run but its scores.
 *
 * Every named reward pays 0 in a cycle where nothing fails. There the schedule changes neither the
 * scores nor what the agent learns, so it need not be made. */
#ifndef RETECS_ENGINE_SHORTCUT_H
#define RETECS_ENGINE_SHORTCUT_H

#include "engine/run.h"

/* Gives the scores that retecs_run_step would, but may leave the record incomplete and the agent
 * behind. It saves time only for a run that skips the costly metrics. */
bool run_step_for_scores(retecs_run *run, retecs_error *error);

#endif
