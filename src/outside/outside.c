#include "outside/outside.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "base/system.h"
#include "engine/agent_names.h"
#include "outside/greeting.h"
#include "outside/plugin.h"

typedef struct opened {
    char *name, *file;
    file_stamp stamp; /* as last seen; that of the newest version counts */
    remote_type *remote;
    retecs_described_agent plugin;
    const retecs_agent_type *type;
    struct opened *older;
} opened;

/* Only the main thread adds to it, and at the front. */
static opened *_Atomic newest;

static const char *last_part(const char *path) {
    const char *const slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* A stored path may be spelled another way, or have moved; the file's own name then decides. */
static const retecs_agent_type *find(const char *name) {
    const bool is_command = strncmp(name, COMMAND_PREFIX, strlen(COMMAND_PREFIX)) == 0;
    for (const opened *each = newest; each; each = each->older)
        if (strcmp(name, each->name) == 0 || (each->file && strcmp(name, each->file) == 0)) return each->type;
    for (const opened *each = newest; each && !is_command; each = each->older)
        if (each->file && strcmp(last_part(name), last_part(each->name)) == 0) return each->type;
    return NULL;
}

static void free_opened(opened *self) {
    remote_type_free(self->remote);
    free(self->name);
    free(self->file);
    free(self);
}

static bool load(opened *self, retecs_error *error) {
    const char *const name = self->name;
    const bool is_command = strncmp(name, COMMAND_PREFIX, strlen(COMMAND_PREFIX)) == 0;
    if (!is_command) self->file = realpath(name, NULL);
    if (!is_command && !self->file) return FAIL(error, "%s", strerror(errno));
    if (!is_command) file_stamp_read(self->file, &self->stamp);
    if (!is_command && !ends_with_ignoring_case(name, ".py")) {
        self->type = &self->plugin.type;
        return plugin_load(self->file, name, &self->plugin, error);
    }
    self->remote = allocate(1, sizeof *self->remote, error);
    if (!self->remote) return false;
    self->type = &self->remote->described.type;
    program *const server = &self->remote->server;
    return (is_command ? program_of_command(server, name + strlen(COMMAND_PREFIX), error)
                       : program_of_python(server, self->file, error)) &&
           greeting_describe(self->remote, name, error);
}

static bool refused;

void outside_refuse(bool refusing) {
    refused = refusing;
}

const retecs_agent_type *outside_open(const char *name, retecs_error *error) {
    if (refused && !FAIL_USAGE(error, "A lesson cannot run programs.")) return NULL;
    if (strlen(name) >= MAX_FORMULA && !FAIL_USAGE(error, "an agent's name may have at most %d bytes", MAX_FORMULA - 1))
        return NULL;
    opened *const self = allocate(1, sizeof *self, error);
    if (!self) return NULL;
    self->name = strdup(name);
    if (!(self->name ? load(self, error) : FAIL_MEMORY(error))) {
        error_prefix(error, "agent %.200s", name);
        free_opened(self);
        return NULL;
    }
    self->older = newest;
    newest = self;
    agent_names_use(find);
    return self->type;
}

static const opened *entry_of(const retecs_agent_type *type) {
    const opened *each = newest;
    while (each && each->type != type) each = each->older;
    return each;
}

bool is_outside(const retecs_agent_type *type) {
    return entry_of(type) != NULL;
}

const char *outside_file(const retecs_agent_type *type) {
    const opened *const entry = entry_of(type);
    return entry ? entry->file : NULL;
}

bool outside_file_was_saved(const retecs_agent_type *type) {
    opened *latest = newest;
    while (strcmp(latest->name, type->name) != 0) latest = latest->older;
    file_stamp now;
    /* An editor may remove or empty the file for a moment. */
    if (!file_stamp_read(latest->file, &now) || !now.size || file_stamps_equal(&now, &latest->stamp)) return false;
    latest->stamp = now;
    return true;
}

size_t outside_version(const retecs_agent_type *type) {
    size_t version = 1;
    const opened *const entry = entry_of(type);
    for (const opened *each = entry ? entry->older : NULL; each; each = each->older)
        version += strcmp(each->name, entry->name) == 0;
    return version;
}

bool outside_is_outdated(const retecs_agent_type *type) {
    const opened *const entry = entry_of(type);
    for (const opened *each = newest; entry && each != entry; each = each->older)
        if (strcmp(each->name, entry->name) == 0) return true;
    return false;
}

bool outside_has_plugin(void) {
    const opened *each = newest;
    while (each && each->remote) each = each->older;
    return each != NULL;
}

bool outside_open_typed(const setting *which, const char *value, retecs_error *error) {
    if (which->type != SET_AGENT || !names_a_program(value)) return true;
    const retecs_agent_type *const known = find(value);
    return (known && strcmp(known->name, value) == 0) || outside_open(value, error);
}

void outside_close_all(void) {
    while (newest) {
        opened *const first = newest;
        newest = first->older;
        free_opened(first);
    }
}
