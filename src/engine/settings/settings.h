/* A run's settings: the engine's, every built-in agent's, and the options, which are those of an
 * agent from outside. One list of them feeds flags, help, JSON, the settings form and grids. */
#ifndef RETECS_ENGINE_SETTINGS_SETTINGS_H
#define RETECS_ENGINE_SETTINGS_SETTINGS_H

#include "engine/settings/list.h"

typedef struct {
    char text[MAX_FEATURE_TEXT];
} setting_text;

/* Finds a built-in setting. Hyphens and underscores are the same in a name. */
const setting *setting_find(const char *name, retecs_error *error);
/* Finds options too: by their key, or by a name that is not the engine's. They hide built-in
 * agents' settings. */
const setting *settings_find(const retecs_settings *settings, const char *name,
                             retecs_error *error);
bool is_option_key(const char *key);
bool setting_parse(const setting *which, retecs_settings *settings, const char *value,
                   retecs_error *error);
setting_text setting_format(const setting *which, const retecs_settings *settings);
/* The name as a JSON key or CSV column: with underscores, and after "option." for an option. */
setting_text setting_key(const setting *which);
/* The values it takes, in words. */
setting_text setting_range(const setting *which);
/* NULL past the last, and so at 0 for a setting without choices. */
const char *setting_choice(const setting *which, size_t index);
/* The names of the agents that it affects; empty if it affects all. */
setting_text setting_agents(const setting *which);
/* False for an optional setting that has its default. */
bool setting_is_shown(const setting *which, const retecs_settings *settings);
/* Whether values add up when its flag is repeated. */
bool setting_adds_up(const setting *which);
bool setting_differs(const setting *which, const retecs_settings *a, const retecs_settings *b);

void settings_init(retecs_settings *settings);
/* Tells the settings which columns the data has, a line each. Patterns among the features become
 * those that they match, and from now on a reward can name no other. */
bool settings_use_columns(retecs_settings *settings, const char *columns, retecs_error *error);
/* Adds the features that changes give, or takes them away. */
bool settings_use_changes(retecs_settings *settings, bool wanted, retecs_error *error);
/* Sets every setting that presets cover to the chosen preset's value. */
void settings_apply_preset(retecs_settings *settings);
/* Refuses an outside agent whose declarations of settings are unsound. */
bool settings_check_agent(const retecs_settings *settings, retecs_error *error);
/* Whether the agent can learn, and is not frozen. */
bool settings_learn(const retecs_settings *settings);
/* Each worker's time in a cycle whose durations add up to `total`. */
double settings_budget(const retecs_settings *settings, double total);
/* Refuses, by name, a change to a setting that cannot change mid-run. */
bool settings_check_change(const retecs_settings *from, const retecs_settings *to,
                           retecs_error *error);

#endif
