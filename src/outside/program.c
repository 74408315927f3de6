#include "outside/program.h"

#include <math.h>
#include <retecs/history.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/strings.h"
#include "engine/changes.h"
#include "engine/settings/feature_list.h"
#include "engine/settings/settings.h"
#include "engine/state.h"
#include "io/store/bundled.h"
#include "io/store/json.h"

/* ---- The lines that the program sends to an agent. docs/protocol.md defines them. */

/* Written by hand: as cJSON items, a cycle's numbers would be inexact and take ten times as long.
 */
static void add_bytes(request *self, const char *bytes, size_t size) {
    self->failed |= !RESERVE(self->bytes, self->capacity, self->size + size + 1);
    if (self->failed)
        return;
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
        while ((unsigned char)text[plain] >= ' ' && text[plain] != '"' && text[plain] != '\\')
            plain++;
        add_bytes(self, text, plain);
        text += plain;
        if (*text)
            add_plain(self, short_format("\\u%04x", (unsigned)*text++).text);
    }
    add_plain(self, "\"");
}

/* The program leaves LC_NUMERIC alone, so printf writes a point. Most values are small whole
 * numbers. */
static void add_number(request *self, double value) {
    char text[32];
    char *const end = text + sizeof text;
    char *start = end;
    if (value >= 0 && value < 0x1p53 && value == floor(value)) {
        for (uint64_t rest = (uint64_t)value; rest || start == end; rest /= 10)
            *--start = (char)('0' + rest % 10);
        add_bytes(self, start, (size_t)(end - start));
    } else {
        add_bytes(self, text,
                  (size_t)snprintf(text, sizeof text, "%.17g",
                                   isfinite(value) ? value : copysign(1e308, value)));
    }
}

/* A comma goes before anything that does not open its list or object. */
static void add_comma(request *self) {
    if (!self->failed && !strchr("[{", self->bytes[self->size - 1]))
        add_plain(self, ",");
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
    for (const setting *which = settings->options;
         which < settings->options + settings->option_count; which++) {
        const setting_text value = setting_format(which, settings);
        if (which->type == SET_NUMBER || which->type == SET_COUNT || which->type == SET_BOOLEAN) {
            add_key(self, which->name, value.text);
        } else {
            request_add_text(self, which->name, value.text);
        }
    }
    add_plain(self, "}");
}

void request_add_state_names(request *self, const retecs_settings *settings) {
    add_key(self, "state_names", "[");
    for (size_t k = 0; k < FEATURE_H1 + settings->history; k++) {
        if (!state_keeps(settings, k))
            continue;
        add_comma(self);
        add_string(self, k >= FEATURE_H1 ? short_format("h%zu", k - 1).text
                         : k             ? "s_recency"
                                         : "s_duration");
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
        for (size_t k = 0; k < FEATURE_H1 + scene->settings->history; k++) {
            if (state_keeps(scene->settings, k))
                add_item(self, state_feature(&scene->rows[row], k));
        }
        for (size_t k = 0; k < scene->feature_count; k++)
            add_item(self, scene_features(scene, row)[k].value);
        add_plain(self, "]");
    }
    add_plain(self, "]");
}

static void add_changes(request *self, const retecs_history *history, size_t cycle,
                        const retecs_settings *settings) {
    const cycle_changes *const changed =
        settings->without & WITHOUT_CHANGES ? NULL : changes_at(history, cycle - 1);
    if (!changed)
        return;
    add_key(self, "changes", "[");
    for (size_t i = 0; i < changed->count; i++) {
        add_comma(self);
        add_string(self, names_get(&history->changes->paths, changed->paths[i]));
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
    add_changes(self, scene->history, scene->history_cycle, scene->settings);
    for (size_t k = 0; k < COUNT_OF(keys); k++) {
        add_key(self, keys[k], "[");
        for (const retecs_observation *row = scene->rows; row < end; row++) {
            const double values[] = {row->duration, row->past.runs, row->past.failures,
                                     row->past.since_failure};
            add_item(self, values[k]);
        }
        add_plain(self, "]");
    }
}

void request_add_outcome(request *self, const retecs_scene *scene, const retecs_outcome *outcome) {
    request_add_count(self, "cycle", scene->cycle);
    add_key(self, "ranks", "[");
    for (size_t row = 0; row < scene->count; row++)
        add_item(self, outcome->rank[row]);
    add_plain(self, "]");
    add_key(self, "rewards", "[");
    for (size_t row = 0; row < scene->count; row++)
        add_item(self, outcome->reward[row]);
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
    for (size_t i = 0; formula_variable_at(i); i++)
        add_item(self, formula_variable_value(i, &values.input));
    add_item(self, values.input.fading);
    for (size_t i = 0; i < opened->columns->count; i++) {
        if (opened->values[i])
            add_item(self, values.extra[FIRST_COLUMN + i]);
    }
    for (size_t i = 0; i < record->feature_count; i++)
        add_item(self, values.input.features[i].value);
    add_plain(self, "]");
}

static void add_name(request *self, const char *name) {
    add_comma(self);
    add_string(self, name);
}

void request_add_rewarded(request *self, const reward *opened) {
    const retecs_record *const record = opened->scene.record;
    request_add_count(self, "cycle", opened->scene.cycle);
    if (!opened->history->ran)
        add_key(self, "napfd", number_text(record->metrics.napfd).text);
    add_key(self, "names", "[\"test\",\"_results\"");
    for (size_t i = 0; formula_variable_at(i); i++)
        add_name(self, formula_variable_at(i));
    add_name(self, reward_variables[REWARD_FADING]);
    for (size_t i = 0; i < opened->columns->count; i++) {
        if (opened->values[i])
            add_name(self, opened->columns->variables[i]);
    }
    for (size_t i = 0; i < record->feature_count; i++)
        add_name(self, record->feature_variables[i]);
    add_plain(self, "]");
    add_key(self, "rows", "[");
    for (size_t row = 0; row < record->count; row++)
        add_reward_row(self, opened, row);
    add_plain(self, "]");
}

/* ---- A program that speaks the agents' protocol: how it is started, and its idle processes. */

static const double DEFAULT_TIMEOUT = 60;
enum { MOST_SOURCE_MIB = 16 };

/* The first line on standard input brings the helper and the agent's file. Nothing is imported from
 * the current folder, and an agent that reads standard input gets nothing, rather than the
 * protocol. */
static const char *const BOOTSTRAP =
    "import sys\n"
    "sys.path[:] = filter(None, sys.path)\n"
    "sys.dont_write_bytecode = True\n"
    "if sys.version_info < (3, 9): sys.exit('retecs needs Python 3.9 or later')\n"
    "import json, os, types\n"
    "requests = os.fdopen(os.dup(0), 'rb')\n"
    "os.dup2(os.open(os.devnull, os.O_RDONLY), 0)\n"
    "given = json.loads(requests.readline())\n"
    "helper = sys.modules['retecs'] = types.ModuleType('retecs')\n"
    "exec(compile(given['helper'], '<retecs>', 'exec'), vars(helper))\n"
    "helper.serve(given['path'], given['source'], requests, given['role'], given['helper'])\n";

static bool init(program *self, retecs_error *error) {
    *self = (program){.timeout = DEFAULT_TIMEOUT, .lock = PTHREAD_MUTEX_INITIALIZER};
    const char *const limit = getenv("RETECS_AGENT_TIMEOUT");
    bool has_unit;
    if (limit && limit[0] &&
        !duration_parse(limit, strlen(limit), POINT_MARK, &self->timeout, &has_unit)) {
        return FAIL_USAGE(
            error,
            "RETECS_AGENT_TIMEOUT must be a time such as 90 or 10m, or 0 for none; not '%.40s'",
            limit);
    }
    if (self->timeout <= 0)
        self->timeout = INFINITY;
    return true;
}

bool program_of_command(program *self, const char *command, retecs_error *error) {
    if (!init(self, error))
        return false;
    memcpy(self->words, (const char *[]){"/bin/sh", "-c", command}, 3 * sizeof *self->words);
    return command[strspn(command, " ")] || FAIL_USAGE(error, "a command must follow exec:");
}

static char *make_preamble(const char *path, const char *source_text, program_role role) {
    const bundled_file *const helper = bundled_find(bundled_python, "helper");
    char *helper_text = string_format("%.*s", (int)helper->size, (const char *)helper->bytes);
    json_builder json = json_start(NULL, 0);
    json_add(&json, json.root, "helper", cJSON_CreateString(helper_text));
    json_add(&json, json.root, "source", cJSON_CreateString(source_text));
    json_add_string(&json, json.root, "path", path);
    json_add_string(&json, json.root, "role", role == AS_AGENT ? "agent" : "reward");
    char *line = json.failed ? NULL : cJSON_PrintUnformatted(json.root);
    cJSON_Delete(json.root);
    free(helper_text);
    return line;
}

bool program_of_python(program *self, const char *path, program_role role, retecs_error *error) {
    whole_text whole;
    if (!init(self, error) ||
        !source_read_text(&(source_spec){.path = path}, MOST_SOURCE_MIB, &whole, error))
        return false;
    self->preamble = make_preamble(path, whole.text, role);
    free(whole.text);
    const char *const chosen = getenv("RETECS_PYTHON");
    memcpy(self->words, (const char *[]){chosen && chosen[0] ? chosen : "python3", "-c", BOOTSTRAP},
           3 * sizeof *self->words);
    return self->preamble || FAIL_MEMORY(error);
}

void program_free(program *self) {
    while (self->idle_count)
        child_stop(self->idle[--self->idle_count]);
    free(self->preamble);
}

static bool is_reply(const char *line) {
    return line[strspn(line, " \t")] == '{' && strstr(line, "\"reply\"");
}

static cJSON *parse_reply(const char *line, const request *sent, retecs_error *error) {
    cJSON *reply = json_parse(line, strlen(line), error);
    if (!reply) {
        error_prefix(error, "its answer%s",
                     strstr(line, "NaN") ? ", in which a NaN must be null" : "");
        return NULL;
    }
    const char *const phase = json_string(reply, "reply");
    const short_text opening = short_format("{\"phase\":\"%.20s\"", phase ? phase : "");
    if (strstr(sent->bytes, opening.text))
        return reply;
    error_set(error, RETECS_BAD_DATA, "its answer is to another phase, '%.20s'",
              phase ? phase : "");
    cJSON_Delete(reply);
    return NULL;
}

cJSON *program_ask(const program *self, child **process, const request *sent, retecs_error *error) {
    if (sent->failed) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    const char *const line =
        child_exchange(*process, sent->bytes, sent->size, is_reply, self->timeout, error);
    cJSON *reply = line ? parse_reply(line, sent, error) : NULL;
    if (!reply) {
        child_stop(*process);
        *process = NULL;
    }
    const char *const problem = json_string(reply, "error");
    if (!problem)
        return reply;
    error_set(error, RETECS_BAD_DATA, "%s", problem);
    cJSON_Delete(reply);
    return NULL;
}

static cJSON *start_process(const program *self, bool describe, child **process,
                            retecs_error *error) {
    *process = child_start(self->words, error);
    if (!*process)
        return NULL;
    request hello = {0};
    request_begin(&hello, "hello");
    request_add_count(&hello, "protocol", PROTOCOL_VERSION);
    request_add_count(&hello, "describe", describe);
    request_end(&hello);
    char *both = hello.failed ? NULL
                              : string_format("%s%s%s", self->preamble ? self->preamble : "",
                                              self->preamble ? "\n" : "", hello.bytes);
    cJSON *const reply =
        program_ask(self, process, &(request){both, both ? strlen(both) : 0, 0, !both}, error);
    free(both);
    free(hello.bytes);
    if (!reply)
        child_stop(*process);
    if (!reply)
        *process = NULL;
    return reply;
}

cJSON *program_greet(program *self, retecs_error *error) {
    child *process;
    cJSON *const reply = start_process(self, true, &process, error);
    program_give_back(self, process);
    return reply;
}

child *program_take(program *self, retecs_error *error) {
    pthread_mutex_lock(&self->lock);
    child *process = self->idle_count ? self->idle[--self->idle_count] : NULL;
    pthread_mutex_unlock(&self->lock);
    if (!process)
        cJSON_Delete(start_process(self, false, &process, error));
    return process;
}

void program_give_back(program *self, child *process) {
    pthread_mutex_lock(&self->lock);
    const bool kept = process && self->idle_count < MOST_IDLE;
    if (kept)
        self->idle[self->idle_count++] = process;
    pthread_mutex_unlock(&self->lock);
    if (!kept)
        child_stop(process);
}
