/* The list of settings: the engine's own, joined by those that agents declare. */
#ifndef RETECS_ENGINE_SETTINGS_LIST_H
#define RETECS_ENGINE_SETTINGS_LIST_H

#include "engine/settings/values.h"

/* Defined beside the agents, so that the engine includes none of them. */
const retecs_agent_type *agent_type_at(size_t index);
const char *agent_name_at(size_t index);
/* The built-in agents in the order of their settings; one may come twice. */
const retecs_agent_type *agent_in_settings_order(size_t index);

/* NULL past the last. */
const setting *setting_at(const retecs_settings *settings, size_t index);
// NOLINTBEGIN(bugprone-macro-parentheses)
#define FOR_EACH_SETTING(which, settings)                                                          \
    for (const setting *which = setting_at(settings, 0); which;                                    \
         which = setting_at(settings, which->index + 1))
// NOLINTEND(bugprone-macro-parentheses)

bool setting_applies(const setting *which, const retecs_settings *settings);
bool settings_preset_covers(const setting *which);
/* Its default under the chosen preset. */
const char *setting_preset_value(const setting *which, const retecs_settings *settings);
const char *knowledge_name_at(size_t index);

/* The place in the list of a setting that a built-in agent declares; past the built-in ones if
 * there is none. */
size_t built_in_setting_index(const char *name);
/* Adds an outside agent's declaration to the list, with a value of zero. */
const setting *settings_add_option(retecs_settings *settings, const retecs_setting *declared);

#endif
