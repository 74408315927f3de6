/* Telling the name of a setting from a value, as it is being typed. */
#ifndef RETECS_TUI_DIALOGS_SETTING_SEARCH_H
#define RETECS_TUI_DIALOGS_SETTING_SEARCH_H

#include "engine/settings/settings.h"

/* Lists the settings that apply to the chosen agent, and returns how many. */
size_t settings_that_apply(const retecs_settings *settings, const setting *listed[MAX_SETTINGS]);
/* Returns the place in that list of the first name that starts with the text, or else holds it. It
 * is NO_ROW if there is none, or if the text is empty. */
size_t setting_search(const retecs_settings *settings, const char *text);
/* Whether more typing could make the text a value of the setting. */
bool may_start_value(const setting *which, const char *text);

#endif
