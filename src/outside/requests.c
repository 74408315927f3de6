#include "outside/requests.h"

#include <math.h>
#include <retecs/history.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/feature_list.h"
#include "engine/settings.h"
#include "engine/state.h"

/* Written by hand: as cJSON items, a cycle's numbers would be inexact and take ten times as long. */
static void add_bytes(request *self, const char *bytes, size_t size) {
    self->failed |= !RESERVE(self->bytes, self->capacity, self->size + size + 1);
    if (self->failed) return;
    memcpy(self->bytes + self->size, bytes, size);
    self->size += size;
    self->bytes[self->size] = '\0';
}

static void add_plain(request *self, const char *text) {
    add_bytes(self, text, strlen(text));
}

static void add_string(request *self, const char *text) {
    add_plain(self, "\"");
    while (*text) {
        size_t plain = 0;
        while ((unsigned char)text[plain] >= ' ' && text[plain] != '"' && text[plain] != '\\') plain++;
        add_bytes(self, text, plain);
        text += plain;
        if (*text) add_plain(self, short_format("\\u%04x", (unsigned)*text++).text);
    }
    add_plain(self, "\"");
}

/* The program leaves LC_NUMERIC alone, so printf writes a point. Most values are small whole numbers. */
static void add_number(request *self, double value) {
    char text[32], *const end = text + sizeof text, *start = end;
    if (value >= 0 && value < 0x1p53 && value == floor(value)) {
        for (uint64_t rest = (uint64_t)value; rest || start == end; rest /= 10) *--start = (char)('0' + rest % 10);
        add_bytes(self, start, (size_t)(end - start));
    } else {
        add_bytes(self, text,
                  (size_t)snprintf(text, sizeof text, "%.17g", isfinite(value) ? value : copysign(1e308, value)));
    }
}

/* A comma goes before anything that does not open its list or object. */
static void add_comma(request *self) {
    if (!self->failed && !strchr("[{", self->bytes[self->size - 1])) add_plain(self, ",");
}

static void add_key(request *self, const char *key, const char *opening) {
    add_comma(self);
    add_string(self, key);
    add_plain(self, ":");
    add_plain(self, opening);
}

static void add_item(request *self, double value) {
    add_comma(self);
    add_number(self, value);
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
    for (const setting *which = settings->options; which < settings->options + settings->option_count; which++) {
        const setting_text value = setting_format(which, settings);
        if (which->type == SET_NUMBER || which->type == SET_COUNT || which->type == SET_BOOLEAN)
            add_key(self, which->name, value.text);
        else
            request_add_text(self, which->name, value.text);
    }
    add_plain(self, "}");
}

void request_add_state_names(request *self, const retecs_settings *settings) {
    add_key(self, "state_names", "[");
    for (size_t k = 0; k < FEATURE_H1 + settings->history; k++) {
        if (!state_keeps(settings, k)) continue;
        add_comma(self);
        add_string(self, k >= FEATURE_H1 ? short_format("h%zu", k - 1).text : k ? "s_recency" : "s_duration");
    }
    const feature_list *const list = settings_features(settings);
    for (size_t k = 0; k < list->count; k++) {
        add_comma(self);
        add_string(self, list->labels[k]);
    }

    add_plain(self, "]");
}

static void add_states(request *self, const retecs_scene *scene) {
    add_key(self, "states", "[");
    for (size_t row = 0; row < scene->count; row++) {
        add_comma(self);
        add_plain(self, "[");
        for (size_t k = 0; k < FEATURE_H1 + scene->settings->history; k++)
            if (state_keeps(scene->settings, k)) add_item(self, state_feature(&scene->rows[row], k));
        for (size_t k = 0; k < scene->feature_count; k++) add_item(self, scene_features(scene, row)[k].value);
        add_plain(self, "]");
    }
    add_plain(self, "]");
}

void request_add_rows(request *self, const retecs_scene *scene) {
    static const char *const keys[] = {"durations", "runs", "failures", "since_failure"};
    const retecs_observation *const end = scene->rows + scene->count;
    request_add_count(self, "cycle", scene->cycle);
    add_key(self, "budget", "");
    add_number(self, scene->budget);
    add_key(self, "tests", "[");
    for (const retecs_observation *row = scene->rows; row < end; row++) {
        add_comma(self);
        add_string(self, retecs_scene_test_name(scene, row->test));
    }
    add_plain(self, "]");
    add_states(self, scene);
    for (size_t k = 0; k < COUNT_OF(keys); k++) {
        add_key(self, keys[k], "[");
        for (const retecs_observation *row = scene->rows; row < end; row++) {
            const double values[] = {row->duration, row->past.runs, row->past.failures, row->past.since_failure};
            add_item(self, values[k]);
        }
        add_plain(self, "]");
    }
}

void request_add_outcome(request *self, const retecs_scene *scene, const retecs_outcome *outcome) {
    request_add_count(self, "cycle", scene->cycle);
    add_key(self, "ranks", "[");
    for (size_t row = 0; row < scene->count; row++) add_item(self, outcome->rank[row]);
    add_plain(self, "]");
    add_key(self, "rewards", "[");
    for (size_t row = 0; row < scene->count; row++) add_item(self, outcome->reward[row]);
    add_plain(self, "]");
}

static void add_reward_row(request *self, const reward *opened, size_t row) {
    const retecs_record *const record = opened->scene.record;
    formula_values values;
    reward_row(opened, row, &values);
    add_comma(self);
    add_plain(self, "[");
    add_string(self, retecs_history_test_name(opened->history, record->rows[row].test));
    add_item(self, (double)state_results(&record->rows[row], RETECS_MAX_HISTORY));
    for (size_t i = 0; formula_variable_at(i); i++) add_item(self, formula_variable_value(i, &values.input));
    add_item(self, values.input.fading);
    for (size_t i = 0; i < opened->columns->count; i++)
        if (opened->values[i]) add_item(self, values.extra[FIRST_COLUMN + i]);
    for (size_t i = 0; i < record->feature_count; i++) add_item(self, values.input.features[i].value);
    add_plain(self, "]");
}

static void add_name(request *self, const char *name) {
    add_comma(self);
    add_string(self, name);
}

void request_add_rewarded(request *self, const reward *opened) {
    const retecs_record *const record = opened->scene.record;
    request_add_count(self, "cycle", opened->scene.cycle);
    if (!opened->history->ran) add_key(self, "napfd", number_text(record->metrics.napfd).text);
    add_key(self, "names", "[\"test\",\"_results\"");
    for (size_t i = 0; formula_variable_at(i); i++) add_name(self, formula_variable_at(i));
    add_name(self, reward_variables[REWARD_FADING]);
    for (size_t i = 0; i < opened->columns->count; i++)
        if (opened->values[i]) add_name(self, opened->columns->variables[i]);
    for (size_t i = 0; i < record->feature_count; i++) add_name(self, record->feature_variables[i]);
    add_plain(self, "]");
    add_key(self, "rows", "[");
    for (size_t row = 0; row < record->count; row++) add_reward_row(self, opened, row);
    add_plain(self, "]");
}
