/* The settings that say how much a cycle may run. A pipeline may change them from one cycle to the
 * next. */
#ifndef RETECS_ENGINE_SETTINGS_LIMITS_H
#define RETECS_ENGINE_SETTINGS_LIMITS_H

#include "engine/settings/values.h"

typedef struct {
    double budget, time_limit;
    size_t workers, max_wait;
} cycle_limits;

/* Limits that held up to and including the cycle `until`. In a list of them, each takes over where
 * the one before it ends. */
typedef struct former_limits {
    size_t until;
    cycle_limits limits;
} former_limits;

cycle_limits limits_of(const retecs_settings *settings);
void limits_apply(const cycle_limits *limits, retecs_settings *settings);
bool limits_equal(const cycle_limits *a, const cycle_limits *b);

#endif
