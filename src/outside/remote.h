/* An agent or a reward in another process, behind the engine's usual callbacks. */
#ifndef RETECS_OUTSIDE_REMOTE_H
#define RETECS_OUTSIDE_REMOTE_H

#include <retecs/describe.h>

#include "outside/program.h"

enum { MOST_REMOTE_PANELS = 4 };

/* The type of one such agent or reward, which all its runs share. */
typedef struct {
    retecs_described_agent described; /* first, so that its type can be cast to a remote_type */
    reward_program reward;            /* used instead of `described`, for a reward */
    program server;
    cJSON *greeting; /* the answer to `hello`, which owns the description's texts */
    retecs_setting settings[RETECS_MAX_SETTINGS];
    char initials[RETECS_MAX_SETTINGS][RETECS_MAX_SETTING_TEXT]; /* the settings' defaults */
    const char **choices[RETECS_MAX_SETTINGS];
    retecs_panel_type panels[MOST_REMOTE_PANELS];
    bool can_save;
} remote_type;

/* Fills in the callbacks of `type->described`, given what the agent says it can do. */
void remote_set_agent_callbacks(remote_type *type, bool learns, bool has_gauges, size_t panels);
/* Fills in the callbacks of `type->reward`. */
void remote_set_reward_callbacks(remote_type *type);
/* Stops the type's idle processes and frees it. It may be NULL. */
void remote_type_free(remote_type *type);

#endif
