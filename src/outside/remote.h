/* An agent or a reward in another process, behind the engine's usual callbacks. */
#ifndef RETECS_OUTSIDE_REMOTE_H
#define RETECS_OUTSIDE_REMOTE_H

#include <retecs/describe.h>

#include "outside/program.h"

enum { MOST_REMOTE_PANELS = 4 };

typedef struct {
    retecs_described_agent described; /* first, so that a run's type leads here */
    reward_program reward;            /* in its place, for a reward */
    program server;
    cJSON *greeting; /* owns the description's texts */
    retecs_setting settings[RETECS_MAX_SETTINGS];
    char initials[RETECS_MAX_SETTINGS][RETECS_MAX_SETTING_TEXT];
    const char **choices[RETECS_MAX_SETTINGS];
    retecs_panel_type panels[MOST_REMOTE_PANELS];
    bool can_save;
} remote_type;

/* Fills in the callbacks, given what the agent says it can do. */
void remote_connect(remote_type *type, bool learns, bool has_gauges, size_t panels);
void remote_connect_reward(remote_type *type);

#endif
