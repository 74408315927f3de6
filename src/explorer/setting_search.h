/* Telling the name of a setting from a value, as it is being typed. */
#ifndef RETECS_EXPLORER_SETTING_SEARCH_H
#define RETECS_EXPLORER_SETTING_SEARCH_H

#include "engine/settings.h"
#include "explorer/position.h"

/* Lists the settings of the chosen agent, and returns how many. */
size_t settings_that_apply(const retecs_settings *settings, const setting *listed[MAX_SETTINGS]);
/* The place in that list of the first name that starts with the text, or else holds it; NO_ROW if there is none. */
size_t setting_search(const retecs_settings *settings, const char *text);
/* Whether more typing could make the text a value of the setting. */
bool may_start_value(const setting *which, const char *text);

#endif
