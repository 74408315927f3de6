#include "outside/plugin.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/strings.h"
#include "engine/description.h"
#include "engine/settings.h"

static bool copy_into(FILE *from, int descriptor) {
    FILE *to = fdopen(descriptor, "wb");
    char bytes[1 << 14];
    for (size_t size; to && (size = fread(bytes, 1, sizeof bytes, from));) fwrite(bytes, 1, size, to);
    if (!to) close(descriptor);
    const bool written = to && !ferror(to) && !ferror(from);
    return to && fclose(to) == 0 && written;
}

/* A copy is loaded, so that a rebuilt file is new to the loader, and leaves the runs of the old one alone. */
static void *open_copy(FILE *file, const char *folder) {
    static unsigned copies; /* the loader knows a library by its name too */
    char path[2 * MAX_PATH];
    snprintf(path, sizeof path, "%s/.retecs-agent-%u-XXXXXX", folder, copies++);
    const int descriptor = fseek(file, 0, SEEK_SET) == 0 ? mkstemp(path) : -1;
    if (descriptor < 0) return NULL;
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
    const char *const chosen = getenv("TMPDIR"), *const folders[] = {chosen && chosen[0] ? chosen : "/tmp", own};
    void *library = NULL;
    for (size_t i = 0; !library && i < COUNT_OF(folders); i++) library = open_copy(file, folders[i]);
    fclose(file);
    if (library) return library;
    if (dlopen(path, RTLD_NOW | RTLD_NOLOAD)) {
        error_set(error, RETECS_BAD_DATA, "it cannot be loaded again without a copy; set TMPDIR to a usable folder");
        return NULL;
    }
    library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library) error_set(error, RETECS_BAD_DATA, "%s", dlerror());
    return library;
}

bool plugin_load(const char *path, const char *name, retecs_described_agent *described, retecs_error *error) {
    void *const library = open_library(path, error);
    if (!library) return false;
    const retecs_agent_type *(*entry)(void);
    void *const symbol = dlsym(library, "retecs_plugin");
    memcpy(&entry, &symbol, sizeof entry);
    const retecs_agent_type *const type = symbol ? entry() : NULL;
    if (!type)
        return FAIL(error, "it must define `const retecs_agent_type *retecs_plugin(void)`, and return its agent");
    *described = agent_description(type);
    described->type = *type;
    described->size = sizeof *described;
    described->type.flags |= RETECS_DESCRIBED;
    described->type.name = name;
    if (!type->summary) described->type.summary = "An agent of your own.";
    return true;
}
