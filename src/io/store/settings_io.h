/* Settings to and from files. */
#ifndef RETECS_IO_STORE_SETTINGS_IO_H
#define RETECS_IO_STORE_SETTINGS_IO_H

#include "engine/settings/settings.h"
#include "io/store/json.h"

/* Like setting_parse, but a reward may be @FILE. */
bool settings_assign(const setting *which, retecs_settings *settings, const char *value,
                     retecs_error *error);
/* Like settings_assign, for a value that the user gives now: a budget clears the time limit, which
 * would silence it. */
bool settings_choose(const setting *which, retecs_settings *settings, const char *value,
                     retecs_error *error);
/* Adds an object with every setting. */
void settings_to_json(json_builder *json, cJSON *parent, const char *key,
                      const retecs_settings *settings);
/* Applies an object's values, the preset first. Those marked in `skip`, by index, are left; it may
 * be NULL. */
bool settings_from_json(const cJSON *object, retecs_settings *settings, const bool *skip,
                        retecs_error *error);
/* Applies a --config file: an object of settings, or any document that has one under "settings".
 * Marks in `given` the settings that it holds. */
bool settings_read_config(const char *path, retecs_settings *settings, const bool *skip,
                          bool *given, retecs_error *error);
/* Reads a reward or a policy from its file, as "@FILE" does. */
bool settings_assign_file(const setting *which, retecs_settings *settings, const char *path,
                          retecs_error *error);

#endif
