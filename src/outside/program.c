#include "outside/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/strings.h"
#include "io/store/bundled.h"
#include "io/store/json.h"

static const double DEFAULT_TIMEOUT = 60; /* in seconds */
enum { MOST_SOURCE_MIB = 16 };

/* Python starts with this script. The first line on its standard input, the preamble, brings the
 * helper and the agent's file. Nothing is imported from the current folder. An agent that reads
 * standard input gets nothing, rather than the protocol. */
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
    if (!limit || !limit[0])
        return true;

    bool has_unit;
    if (!duration_parse(limit, strlen(limit), POINT_MARK, &self->timeout, &has_unit)) {
        return FAIL_USAGE(
            error,
            "RETECS_AGENT_TIMEOUT must be a time such as 90 or 10m, or 0 for none; not '%.40s'",
            limit);
    }
    if (self->timeout <= 0)
        self->timeout = INFINITY;
    return true;
}

static void use_script(program *self, const char *interpreter, const char *script) {
    self->words[0] = interpreter;
    self->words[1] = "-c";
    self->words[2] = script;
}

bool program_of_command(program *self, const char *command, retecs_error *error) {
    if (!init(self, error))
        return false;
    use_script(self, "/bin/sh", command);
    const bool is_blank = command[strspn(command, " ")] == '\0';
    if (is_blank)
        return FAIL_USAGE(error, "a command must follow exec:");
    return true;
}

/* Returns the line that BOOTSTRAP reads, for the caller to free, or NULL if memory runs out. */
static char *make_preamble(const char *path, const char *source_text, program_role role) {
    const bundled_file *const helper = bundled_find(bundled_python, "helper");
    char *helper_text = string_format("%.*s", (int)helper->size, (const char *)helper->bytes);
    json_builder json = json_start(NULL, 0);
    json_add(&json, json.root, "helper", cJSON_CreateString(helper_text));
    json_add(&json, json.root, "source", cJSON_CreateString(source_text));
    json_add_string(&json, json.root, "path", path);
    json_add_string(&json, json.root, "role", role == AS_AGENT ? "agent" : "reward");

    char *const line = json.failed ? NULL : cJSON_PrintUnformatted(json.root);
    cJSON_Delete(json.root);
    free(helper_text);
    return line;
}

bool program_of_python(program *self, const char *path, program_role role, retecs_error *error) {
    if (!init(self, error))
        return false;
    whole_text file;
    if (!source_read_text(&(source_spec){.path = path}, MOST_SOURCE_MIB, &file, error))
        return false;
    self->preamble = make_preamble(path, file.text, role);
    free(file.text);
    if (!self->preamble)
        return FAIL_MEMORY(error);

    const char *const chosen = getenv("RETECS_PYTHON");
    const char *const python = chosen && chosen[0] ? chosen : "python3";
    use_script(self, python, BOOTSTRAP);
    return true;
}

/* Returns NULL if no process is idle. */
static child *pop_idle(program *self) {
    if (!self->idle_count)
        return NULL;
    self->idle_count--;
    return self->idle[self->idle_count];
}

void program_free(program *self) {
    while (self->idle_count)
        child_stop(pop_idle(self));
    free(self->preamble);
}

static bool is_reply(const char *line) {
    const char first = line[strspn(line, " \t")];
    return first == '{' && strstr(line, "\"reply\"");
}

/* A reply names the phase that it answers, which must be the one that the request opens with. */
static bool check_phase(const cJSON *reply, const request *sent, retecs_error *error) {
    const char *phase = json_string(reply, "reply");
    if (!phase)
        phase = "";
    const short_text opening = short_format("{\"phase\":\"%.20s\"", phase);
    if (!strstr(sent->bytes, opening.text))
        return FAIL(error, "its answer is to another phase, '%.20s'", phase);
    return true;
}

static cJSON *fetch_reply(const program *self, child *process, const request *sent,
                          retecs_error *error) {
    const char *const line =
        child_exchange(process, sent->bytes, sent->size, is_reply, self->timeout, error);
    if (!line)
        return NULL;

    cJSON *const reply = json_parse(line, strlen(line), error);
    if (!reply) {
        const char *const hint = strstr(line, "NaN") ? ", in which a NaN must be null" : "";
        error_prefix(error, "its answer%s", hint);
        return NULL;
    }
    if (!check_phase(reply, sent, error)) {
        cJSON_Delete(reply);
        return NULL;
    }
    return reply;
}

cJSON *program_ask(const program *self, child **process, const request *sent, retecs_error *error) {
    if (sent->failed) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    cJSON *const reply = fetch_reply(self, *process, sent, error);
    if (!reply) {
        child_stop(*process);
        *process = NULL;
        return NULL;
    }

    const char *const problem = json_string(reply, "error");
    if (problem) {
        error_set(error, RETECS_BAD_DATA, "%s", problem);
        cJSON_Delete(reply);
        return NULL;
    }
    return reply;
}

/* Makes the request `hello`, after the preamble if there is one. The caller frees its bytes. */
static request make_hello(const program *self, bool describe) {
    request hello = {0};
    request_begin(&hello, "hello");
    request_add_count(&hello, "protocol", PROTOCOL_VERSION);
    request_add_count(&hello, "describe", describe ? 1 : 0);
    request_end(&hello);
    if (hello.failed || !self->preamble)
        return hello;

    char *const both = string_format("%s\n%s", self->preamble, hello.bytes);
    free(hello.bytes);
    if (!both)
        return (request){.failed = true};
    return (request){.bytes = both, .size = strlen(both)};
}

/* Returns the new process's answer to `hello`. If there is none, `*process` is NULL too. */
static cJSON *start_process(const program *self, bool describe, child **process,
                            retecs_error *error) {
    *process = child_start(self->words, error);
    if (!*process)
        return NULL;

    const request hello = make_hello(self, describe);
    cJSON *const reply = program_ask(self, process, &hello, error);
    free(hello.bytes);
    if (!reply) {
        child_stop(*process);
        *process = NULL;
    }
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
    child *process = pop_idle(self);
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
