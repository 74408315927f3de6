#include "outside/outside.h"

#include <errno.h>
#include <stdio.h>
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
    program_role role;
    const void *loaded;
    struct opened *older;
} opened;

/* Only the main thread adds to it, and at the front. */
static opened *_Atomic newest;
static _Thread_local program_name missed;

/* A stored path may be spelled another way, or have moved; the file's own name then decides. */
static const void *find(const char *name, program_role role) {
    const bool is_command = strncmp(name, COMMAND_PREFIX, strlen(COMMAND_PREFIX)) == 0;
    for (const opened *each = newest; each; each = each->older)
        if (each->role == role && (strcmp(name, each->name) == 0 || (each->file && strcmp(name, each->file) == 0)))
            return each->loaded;
    for (const opened *each = newest; each && !is_command; each = each->older)
        if (each->role == role && each->file && strcmp(last_part(name), last_part(each->name)) == 0)
            return each->loaded;
    snprintf(missed.name, sizeof missed.name, "%s", name);
    missed.role = role;
    return NULL;
}

program_name outside_take_missed(void) {
    const program_name taken = missed;
    missed.name[0] = '\0';
    use_program_finder(find);
    return taken;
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
        self->loaded = &self->plugin.type;
        return plugin_load(self->file, name, &self->plugin, error);
    }
    self->remote = allocate(1, sizeof *self->remote, error);
    if (!self->remote) return false;
    program *const server = &self->remote->server;
    if (!(is_command ? program_of_command(server, name + strlen(COMMAND_PREFIX), error)
                     : program_of_python(server, self->file, self->role, error)))
        return false;
    self->loaded = self->role == AS_AGENT ? (const void *)&self->remote->described.type : &self->remote->reward;
    return (self->role == AS_AGENT ? greeting_describe : greeting_describe_reward)(self->remote, name, error);
}

static bool refused;

void outside_refuse(bool refusing) {
    refused = refusing;
}

const void *outside_open(const char *name, program_role role, retecs_error *error) {
    const bool allowed = (!refused || FAIL_USAGE(error, "A lesson cannot run programs.")) &&
                         (strlen(name) < MAX_FORMULA ||
                          FAIL_USAGE(error, "a program's name may have at most %d bytes", MAX_FORMULA - 1));
    opened *const self = allowed ? allocate(1, sizeof *self, error) : NULL;
    if (!self) return NULL;
    self->name = strdup(name);
    self->role = role;
    if (!(self->name ? load(self, error) : FAIL_MEMORY(error))) {
        error_prefix(error, "%s %.200s", role == AS_AGENT ? "agent" : "reward", name);
        free_opened(self);
        return NULL;
    }
    self->older = newest;
    newest = self;
    use_program_finder(find);
    return self->loaded;
}

static opened *entry_of(const void *loaded) {
    opened *each = newest;
    while (each && each->loaded != loaded) each = each->older;
    return each;
}

static opened *latest_called(const char *name, program_role role) {
    opened *each = newest;
    while (each && (each->role != role || strcmp(each->name, name) != 0)) each = each->older;
    return each;
}

bool is_outside(const void *loaded) {
    return entry_of(loaded) != NULL;
}

const char *outside_file(const void *loaded) {
    const opened *const entry = entry_of(loaded);
    return entry ? entry->file : NULL;
}

bool outside_file_was_saved(const void *loaded) {
    const opened *const entry = entry_of(loaded);
    opened *const latest = entry ? latest_called(entry->name, entry->role) : NULL;
    file_stamp now;
    /* An editor may remove or empty the file for a moment. */
    if (!latest || !file_stamp_read(latest->file, &now) || !now.size || file_stamps_equal(&now, &latest->stamp))
        return false;
    latest->stamp = now;
    return true;
}

size_t outside_version(const void *loaded) {
    size_t version = 1;
    const opened *const entry = entry_of(loaded);
    for (const opened *each = entry ? entry->older : NULL; each; each = each->older)
        version += each->role == entry->role && strcmp(each->name, entry->name) == 0;
    return version;
}

bool uses_a_program(const retecs_settings *settings) {
    return is_outside(settings->agent) || is_outside(settings->reward_program);
}

static bool is_outdated(const void *loaded) {
    const opened *const entry = entry_of(loaded);
    return entry && entry != latest_called(entry->name, entry->role);
}

bool uses_an_outdated_program(const retecs_settings *settings) {
    return is_outdated(settings->agent) || is_outdated(settings->reward_program);
}

bool outside_has_plugin(void) {
    const opened *each = newest;
    while (each && each->remote) each = each->older;
    return each != NULL;
}

bool outside_open_typed(const setting *which, const char *value, retecs_error *error) {
    const program_role role = which->type == SET_AGENT ? AS_AGENT : AS_REWARD;
    const bool is_program = role == AS_AGENT
                                ? names_a_program(value)
                                : which->type == SET_REWARD && value[0] != '@' && names_a_reward_program(value);
    return !is_program || latest_called(value, role) || outside_open(value, role, error);
}

void outside_close_all(void) {
    while (newest) {
        opened *const first = newest;
        newest = first->older;
        free_opened(first);
    }
}
