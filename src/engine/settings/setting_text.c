#include "engine/settings/setting_text.h"

#include <inttypes.h>
#include <string.h>

#include "base/number.h"

const char *const droppable_parts[] = {"duration", "recency", "history", "changes", "none", NULL};

static setting_text text_of(const char *text) {
    setting_text copy;
    copy.text[0] = '\0';
    text_append(copy.text, sizeof copy.text, "%s", text);
    return copy;
}

void setting_text_join(setting_text *list, const char *separator, const char *item) {
    const char *const lead_in = list->text[0] ? separator : "";
    text_append(list->text, sizeof list->text, "%s%s", lead_in, item);
}

static setting_text format_without(unsigned dropped) {
    if (!dropped)
        return text_of("none");

    setting_text parts = {""};
    for (size_t i = 0; droppable_parts[i]; i++) {
        if (dropped & (1U << i))
            setting_text_join(&parts, "+", droppable_parts[i]);
    }
    return parts;
}

static setting_text format_layers(const size_t *units) {
    setting_text layers = {""};
    for (size_t i = 0; units[i]; i++)
        setting_text_join(&layers, "x", short_format("%zu", units[i]).text);
    return layers;
}

static setting_text format_time_limit(double limit) {
    if (limit > 0)
        return text_of(number_text(limit).text);
    return text_of("none");
}

setting_text setting_format(const setting *entry, const retecs_settings *settings) {
    if (entry->owner && entry->owner != settings->agent)
        return text_of(entry->initial);

    const void *const field = (const char *)settings + entry->offset;
    switch (entry->type) {
    case SET_BOOLEAN:
    case SET_CHOICE:
        return text_of(setting_choice(entry, *(const size_t *)field));
    case SET_COUNT:
        return text_of(short_format("%zu", *(const size_t *)field).text);
    case SET_NUMBER:
        return text_of(number_text(*(const double *)field).text);
    case SET_TIME:
        return format_time_limit(*(const double *)field);
    case SET_LAYERS:
        return format_layers(field);
    case SET_TEXT:
    case SET_POLICY:
    case SET_REWARD:
        return text_of(field);
    case SET_SEED:
        return text_of(short_format("%" PRIu64, settings->seed).text);
    case SET_AGENT:
        return text_of(settings->agent->name);
    case SET_FEATURES:
        return text_of(settings->features->text);
    case SET_WITHOUT:
        return format_without(settings->without);
    }
    return text_of("");
}

bool setting_differs(const setting *entry, const retecs_settings *a, const retecs_settings *b) {
    return strcmp(setting_format(entry, a).text, setting_format(entry, b).text) != 0;
}

bool setting_is_shown(const setting *entry, const retecs_settings *settings) {
    if (!entry->optional)
        return true;
    if (strcmp(setting_format(entry, settings).text, entry->initial) != 0)
        return true;
    return strcmp(setting_preset_value(entry, settings), entry->initial) != 0;
}

const char *setting_choice(const setting *entry, size_t index) {
    if (entry->names)
        return entry->names(index);
    return entry->words ? entry->words[index] : NULL;
}

/* The values of the types whose range is always the same. A reward's follow its named choices. */
static const char *const fixed_ranges[SET_REWARD + 1] = {
    [SET_TIME] = "a time above 0, such as 90, 45s or 10m, or none",
    [SET_SEED] = "a whole number from 0 to 2^64-1",
    [SET_LAYERS] = "up to 4 layers of 1 to 256 units, such as 12 or 12x8",
    [SET_FEATURES] =
        "a column's name, a pattern such as COV_*, previous(COLUMN), NAME=FORMULA, or none",
    [SET_WITHOUT] = "duration, recency, history or changes, several joined by +, or none",
    [SET_POLICY] = "a formula, or @FILE",
    [SET_REWARD] = ", a formula, @FILE, or FILE.py",
};

setting_text setting_range(const setting *entry) {
    setting_text range = {""};
    char *const text = range.text;
    const size_t size = sizeof range.text;
    for (size_t i = 0; setting_choice(entry, i); i++) {
        const char *const separator = i ? ", " : "";
        text_append(text, size, "%s%s", separator, setting_choice(entry, i));
    }

    if (entry->type == SET_COUNT || entry->type == SET_NUMBER) {
        const char *const noun = entry->type == SET_COUNT ? "whole number" : "number";
        text_append(text, size, "a %s from %s to %s", noun, number_text(entry->low).text,
                    number_text(entry->high).text);
    } else if (entry->type == SET_TEXT) {
        text_append(text, size, "a text of up to %d bytes", RETECS_MAX_SETTING_TEXT - 1);
    } else if (fixed_ranges[entry->type]) {
        text_append(text, size, "%s", fixed_ranges[entry->type]);
    }
    return range;
}
