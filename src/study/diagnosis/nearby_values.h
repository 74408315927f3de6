/* The values of a setting that lie a few steps above and below its present one. */
#ifndef RETECS_STUDY_DIAGNOSIS_NEARBY_VALUES_H
#define RETECS_STUDY_DIAGNOSIS_NEARBY_VALUES_H

#include "engine/settings/settings.h"

/* Writes the value that lies `steps` above the present one, or below it if `steps` is negative. A
 * step is about a factor of 3, or of 2 for small counts and layers, and ends at the setting's
 * limits. It returns false if the setting's values have no such order. */
bool nearby_value(const setting *entry, const retecs_settings *settings, int steps,
                  setting_text *value);

#endif
