/* Settings to and from files: JSON objects, and the files that hold formulas. */
#ifndef RETECS_IO_STORE_SETTINGS_IO_H
#define RETECS_IO_STORE_SETTINGS_IO_H

#include "engine/settings/settings.h"
#include "io/store/json.h"

/* Sets a setting as setting_parse does, but a reward or a policy may be given as @FILE. */
bool settings_assign(const setting *entry, retecs_settings *settings, const char *value,
                     retecs_error *error);
/* Reads a reward or a policy from its file, as "@FILE" does. */
bool settings_assign_file(const setting *entry, retecs_settings *settings, const char *path,
                          retecs_error *error);
/* Assigns a value that the user has just chosen. Choosing a budget also clears the time limit,
 * which would otherwise override it. */
bool settings_choose(const setting *entry, retecs_settings *settings, const char *value,
                     retecs_error *error);

/* Adds an object that holds every setting. */
void settings_to_json(json_builder *json, cJSON *parent, const char *key,
                      const retecs_settings *settings);
/* Applies the values in an object, the preset first. `skip` marks, by index, the settings to leave
 * as they are. It may be NULL. */
bool settings_from_json(const cJSON *object, retecs_settings *settings, const bool *skip,
                        retecs_error *error);
/* Applies a --config file, which is an object of settings, or any document that has one under
 * "settings". The settings that it sets are marked in `given`, by index. */
bool settings_read_config(const char *path, retecs_settings *settings, const bool *skip,
                          bool *given, retecs_error *error);

#endif
