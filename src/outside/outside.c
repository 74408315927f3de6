#include "outside/outside.h"

#include <dlfcn.h>
#include <errno.h>
#include <retecs/describe.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/base.h"
#include "base/strings.h"
#include "base/system.h"
#include "engine/agent.h"
#include "outside/recording.h"
#include "outside/remote.h"

/* ---- Loads an agent that was compiled to a shared library. */

static bool copy_into(FILE *from, int descriptor) {
    FILE *to = fdopen(descriptor, "wb");
    char bytes[1 << 14];
    for (size_t size; to && (size = fread(bytes, 1, sizeof bytes, from));)
        fwrite(bytes, 1, size, to);
    if (!to)
        close(descriptor);
    const bool written = to && !ferror(to) && !ferror(from);
    return to && fclose(to) == 0 && written;
}

/* A copy is loaded, so that a rebuilt file is new to the loader, and leaves the runs of the old one
 * alone. */
static void *open_copy(FILE *file, const char *folder) {
    static unsigned copies; /* the loader knows a library by its name too */
    char path[2 * MAX_PATH];
    snprintf(path, sizeof path, "%s/.retecs-agent-%u-XXXXXX", folder, copies++);
    const int descriptor = fseek(file, 0, SEEK_SET) == 0 ? mkstemp(path) : -1;
    if (descriptor < 0)
        return NULL;
    void *const library = copy_into(file, descriptor) ? dlopen(path, RTLD_NOW | RTLD_LOCAL) : NULL;
    unlink(path);
    return library;
}

/* TMPDIR may be unusable or run nothing, and a library may need its own folder. */
static void *open_library(const char *path, retecs_error *error) {
    FILE *const file = fopen(path, "rb");
    if (!file) {
        error_set(error, RETECS_BAD_DATA, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    char own[MAX_PATH];
    snprintf(own, sizeof own, "%.*s", (int)(last_part(path) - path), path);
    const char *const chosen = getenv("TMPDIR");
    const char *const folders[] = {chosen && chosen[0] ? chosen : "/tmp", own};
    void *library = NULL;
    for (size_t i = 0; !library && i < COUNT_OF(folders); i++)
        library = open_copy(file, folders[i]);
    fclose(file);
    if (library)
        return library;
    if (dlopen(path, RTLD_NOW | RTLD_NOLOAD)) {
        error_set(error, RETECS_BAD_DATA,
                  "it cannot be loaded again without a copy; set TMPDIR to a usable folder");
        return NULL;
    }
    library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        error_set(error, RETECS_BAD_DATA, "%s", dlerror());
    return library;
}

/* The agent's description, under another name. Its code stays loaded until the program ends. */
static bool plugin_load(const char *path, const char *name, retecs_described_agent *described,
                        retecs_error *error) {
    void *const library = open_library(path, error);
    if (!library)
        return false;
    const retecs_agent_type *(*entry)(void);
    void *const symbol = dlsym(library, "retecs_plugin");
    memcpy(&entry, &symbol, sizeof entry);
    const retecs_agent_type *const type = symbol ? entry() : NULL;
    if (!type) {
        return FAIL(
            error,
            "it must define `const retecs_agent_type *retecs_plugin(void)`, and return its agent");
    }
    *described = agent_description(type);
    described->type = *type;
    described->size = sizeof *described;
    described->traits = NULL;
    described->type.flags |= RETECS_DESCRIBED;
    described->type.name = name;
    if (!type->summary)
        described->type.summary = "An agent of your own.";
    return true;
}

/* ---- Programs that the user brings: agents as FILE.py, FILE.so and exec:COMMAND, and rewards as
 * FILE.py. */

typedef struct opened {
    char *name, *file;
    file_stamp stamp; /* as last seen; that of the newest version counts */
    remote_type *remote;
    recording *recorded;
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
    const bool is_command = names_a_command(name);
    for (const opened *each = newest; each; each = each->older) {
        if (each->role == role &&
            (strcmp(name, each->name) == 0 || (each->file && strcmp(name, each->file) == 0)))
            return each->loaded;
    }
    for (const opened *each = newest; each && !is_command; each = each->older) {
        if (each->role == role && each->file && strcmp(last_part(name), last_part(each->name)) == 0)
            return each->loaded;
    }
    snprintf(missed.name, sizeof missed.name, "%s", name);
    missed.role = role;
    return NULL;
}

void outside_start(void) {
    use_program_finder(find);
}

program_name outside_missed(void) {
    return missed;
}

void outside_forget_missed(void) {
    missed.name[0] = '\0';
}

static void free_opened(opened *self) {
    remote_type_free(self->remote);
    recording_free(self->recorded);
    free(self->name);
    free(self->file);
    free(self);
}

static bool load(opened *self, retecs_error *error) {
    const char *const name = self->name;
    const bool is_command = names_a_command(name);
    if (!is_command)
        self->file = realpath(name, NULL);
    if (!is_command && !self->file)
        return FAIL(error, "%s", strerror(errno));
    if (!is_command)
        file_stamp_read(self->file, &self->stamp);
    if (program_kind_of(name)->form == PROGRAM_RECORDING) {
        self->recorded = recording_read(self->file, name, self->role == AS_REWARD, error);
        if (self->recorded)
            self->loaded = recording_loaded(self->recorded);
        return self->recorded != NULL;
    }
    if (!is_command && !ends_with_ignoring_case(name, ".py")) {
        self->loaded = &self->plugin.type;
        return plugin_load(self->file, name, &self->plugin, error);
    }
    self->remote = allocate(1, sizeof *self->remote, error);
    if (!self->remote)
        return false;
    program *const server = &self->remote->server;
    if (!(is_command ? program_of_command(server, name + strlen(COMMAND_PREFIX), error)
                     : program_of_python(server, self->file, self->role, error)))
        return false;
    self->loaded = self->role == AS_AGENT ? (const void *)&self->remote->described.type
                                          : &self->remote->reward;
    return (self->role == AS_AGENT ? greeting_describe : greeting_describe_reward)(self->remote,
                                                                                   name, error);
}

static bool refused;
static const char *forbidden;

void outside_forbid(const char *why) {
    forbidden = why;
}

void outside_refuse(bool refusing) {
    refused = refusing;
}

const void *outside_open(const char *name, program_role role, retecs_error *error) {
    if (!names_a_program(name)) {
        error_set(error, RETECS_BAD_USAGE, "'%.200s' is no program's name", name);
        return NULL;
    }
    if (forbidden && program_kind_of(name)->runs_code) {
        error_set(error, RETECS_BAD_USAGE, "%s", forbidden);
        return NULL;
    }
    const bool allowed =
        (!refused || FAIL_USAGE(error, "A lesson cannot run programs.")) &&
        (strlen(name) < MAX_FORMULA ||
         FAIL_USAGE(error, "a program's name may have at most %d bytes", MAX_FORMULA - 1));
    opened *const self = allowed ? allocate(1, sizeof *self, error) : NULL;
    if (!self)
        return NULL;
    self->name = strdup(name);
    self->role = role;
    if (!(self->name ? load(self, error) : FAIL_MEMORY(error))) {
        error_prefix(error, "%s %.200s", role == AS_AGENT ? "agent" : "reward", name);
        free_opened(self);
        return NULL;
    }
    self->older = newest;
    newest = self;
    return self->loaded;
}

static opened *entry_of(const void *loaded) {
    opened *each = newest;
    while (each && each->loaded != loaded)
        each = each->older;
    return each;
}

static opened *latest_called(const char *name, program_role role) {
    opened *each = newest;
    while (each && (each->role != role || strcmp(each->name, name) != 0))
        each = each->older;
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
    if (!latest || !file_stamp_read(latest->file, &now) || !now.size ||
        file_stamps_equal(&now, &latest->stamp))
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

bool uses_a_recording(const retecs_settings *settings) {
    if (agent_traits_of(settings->agent).is_recording)
        return true;
    return settings->reward_program && settings->reward_program->is_recording;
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
    while (each && (each->remote || each->recorded))
        each = each->older;
    return each != NULL;
}

bool outside_open_typed(const setting *which, const char *value, retecs_error *error) {
    const program_role role = which->type == SET_AGENT ? AS_AGENT : AS_REWARD;
    const bool is_program = role == AS_AGENT ? names_a_program(value)
                                             : which->type == SET_REWARD && value[0] != '@' &&
                                                   names_a_reward_program(value);
    return !is_program || latest_called(value, role) || outside_open(value, role, error);
}

void outside_close_all(void) {
    while (newest) {
        opened *const first = newest;
        newest = first->older;
        free_opened(first);
    }
}
