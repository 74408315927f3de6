/* Giving settings their values: from a text, from a preset, or by the choice of an agent. */
#ifndef RETECS_ENGINE_SETTINGS_SETTING_PARSE_H
#define RETECS_ENGINE_SETTINGS_SETTING_PARSE_H

#include "engine/settings/list.h"

/* Sets one setting from its text. Choosing a preset or an agent sets others too. */
bool setting_parse(const setting *entry, retecs_settings *settings, const char *value,
                   retecs_error *error);
/* Sets every setting that presets cover to the chosen preset's value. */
void settings_apply_preset(retecs_settings *settings);
/* Tells the settings which columns the data has, a line each. Patterns among the features become
 * the columns that they match, and after this a reward can name no other columns. */
bool settings_use_columns(retecs_settings *settings, const char *columns, retecs_error *error);
/* Adds the features that changes give, or takes them away. */
bool settings_use_changes(retecs_settings *settings, bool wanted, retecs_error *error);

#endif
