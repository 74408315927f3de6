#include "outside/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/strings.h"
#include "io/store/bundled.h"
#include "io/store/json.h"

static const double DEFAULT_TIMEOUT = 60;
enum { MOST_SOURCE_MIB = 16 };

/* The first line on standard input brings the helper and the agent's file. Nothing is imported from the current
 * folder, and an agent that reads standard input gets nothing, rather than the protocol. */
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
    if (limit && limit[0] && !duration_parse(limit, strlen(limit), POINT_MARK, &self->timeout, &has_unit))
        return FAIL_USAGE(error, "RETECS_AGENT_TIMEOUT must be a time such as 90 or 10m, or 0 for none; not '%.40s'",
                          limit);
    if (self->timeout <= 0) self->timeout = INFINITY;
    return true;
}

bool program_of_command(program *self, const char *command, retecs_error *error) {
    if (!init(self, error)) return false;
    memcpy(self->words, (const char *[]){"/bin/sh", "-c", command}, 3 * sizeof *self->words);
    return command[strspn(command, " ")] || FAIL_USAGE(error, "a command must follow exec:");
}

static char *make_preamble(const char *path, const char *source_text, program_role role) {
    const bundled_file *const helper = bundled_find(bundled_python, "retecs");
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
    if (!init(self, error) || !source_read_text(&(source_spec){.path = path}, MOST_SOURCE_MIB, &whole, error))
        return false;
    self->preamble = make_preamble(path, whole.text, role);
    free(whole.text);
    const char *const chosen = getenv("RETECS_PYTHON");
    memcpy(self->words, (const char *[]){chosen && chosen[0] ? chosen : "python3", "-c", BOOTSTRAP},
           3 * sizeof *self->words);
    return self->preamble || FAIL_MEMORY(error);
}

void program_free(program *self) {
    while (self->idle_count) child_stop(self->idle[--self->idle_count]);
    free(self->preamble);
}

static bool is_reply(const char *line) {
    return line[strspn(line, " \t")] == '{' && strstr(line, "\"reply\"");
}

static cJSON *parse_reply(const char *line, const request *sent, retecs_error *error) {
    cJSON *reply = json_parse(line, strlen(line), error);
    if (!reply) {
        error_prefix(error, "its answer%s", strstr(line, "NaN") ? ", in which a NaN must be null" : "");
        return NULL;
    }
    const char *const phase = json_string(reply, "reply");
    const short_text opening = short_format("{\"phase\":\"%.20s\"", phase ? phase : "");
    if (strstr(sent->bytes, opening.text)) return reply;
    error_set(error, RETECS_BAD_DATA, "its answer is to another phase, '%.20s'", phase ? phase : "");
    cJSON_Delete(reply);
    return NULL;
}

cJSON *program_ask(const program *self, child **process, const request *sent, retecs_error *error) {
    if (sent->failed) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    const char *const line = child_exchange(*process, sent->bytes, sent->size, is_reply, self->timeout, error);
    cJSON *reply = line ? parse_reply(line, sent, error) : NULL;
    if (!reply) {
        child_stop(*process);
        *process = NULL;
    }
    const char *const problem = json_string(reply, "error");
    if (!problem) return reply;
    error_set(error, RETECS_BAD_DATA, "%s", problem);
    cJSON_Delete(reply);
    return NULL;
}

static cJSON *start_process(const program *self, bool describe, child **process, retecs_error *error) {
    *process = child_start(self->words, error);
    if (!*process) return NULL;
    request hello = {0};
    request_begin(&hello, "hello");
    request_add_count(&hello, "protocol", PROTOCOL_VERSION);
    request_add_count(&hello, "describe", describe);
    request_end(&hello);
    char *both = hello.failed ? NULL
                              : string_format("%s%s%s", self->preamble ? self->preamble : "",
                                              self->preamble ? "\n" : "", hello.bytes);
    cJSON *const reply = program_ask(self, process, &(request){both, both ? strlen(both) : 0, 0, !both}, error);
    free(both);
    free(hello.bytes);
    if (!reply) child_stop(*process);
    if (!reply) *process = NULL;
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
    if (!process) cJSON_Delete(start_process(self, false, &process, error));
    return process;
}

void program_give_back(program *self, child *process) {
    pthread_mutex_lock(&self->lock);
    const bool kept = process && self->idle_count < MOST_IDLE;
    if (kept) self->idle[self->idle_count++] = process;
    pthread_mutex_unlock(&self->lock);
    if (!kept) child_stop(process);
}
