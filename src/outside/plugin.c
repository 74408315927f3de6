#include "outside/plugin.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/strings.h"
#include "base/system.h"
#include "engine/agent.h"
#include "engine/settings/values.h"

/* Copies the rest of a file to the descriptor, and closes the descriptor. */
static bool copy_into(FILE *from, int descriptor) {
    FILE *const to = fdopen(descriptor, "wb");
    if (!to) {
        close(descriptor);
        return false;
    }

    char bytes[1 << 14];
    for (;;) {
        const size_t size = fread(bytes, 1, sizeof bytes, from);
        if (!size)
            break;
        fwrite(bytes, 1, size, to);
    }
    const bool written = !ferror(to) && !ferror(from);
    const bool closed = fclose(to) == 0;
    return written && closed;
}

/* A copy is loaded so that a rebuilt file is new to the loader, and the runs of the old file keep
 * their code. */
static void *open_copy(FILE *file, const char *folder) {
    /* The loader also knows a library by its name, so no name may come twice. */
    static unsigned copies;
    char path[2 * MAX_PATH];
    snprintf(path, sizeof path, "%s/.retecs-agent-%u-XXXXXX", folder, copies);
    copies++;

    if (fseek(file, 0, SEEK_SET) != 0)
        return NULL;
    const int descriptor = mkstemp(path);
    if (descriptor < 0)
        return NULL;

    void *library = NULL;
    if (copy_into(file, descriptor))
        library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    unlink(path);
    return library;
}

/* The library's own folder is tried second. TMPDIR may be unusable or forbid running code, and a
 * library may need the files beside it. */
static void *open_copy_anywhere(FILE *file, const char *path) {
    const char *const temporary = getenv("TMPDIR");
    void *const library = open_copy(file, temporary && temporary[0] ? temporary : "/tmp");
    if (library)
        return library;

    char folder[MAX_PATH];
    snprintf(folder, sizeof folder, "%.*s", (int)(file_name_of(path) - path), path);
    return open_copy(file, folder);
}

/* This works only once, since the loader would hand back the code that it already has. */
static void *open_in_place(const char *path, retecs_error *error) {
    if (dlopen(path, RTLD_NOW | RTLD_NOLOAD)) {
        error_set(error, RETECS_BAD_DATA,
                  "it cannot be loaded again without a copy; set TMPDIR to a usable folder");
        return NULL;
    }
    void *const library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        error_set(error, RETECS_BAD_DATA, "%s", dlerror());
    return library;
}

static void *open_library(const char *path, retecs_error *error) {
    FILE *const file = fopen(path, "rb");
    if (!file) {
        error_set(error, RETECS_BAD_DATA, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    void *const library = open_copy_anywhere(file, path);
    fclose(file);
    return library ? library : open_in_place(path, error);
}

static const retecs_agent_type *agent_of_library(void *library) {
    void *const symbol = dlsym(library, "retecs_plugin");
    if (!symbol)
        return NULL;
    /* ISO C has no cast from a pointer to data to a pointer to a function. */
    const retecs_agent_type *(*entry)(void);
    memcpy(&entry, &symbol, sizeof entry);
    return entry();
}

bool plugin_load(const char *path, const char *name, retecs_described_agent *described,
                 retecs_error *error) {
    void *const library = open_library(path, error);
    if (!library)
        return false;
    const retecs_agent_type *const type = agent_of_library(library);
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
