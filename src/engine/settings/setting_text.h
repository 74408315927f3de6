/* A setting's value as text, and the values that it takes in words. */
#ifndef RETECS_ENGINE_SETTINGS_SETTING_TEXT_H
#define RETECS_ENGINE_SETTINGS_SETTING_TEXT_H

#include "engine/settings/list.h"

typedef struct {
    char text[MAX_FEATURE_TEXT];
} setting_text;

/* Appends an item to a list, after the separator unless the list is empty. */
void setting_text_join(setting_text *list, const char *separator, const char *item);

/* The setting's value, as setting_parse takes it. */
setting_text setting_format(const setting *entry, const retecs_settings *settings);
/* Whether two sets of settings have different values for it. */
bool setting_differs(const setting *entry, const retecs_settings *a, const retecs_settings *b);
/* Whether outputs list the setting. They leave out an optional one that has its default, unless the
 * preset would give it another value. */
bool setting_is_shown(const setting *entry, const retecs_settings *settings);

/* The values that the setting takes, in words. */
setting_text setting_range(const setting *entry);
/* The setting's choices by index; NULL past the last, and so at 0 for a setting without choices. */
const char *setting_choice(const setting *entry, size_t index);

/* The words of `without`, in the order of the WITHOUT_ flags, and then "none" and NULL. */
extern const char *const droppable_parts[];

#endif
