/* The values of a setting that lie a few steps above and below its present one. */
#ifndef RETECS_STUDY_NEARBY_H
#define RETECS_STUDY_NEARBY_H

#include "engine/settings.h"

/* `steps` is positive for larger values, and negative for smaller. A step is about a factor of 3, or of 2 for small
 * counts and layers, and ends at the setting's limits. False if the setting has no such values. */
bool nearby_value(const setting *which, const retecs_settings *settings, int steps, setting_text *value);

#endif
