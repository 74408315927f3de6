/* The list of settings: the engine's own, joined by those that agents declare. */
#ifndef RETECS_ENGINE_SETTINGS_LIST_H
#define RETECS_ENGINE_SETTINGS_LIST_H

#include "engine/settings/values.h"

/* The built-in agents by index; NULL past the last. These three functions are defined beside the
 * agents, so that the engine includes none of them. */
const retecs_agent_type *agent_type_at(size_t index);
const char *agent_name_at(size_t index);
/* The built-in agents in the order of their settings; one may come twice. */
const retecs_agent_type *agent_in_settings_order(size_t index);

/* An entry of the list; NULL past the last. The preset comes first, then the rest of the engine's
 * settings, the built-in agents', and the options. If `settings` is NULL there are no options,
 * which leaves the settings that are flags. An option's entry lives in its retecs_settings. */
const setting *setting_at(const retecs_settings *settings, size_t index);
// NOLINTBEGIN(bugprone-macro-parentheses)
#define FOR_EACH_SETTING(entry, settings)                                                          \
    for (const setting *entry = setting_at(settings, 0); entry;                                    \
         entry = setting_at(settings, entry->index + 1))
// NOLINTEND(bugprone-macro-parentheses)

/* Whether the setting affects the chosen agent. */
bool setting_applies(const setting *entry, const retecs_settings *settings);
/* Whether choosing any preset sets it. */
bool settings_preset_covers(const setting *entry);
/* The setting's default under the chosen preset. */
const char *setting_preset_value(const setting *entry, const retecs_settings *settings);
const char *knowledge_name_at(size_t index);

/* The place in the list of a setting that a built-in agent declares; past the built-in ones if
 * there is none. */
size_t built_in_setting_index(const char *name);
/* Adds an outside agent's declaration to the list, with a value of zero. */
const setting *settings_add_option(retecs_settings *settings, const retecs_setting *declared);

#endif
