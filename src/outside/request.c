/* The JSON is written by hand. As cJSON items, a cycle's numbers would be inexact and take ten
 * times as long. */
#include "outside/request.h"

#include <math.h>
#include <retecs/history.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "engine/changes.h"
#include "engine/settings/feature_list.h"
#include "engine/settings/settings.h"
#include "engine/state.h"

/* Below this, a double holds every whole number exactly. */
static const double EXACT_WHOLE_LIMIT = 0x1p53;
/* JSON has no infinity and no NaN, so this is sent in their place, with their sign. */
static const double NEARLY_INFINITE = 1e308;

static void add_bytes(request *self, const char *bytes, size_t size) {
    if (!RESERVE(self->bytes, self->capacity, self->size + size + 1))
        self->failed = true;
    if (self->failed)
        return;
    memcpy(self->bytes + self->size, bytes, size);
    self->size += size;
    self->bytes[self->size] = '\0';
}

static void add_plain(request *self, const char *text) {
    add_bytes(self, text, strlen(text));
}

static bool needs_no_escape(char byte) {
    return (unsigned char)byte >= ' ' && byte != '"' && byte != '\\';
}

static void add_string(request *self, const char *text) {
    add_plain(self, "\"");
    while (*text) {
        size_t length = 0;
        while (needs_no_escape(text[length]))
            length++;
        add_bytes(self, text, length);
        text += length;
        if (*text) {
            add_plain(self, short_format("\\u%04x", (unsigned)*text).text);
            text++;
        }
    }
    add_plain(self, "\"");
}

static void add_whole_number(request *self, uint64_t value) {
    char digits[32];
    size_t start = sizeof digits;
    do {
        start--;
        digits[start] = (char)('0' + value % 10);
        value /= 10;
    } while (value);
    add_bytes(self, digits + start, sizeof digits - start);
}

static void add_number(request *self, double value) {
    /* Most values are small whole numbers, for which printf is slow. */
    if (value >= 0 && value < EXACT_WHOLE_LIMIT && value == floor(value)) {
        add_whole_number(self, (uint64_t)value);
        return;
    }

    /* retecs leaves LC_NUMERIC alone, so printf writes a decimal point. */
    const double finite = isfinite(value) ? value : copysign(NEARLY_INFINITE, value);
    char text[32];
    const int length = snprintf(text, sizeof text, "%.17g", finite);
    add_bytes(self, text, (size_t)length);
}

/* A comma goes before anything that is not the first in its list or object. */
static void add_comma(request *self) {
    if (self->failed)
        return;
    const char last = self->bytes[self->size - 1];
    if (last != '[' && last != '{')
        add_plain(self, ",");
}

/* `opening` is JSON that starts the member's value, or is all of it. */
static void add_key(request *self, const char *key, const char *opening) {
    add_comma(self);
    add_string(self, key);
    add_plain(self, ":");
    add_plain(self, opening);
}

static void add_number_item(request *self, double value) {
    add_comma(self);
    add_number(self, value);
}

static void add_string_item(request *self, const char *text) {
    add_comma(self);
    add_string(self, text);
}

void request_begin(request *self, const char *phase) {
    self->size = 0;
    self->failed = false;
    add_plain(self, "{");
    request_add_text(self, "phase", phase);
}

void request_end(request *self) {
    add_plain(self, "}\n");
}

request request_copy(const request *self) {
    char *const bytes = self->failed ? NULL : strdup(self->bytes);
    if (!bytes)
        return (request){.failed = true};
    return (request){.bytes = bytes, .size = self->size, .capacity = self->size + 1};
}

void request_add_count(request *self, const char *key, size_t count) {
    add_key(self, key, "");
    add_number(self, (double)count);
}

void request_add_text(request *self, const char *key, const char *text) {
    add_key(self, key, "");
    add_string(self, text);
}

void request_add_options(request *self, const retecs_settings *settings) {
    add_key(self, "options", "{");
    for (size_t i = 0; i < settings->option_count; i++) {
        const setting *const option = &settings->options[i];
        const setting_text value = setting_format(option, settings);
        const bool is_unquoted =
            option->type == SET_NUMBER || option->type == SET_COUNT || option->type == SET_BOOLEAN;
        if (is_unquoted) {
            add_key(self, option->name, value.text);
        } else {
            request_add_text(self, option->name, value.text);
        }
    }
    add_plain(self, "}");
}

static void add_state_name(request *self, size_t feature) {
    if (feature == STATE_DURATION) {
        add_string_item(self, "s_duration");
    } else if (feature == STATE_RECENCY) {
        add_string_item(self, "s_recency");
    } else {
        add_string_item(self, short_format("h%zu", feature - STATE_H1 + 1).text);
    }
}

void request_add_state_names(request *self, const retecs_settings *settings) {
    add_key(self, "state_names", "[");
    for (size_t k = 0; k < STATE_H1 + settings->history; k++) {
        if (state_keeps(settings, k))
            add_state_name(self, k);
    }
    const feature_list *const features = settings_features(settings);
    for (size_t k = 0; k < features->count; k++)
        add_string_item(self, features->labels[k]);
    add_plain(self, "]");
}

static void add_states(request *self, const retecs_scene *scene) {
    add_key(self, "states", "[");
    for (size_t row = 0; row < scene->count; row++) {
        add_comma(self);
        add_plain(self, "[");
        for (size_t k = 0; k < STATE_H1 + scene->settings->history; k++) {
            if (state_keeps(scene->settings, k))
                add_number_item(self, state_value(&scene->rows[row], k));
        }
        for (size_t k = 0; k < scene->feature_count; k++)
            add_number_item(self, scene_features(scene, row)[k].value);
        add_plain(self, "]");
    }
    add_plain(self, "]");
}

static void add_changes(request *self, const retecs_scene *scene) {
    if (scene->settings->without & WITHOUT_CHANGES)
        return;
    const retecs_history *const history = scene->history;
    const cycle_changes *const changed = changes_at(history, scene->history_cycle - 1);
    if (!changed)
        return;

    add_key(self, "changes", "[");
    for (size_t i = 0; i < changed->count; i++)
        add_string_item(self, names_get(&history->changes->paths, changed->paths[i]));
    add_plain(self, "]");
}

/* Adds a list for each of these keys, with a value for each row. */
static void add_durations_and_pasts(request *self, const retecs_scene *scene) {
    static const char *const keys[] = {"durations", "runs", "failures", "since_failure"};
    for (size_t k = 0; k < COUNT_OF(keys); k++) {
        add_key(self, keys[k], "[");
        for (size_t i = 0; i < scene->count; i++) {
            const retecs_observation *const row = &scene->rows[i];
            const double values[] = {row->duration, row->past.runs, row->past.failures,
                                     row->past.since_failure};
            add_number_item(self, values[k]);
        }
        add_plain(self, "]");
    }
}

void request_add_rows(request *self, const retecs_scene *scene) {
    request_add_count(self, "cycle", scene->cycle);
    add_key(self, "budget", "");
    add_number(self, scene->budget);

    add_key(self, "tests", "[");
    for (size_t row = 0; row < scene->count; row++)
        add_string_item(self, retecs_scene_test_name(scene, scene->rows[row].test));
    add_plain(self, "]");

    add_states(self, scene);
    add_changes(self, scene);
    add_durations_and_pasts(self, scene);
}

void request_add_outcome(request *self, const retecs_scene *scene, const retecs_outcome *outcome) {
    request_add_count(self, "cycle", scene->cycle);
    add_key(self, "ranks", "[");
    for (size_t row = 0; row < scene->count; row++)
        add_number_item(self, outcome->rank[row]);
    add_plain(self, "]");
    add_key(self, "rewards", "[");
    for (size_t row = 0; row < scene->count; row++)
        add_number_item(self, outcome->reward[row]);
    add_plain(self, "]");
}

/* The values are in the order of the names that add_reward_names writes. */
static void add_reward_row(request *self, const reward *opened, size_t row) {
    const retecs_record *const record = opened->scene.record;
    formula_values values;
    reward_row(opened, row, &values);

    add_comma(self);
    add_plain(self, "[");
    add_string(self, retecs_history_test_name(opened->history, record->rows[row].test));
    add_number_item(self, (double)state_results(&record->rows[row], RETECS_MAX_HISTORY));
    for (size_t i = 0; formula_variable_at(i); i++)
        add_number_item(self, formula_variable_value(i, &values.input));
    add_number_item(self, values.input.fading);
    for (size_t i = 0; i < opened->columns->count; i++) {
        if (opened->values[i])
            add_number_item(self, values.extra[FIRST_COLUMN + i]);
    }
    for (size_t i = 0; i < record->feature_count; i++)
        add_number_item(self, values.input.features[i].value);
    add_plain(self, "]");
}

static void add_reward_names(request *self, const reward *opened) {
    const retecs_record *const record = opened->scene.record;
    add_key(self, "names", "[\"test\",\"_results\"");
    for (size_t i = 0; formula_variable_at(i); i++)
        add_string_item(self, formula_variable_at(i));
    add_string_item(self, reward_variables[REWARD_FADING]);
    for (size_t i = 0; i < opened->columns->count; i++) {
        if (opened->values[i])
            add_string_item(self, opened->columns->variables[i]);
    }
    for (size_t i = 0; i < record->feature_count; i++)
        add_string_item(self, record->feature_variables[i]);
    add_plain(self, "]");
}

void request_add_reward_inputs(request *self, const reward *opened) {
    const retecs_record *const record = opened->scene.record;
    request_add_count(self, "cycle", opened->scene.cycle);
    /* A pipeline's log lacks the verdicts of the tests left out, which NAPFD needs. */
    if (!opened->history->ran)
        add_key(self, "napfd", number_text(record->metrics.napfd).text);
    add_reward_names(self, opened);

    add_key(self, "rows", "[");
    for (size_t row = 0; row < record->count; row++)
        add_reward_row(self, opened, row);
    add_plain(self, "]");
}
