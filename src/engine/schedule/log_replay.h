/* Replaying a pipeline's log, where what really ran replaces what was planned. */
#ifndef RETECS_ENGINE_SCHEDULE_LOG_REPLAY_H
#define RETECS_ENGINE_SCHEDULE_LOG_REPLAY_H

#include <retecs/agent.h>

#include "base/sort.h"
#include "engine/history.h"
#include "engine/settings/limits.h"

/* Room to put a cycle's rows in their logged order. */
typedef struct {
    double *ranks;            /* by row */
    uint32_t *running;        /* the rows that ran */
    retecs_settings settings; /* of a cycle that had other limits than the latest */
} log_replay;

bool log_replay_allocate(log_replay *replay, size_t rows);
void log_replay_free(log_replay *replay);
/* The settings for one of a log's cycles. If the limits have changed since that cycle, they are a
 * copy with the limits that it had, which is valid until the next call. */
const retecs_settings *log_replay_settings(log_replay *replay, const retecs_history *history,
                                           size_t cycle, const retecs_settings *settings);
/* Rewrites the record's schedule. `ran` holds each row's logged rank, 0 if it did not run. */
void log_replay_cycle(log_replay *replay, const uint32_t *ran, retecs_record *record,
                      const retecs_scene *scene, sort_item *scratch);

#endif
