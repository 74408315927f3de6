#include "tui/dialogs/setting_search.h"

#include <ctype.h>
#include <string.h>

#include "engine/formula/reward.h"
#include "explorer/position.h"

static bool starts_with(const char *whole, const char *start) {
    return strncmp(whole, start, strlen(start)) == 0;
}

size_t settings_that_apply(const retecs_settings *settings, const setting *listed[MAX_SETTINGS]) {
    size_t count = 0;
    FOR_EACH_SETTING(which, settings) {
        if (setting_applies(which, settings))
            listed[count++] = which;
    }
    return count;
}

size_t setting_search(const retecs_settings *settings, const char *text) {
    if (!text[0])
        return NO_ROW;
    const setting *listed[MAX_SETTINGS];
    const size_t count = settings_that_apply(settings, listed);
    for (size_t i = 0; i < count; i++) {
        if (starts_with(listed[i]->name, text) || starts_with(setting_key(listed[i]).text, text))
            return i;
    }
    for (size_t i = 0; i < count; i++) {
        if (strstr(listed[i]->name, text))
            return i;
    }
    return NO_ROW;
}

static bool starts_one_of(name_list names, const char *text) {
    for (size_t i = 0; names(i); i++) {
        if (starts_with(names(i), text))
            return true;
    }
    return false;
}

static bool may_start_formula(const char *text) {
    /* A lone h starts the variables h1, h2 and so on. */
    return strcmp(text, "h") == 0 || starts_one_of(formula_variable_at, text) ||
           starts_one_of(formula_function_at, text);
}

bool may_start_value(const setting *which, const char *text) {
    /* Every setting's name starts with a letter, so any other text is taken for a value. */
    if (!isalpha((unsigned char)text[0]))
        return true;
    if (which->type == SET_TEXT || which->type == SET_POLICY || setting_adds_up(which))
        return true;

    for (size_t i = 0; setting_choice(which, i); i++) {
        if (starts_with(setting_choice(which, i), text))
            return true;
    }
    if (which->type == SET_TIME)
        return starts_with("none", text);
    if (which->type == SET_REWARD)
        return may_start_formula(text);
    return false;
}
