#include "outside/outside.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/base.h"
#include "base/strings.h"
#include "base/system.h"
#include "engine/agent.h"
#include "outside/greeting.h"
#include "outside/plugin.h"
#include "outside/recording.h"

/* One version of a program. Opening the same name again makes another. */
typedef struct opened_program {
    char *name; /* as the user gave it */
    char *file; /* the absolute path; NULL for a command */
    /* The file as it was last seen. Only the stamp of the newest version is kept up to date. */
    file_stamp stamp;
    program_role role;
    /* A retecs_agent_type or a reward_program, within one of the next three members. */
    const void *loaded;
    remote_type *remote;
    recording *recorded;
    retecs_described_agent plugin;
    struct opened_program *older;
} opened_program;

/* Only the main thread adds to this list, and only at the front, so any thread may read it. */
static opened_program *_Atomic newest;
static _Thread_local program_name missed;
static bool is_refusing;
static const char *why_forbidden;

static bool is_called(const opened_program *entry, const char *name, program_role role) {
    return entry->role == role && strcmp(entry->name, name) == 0;
}

static const opened_program *find_by_name_or_path(const char *name, program_role role) {
    for (const opened_program *entry = newest; entry; entry = entry->older) {
        if (is_called(entry, name, role))
            return entry;
        if (entry->role == role && entry->file && strcmp(name, entry->file) == 0)
            return entry;
    }
    return NULL;
}

static const opened_program *find_by_file_name(const char *name, program_role role) {
    for (const opened_program *entry = newest; entry; entry = entry->older) {
        if (entry->role != role || !entry->file)
            continue;
        if (strcmp(file_name_of(name), file_name_of(entry->name)) == 0)
            return entry;
    }
    return NULL;
}

static const void *find_loaded(const char *name, program_role role) {
    const opened_program *entry = find_by_name_or_path(name, role);
    /* A stored path may be spelled another way, or the file may have moved. */
    if (!entry && !names_a_command(name))
        entry = find_by_file_name(name, role);
    if (entry)
        return entry->loaded;

    snprintf(missed.name, sizeof missed.name, "%s", name);
    missed.role = role;
    return NULL;
}

void outside_start(void) {
    use_program_finder(find_loaded);
}

program_name outside_last_unopened(void) {
    return missed;
}

void outside_forget_unopened(void) {
    missed.name[0] = '\0';
}

static void free_opened(opened_program *self) {
    remote_type_free(self->remote);
    recording_free(self->recorded);
    free(self->name);
    free(self->file);
    free(self);
}

static bool load_recording(opened_program *self, retecs_error *error) {
    self->recorded = recording_read(self->file, self->name, self->role == AS_REWARD, error);
    if (!self->recorded)
        return false;
    self->loaded = recording_loaded(self->recorded);
    return true;
}

static bool set_up_server(const opened_program *self, program *server, retecs_error *error) {
    if (names_a_command(self->name))
        return program_of_command(server, self->name + strlen(COMMAND_PREFIX), error);
    return program_of_python(server, self->file, self->role, error);
}

static bool load_remote(opened_program *self, retecs_error *error) {
    self->remote = allocate(1, sizeof *self->remote, error);
    if (!self->remote)
        return false;
    if (!set_up_server(self, &self->remote->server, error))
        return false;

    if (self->role == AS_AGENT) {
        self->loaded = &self->remote->described.type;
        return greeting_describe_agent(self->remote, self->name, error);
    }
    self->loaded = &self->remote->reward;
    return greeting_describe_reward(self->remote, self->name, error);
}

static bool load(opened_program *self, const char *name, retecs_error *error) {
    self->name = strdup(name);
    if (!self->name)
        return FAIL_MEMORY(error);
    if (names_a_command(name))
        return load_remote(self, error);

    self->file = realpath(name, NULL);
    if (!self->file)
        return FAIL(error, "%s", strerror(errno));
    file_stamp_read(self->file, &self->stamp);

    if (program_kind_of(name)->form == PROGRAM_RECORDING)
        return load_recording(self, error);
    if (ends_with_ignoring_case(name, ".py"))
        return load_remote(self, error);
    self->loaded = &self->plugin.type;
    return plugin_load(self->file, self->name, &self->plugin, error);
}

void outside_forbid_code(const char *why) {
    why_forbidden = why;
}

void outside_refuse_for_lesson(bool refusing) {
    is_refusing = refusing;
}

static bool check_may_open(const char *name, retecs_error *error) {
    if (!names_a_program(name))
        return FAIL_USAGE(error, "'%.200s' is no program's name", name);
    if (why_forbidden && program_kind_of(name)->runs_code)
        return FAIL_USAGE(error, "%s", why_forbidden);
    if (is_refusing)
        return FAIL_USAGE(error, "A lesson cannot run programs.");
    if (strlen(name) >= MAX_FORMULA)
        return FAIL_USAGE(error, "a program's name may have at most %d bytes", MAX_FORMULA - 1);
    return true;
}

const void *outside_open(const char *name, program_role role, retecs_error *error) {
    if (!check_may_open(name, error))
        return NULL;
    opened_program *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;

    self->role = role;
    if (!load(self, name, error)) {
        error_prefix(error, "%s %.200s", role == AS_AGENT ? "agent" : "reward", name);
        free_opened(self);
        return NULL;
    }
    self->older = newest;
    newest = self;
    return self->loaded;
}

static opened_program *entry_of(const void *loaded) {
    for (opened_program *entry = newest; entry; entry = entry->older) {
        if (entry->loaded == loaded)
            return entry;
    }
    return NULL;
}

static opened_program *latest_called(const char *name, program_role role) {
    for (opened_program *entry = newest; entry; entry = entry->older) {
        if (is_called(entry, name, role))
            return entry;
    }
    return NULL;
}

bool is_outside(const void *loaded) {
    return entry_of(loaded) != NULL;
}

const char *outside_file(const void *loaded) {
    const opened_program *const entry = entry_of(loaded);
    return entry ? entry->file : NULL;
}

bool outside_file_was_saved(const void *loaded) {
    const opened_program *const entry = entry_of(loaded);
    if (!entry)
        return false;
    opened_program *const latest = latest_called(entry->name, entry->role);
    if (!latest)
        return false;

    /* An editor may remove or empty the file for a moment. */
    file_stamp now;
    if (!file_stamp_read(latest->file, &now) || !now.size)
        return false;
    if (file_stamps_equal(&now, &latest->stamp))
        return false;
    latest->stamp = now;
    return true;
}

size_t outside_version(const void *loaded) {
    const opened_program *const entry = entry_of(loaded);
    if (!entry)
        return 1;
    size_t version = 1;
    for (const opened_program *older = entry->older; older; older = older->older) {
        if (is_called(older, entry->name, entry->role))
            version++;
    }
    return version;
}

bool uses_a_recording(const retecs_settings *settings) {
    if (agent_traits_of(settings->agent).is_recording)
        return true;
    return settings->reward_program && settings->reward_program->is_recording;
}

bool uses_a_program(const retecs_settings *settings) {
    return is_outside(settings->agent) || is_outside(settings->reward_program);
}

static bool is_outdated(const void *loaded) {
    const opened_program *const entry = entry_of(loaded);
    return entry && entry != latest_called(entry->name, entry->role);
}

bool uses_an_outdated_program(const retecs_settings *settings) {
    return is_outdated(settings->agent) || is_outdated(settings->reward_program);
}

bool outside_has_plugin(void) {
    for (const opened_program *entry = newest; entry; entry = entry->older) {
        if (!entry->remote && !entry->recorded)
            return true;
    }
    return false;
}

static bool value_names_a_program(const setting *which, const char *value) {
    if (which->type == SET_AGENT)
        return names_a_program(value);
    /* A reward given as @FILE is a formula. */
    return which->type == SET_REWARD && value[0] != '@' && names_a_reward_program(value);
}

bool outside_open_typed(const setting *which, const char *value, retecs_error *error) {
    if (!value_names_a_program(which, value))
        return true;
    const program_role role = which->type == SET_AGENT ? AS_AGENT : AS_REWARD;
    if (latest_called(value, role))
        return true;
    return outside_open(value, role, error) != NULL;
}

void outside_close_all(void) {
    while (newest) {
        opened_program *const first = newest;
        newest = first->older;
        free_opened(first);
    }
}
