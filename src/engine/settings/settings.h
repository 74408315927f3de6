/* A run's settings: the engine's, every built-in agent's, and the options, which are those of an
 * agent from outside. One list of them feeds flags, help, JSON, the settings form and grids. */
#ifndef RETECS_ENGINE_SETTINGS_SETTINGS_H
#define RETECS_ENGINE_SETTINGS_SETTINGS_H

#include "engine/settings/list.h"
#include "engine/settings/setting_parse.h"
#include "engine/settings/setting_text.h"

/* Finds a built-in setting. Hyphens and underscores are the same in a name. */
const setting *setting_find_built_in(const char *name, retecs_error *error);
/* Finds a built-in setting or an option. An option goes by its key, and also by its bare name
 * unless the engine has a setting of that name. It hides a built-in agent's setting. */
const setting *settings_find(const retecs_settings *settings, const char *name,
                             retecs_error *error);
/* The name as a JSON key or CSV column: with underscores, and after "option." for an option. */
setting_text setting_key(const setting *entry);
bool is_option_key(const char *key);
/* The names of the agents that the setting affects; empty if it affects all. */
setting_text setting_agents(const setting *entry);
/* Whether the setting's values add up when its flag is repeated. */
bool setting_adds_up(const setting *entry);

/* Gives every setting its default. */
void settings_init(retecs_settings *settings);
/* Refuses an outside agent whose declarations of settings are unsound. */
bool settings_check_agent(const retecs_settings *settings, retecs_error *error);
/* Refuses, by name, a change to a setting that cannot change mid-run. */
bool settings_check_change(const retecs_settings *from, const retecs_settings *to,
                           retecs_error *error);
/* Whether the agent can learn, and is not frozen. */
bool settings_allow_learning(const retecs_settings *settings);
/* Each worker's time in a cycle whose durations add up to `total`. */
double settings_budget(const retecs_settings *settings, double total);

#endif
