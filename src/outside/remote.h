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

/* `type->server` is ready. Free the type whether this succeeds or not. */
bool greeting_describe(remote_type *type, const char *name, retecs_error *error);
bool greeting_describe_reward(remote_type *type, const char *name, retecs_error *error);
void remote_type_free(remote_type *type);

#endif
