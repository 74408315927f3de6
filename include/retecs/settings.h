/* A run's settings, by the names of the command line's flags. */
#ifndef RETECS_SETTINGS_H
#define RETECS_SETTINGS_H

#include <retecs/error.h>

typedef struct retecs_settings retecs_settings;

/* Makes settings that all have their default values. */
RETECS_API retecs_settings *retecs_settings_new(retecs_error *error);
RETECS_API void retecs_settings_free(retecs_settings *settings);
/* Sets one value from text. "preset" overwrites the settings it covers, so set it first.
 * A setting of your own agent is "option.NAME", or just NAME unless the engine has one of that
 * name. */
RETECS_API bool retecs_settings_set(retecs_settings *settings, const char *name, const char *value,
                                    retecs_error *error);
/* Writes one value as text, cut to `size`; false if there is no such setting. */
RETECS_API bool retecs_settings_get(const retecs_settings *settings, const char *name, char *value,
                                    size_t size);

#endif
