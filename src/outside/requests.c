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

/* The program leaves LC_NUMERIC alone, so printf writes a point. Most of a state is zeros and ones. */
static void add_number(request *self, double value) {
    char text[32];
    if (value == 0 || value == 1)
        add_plain(self, value == 0 ? "0" : "1");
    else
        add_bytes(self, text,
                  (size_t)snprintf(text, sizeof text, "%.17g", isfinite(value) ? value : copysign(1e308, value)));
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
    feature_list *const list = feature_list_of(settings, NULL);
    self->failed |= !list;
    for (size_t k = 0; list && k < list->count; k++) {
        add_comma(self);
        add_string(self, list->labels[k]);
    }
    free(list);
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
